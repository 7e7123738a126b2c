#include "conf/yaml_reader.h"

#include <set>

#include <fmt/format.h>
#include "base/code_page.h"
#include "base/text.h"

namespace vse::conf {

Error YamlReader::fault(int line_index, std::string_view what) const {
  return fail(Fault::bad_request, "{} line {}: {}", file_name_, std::max(line_index, 0) + 1, what);
}

Error YamlReader::syntax_fault(const YAML::Exception& error, std::string_view text) const {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const std::string_view hint = has("\t")       ? "; YAML is indented with blanks, not tabs"
                                : has("\u00A0") ? "; replace the no-break spaces with blanks"
                                : has("```")    ? "; remove the lines with ```"
                                : has(": *")    ? "; put a value that starts with * in quotes"
                                                : "";
  return fault(error.mark.line, fmt::format("this is not YAML: {}{}", error.msg, hint));
}

Result<> YamlReader::load(const std::string& text,
                          const std::function<Result<>(const Node&)>& read) const {
  try {
    const std::vector<Node> documents = YAML::LoadAll(text);
    for (std::size_t number = 1; number < documents.size(); ++number) {
      if (documents[number].IsNull()) continue;
      return fault(
          documents[number],
          "this is in a second YAML document; remove the line with `---` or `...` above it");
    }
    return read(documents.empty() ? Node() : documents[0]);
  } catch (const YAML::Exception& error) {
    return syntax_fault(error, text);
  }
}

Result<> YamlReader::check_keys(const Node& map, const Keys& known, const Keys& needed) const {
  if (!map.IsMap())
    return fault(map, fmt::format("expected keys with values, such as `{}: ...`", known[0]));
  std::set<std::string, std::less<>> seen;
  for (const auto& entry : map) {
    const std::string key = TRY(text(entry.first));
    if (!seen.insert(key).second)
      return fault(entry.first, fmt::format("`{}` is given twice", key));
    if (std::ranges::find(known, key) != known.end()) continue;
    const auto nearest = nearest_word(key, known);
    return fault(entry.first,
                 fmt::format("there is no key `{}`; {}", key,
                             nearest ? "did you mean `" + *nearest + "`?"
                                     : fmt::format("the keys here are {}", fmt::join(known, " "))));
  }
  for (const std::string_view key : needed) {
    if (!seen.contains(key)) return fault(map, fmt::format("`{}` is missing", key));
  }
  return {};
}

Result<std::string> YamlReader::text(const Node& node) const {
  if (!node.IsScalar()) return fault(node, "expected one value");
  return node.Scalar();
}

Result<std::vector<YAML::Node>> YamlReader::list(const Node& node) const {
  if (is_absent(node)) return std::vector<Node>{};
  if (!node.IsSequence()) return fault(node, "expected a list, such as [180, 181]");
  return std::vector<Node>(node.begin(), node.end());
}

Result<std::vector<YAML::Node>> YamlReader::one_or_more(const Node& node) const {
  if (!is_absent(node) && node.IsScalar()) return std::vector{node};
  return list(node);
}

Result<std::vector<std::string>> YamlReader::texts(const Node& node) const {
  std::vector<std::string> all;
  for (const Node& item : TRY(one_or_more(node))) all.push_back(TRY(text(item)));
  return all;
}

Result<std::uint64_t> YamlReader::number(const Node& node, std::uint64_t lowest,
                                         std::uint64_t highest) const {
  const auto value = parse_number(TRY(text(node)));
  if (value && *value >= lowest && *value <= highest) return *value;
  return fault(node, fmt::format("expected a number from {} to {}, not '{}'", lowest, highest,
                                 node.Scalar()));
}

Result<std::uint16_t> YamlReader::device_address(const Node& node) const {
  const auto value = parse_number(TRY(text(node)), 16);
  if (value && *value <= 0xFFF) return static_cast<std::uint16_t>(*value);
  return fault(node,
               fmt::format("an address is up to three hexadecimal digits, such as 00C, not '{}'",
                           node.Scalar()));
}

Result<unsigned> YamlReader::code_page(const Node& node) const {
  const auto page = CodePage::find(narrow<unsigned>(TRY(number(node, 1, UINT16_MAX))));
  if (!page) return fault(node, page.error().detail);
  return (*page)->number();
}

Result<> YamlReader::check_version(const Node& node, unsigned newest) const {
  const std::uint64_t version = TRY(number(node, 1, UINT32_MAX));
  if (version <= newest) return {};
  return fault(node, fmt::format("this is version {}, and this program reads {}", version, newest));
}

Result<std::size_t> YamlReader::one_of(const Node& node, const Keys& words) const {
  const std::string given = upper(TRY(text(node)));
  const auto found = std::ranges::find(words, given, upper);
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  return fault(node,
               fmt::format("'{}' is none of: {}", printable(node.Scalar()), fmt::join(words, " ")));
}

Result<> YamlReader::read_text(const Node& node, std::string& into) const {
  if (!is_absent(node)) into = TRY(text(node));
  return {};
}

Result<> YamlReader::read_flag(const Node& map, const char* key, bool& into) const {
  if (!map[key] || YAML::convert<bool>::decode(map[key], into)) return {};
  return fault(map[key], fmt::format("{} is true or false", key));
}

}  // namespace vse::conf
