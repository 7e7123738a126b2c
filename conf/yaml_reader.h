#pragma once

#include <yaml-cpp/yaml.h>

#include <functional>
#include "conf/redirect_rule.h"

namespace vse::conf {

// Reads YAML strictly. Each Error names the file and the line.
class YamlReader {
 public:
  using Node = YAML::Node;
  using Keys = std::vector<std::string_view>;

  explicit YamlReader(std::string file_name) : file_name_(std::move(file_name)) {}

  Error fault(const Node& node, std::string_view what) const {
    return fault(node.Mark().line, what);
  }
  // Parses `text` and gives its root to `read`. What yaml-cpp throws becomes an Error.
  Result<> load(const std::string& text, const std::function<Result<>(const Node&)>& read) const;
  static bool is_absent(const Node& node) { return !node || node.IsNull(); }

  Result<> check_keys(const Node& map, const Keys& known, const Keys& needed = {}) const;
  Result<std::string> text(const Node& node) const;
  Result<std::vector<Node>> list(const Node& node) const;
  // These two take a list, or one value alone.
  Result<std::vector<Node>> one_or_more(const Node& node) const;
  Result<std::vector<std::string>> texts(const Node& node) const;
  Result<std::uint64_t> number(const Node& node, std::uint64_t lowest, std::uint64_t highest) const;
  Result<std::uint16_t> device_address(const Node& node) const;
  Result<unsigned> code_page(const Node& node) const;
  // An Error if the file is newer than this program.
  Result<> check_version(const Node& node, unsigned newest) const;
  // The index of the value in `words`, which are in lower case.
  Result<std::size_t> one_of(const Node& node, const Keys& words) const;

  // These leave `into` alone if the value is absent.
  template <class T>
  Result<> read_number(const Node& node, std::uint64_t lowest, std::uint64_t highest,
                       T& into) const {
    if (!is_absent(node)) into = static_cast<T>(TRY(number(node, lowest, highest)));
    return {};
  }
  Result<> read_text(const Node& node, std::string& into) const;
  Result<> read_flag(const Node& map, const char* key, bool& into) const;

 private:
  Error syntax_fault(const YAML::Exception& error, std::string_view text) const;
  Error fault(int line_index, std::string_view what) const;

  std::string file_name_;
};

Result<RedirectRule> read_redirect_rule(const YamlReader& yaml, const YAML::Node& node);

}  // namespace vse::conf
