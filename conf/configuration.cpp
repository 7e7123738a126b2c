#include "conf/configuration.h"

#include <set>

#include "base/text.h"
#include "conf/yaml_reader.h"

namespace vse::conf {
namespace {

using YAML::Node;

struct LimitRow {
  std::string_view key;
  std::uint64_t Limits::*value;
  std::uint64_t lowest;
  std::uint64_t highest;
};
constexpr std::uint64_t ten_years = 315'360'000;
constexpr std::array limit_rows{
    LimitRow{"deck_cards", &Limits::deck_cards, 1, 100'000'000},
    LimitRow{"output_lines", &Limits::output_lines, 1, 100'000'000'000},
    LimitRow{"step_seconds", &Limits::step_seconds, 1, ten_years},
    LimitRow{"connections", &Limits::connections, 1, 10'000},
    LimitRow{"idle_seconds", &Limits::idle_seconds, 1, ten_years},
    LimitRow{"console_idle_seconds", &Limits::console_idle_seconds, 1, ten_years},
    LimitRow{"kept_jobs", &Limits::kept_jobs, 1, 60'000},
    LimitRow{"generated_jobs", &Limits::generated_jobs, 1, 100'000'000'000},
    LimitRow{"job_generations", &Limits::job_generations, 1, 100'000'000'000},
    LimitRow{"stop_seconds", &Limits::stop_seconds, 0, ten_years},
    LimitRow{"buffer_megabytes", &Limits::buffer_megabytes, 4, 1 << 20},
    LimitRow{"program_megabytes", &Limits::program_megabytes, 256, 1 << 20},
};

class Reader : public YamlReader {
 public:
  using YamlReader::YamlReader;

  Result<Configuration> read(const Node& root) {
    if (!root.IsMap() || !root["version"]) {
      return fault(root, "the file must have `version: 1`; `vse init` writes a new one");
    }
    TRY(check_version(root["version"], configuration_version));
    TRY(check_keys(root, {"version", "code_page", "disks", "tapes", "readers", "punches",
                          "printers", "console", "partitions", "standard_labels", "library_search",
                          "network", "users", "limits", "redirect"}));
    if (!is_absent(root["code_page"])) result_.code_page = TRY(code_page(root["code_page"]));
    TRY(read_devices(root));
    for (const Node& item : TRY(list(root["partitions"]))) TRY(read_partition(item));
    if (result_.partitions.empty()) return fault(root, "`partitions:` needs a partition");
    TRY(read_text(root["standard_labels"], result_.standard_labels));
    for (const Node& item : TRY(list(root["library_search"]))) {
      result_.library_search.push_back(upper(TRY(text(item))));
    }
    TRY(read_network(root["network"]));
    for (const Node& item : TRY(list(root["users"]))) TRY(read_user(item));
    TRY(read_limits(root["limits"]));
    for (const Node& item : TRY(list(root["redirect"])))
      result_.redirect.push_back(TRY(read_redirect_rule(*this, item)));
    return std::move(result_);
  }

 private:
  Result<Address> new_address(const Node& node) {
    const Address address = TRY(device_address(node));
    if (!addresses_.insert(address).second) {
      return fault(node, fmt::format("two devices have the address {:03X}", address));
    }
    if (addresses_.size() > 1000) return fault(node, "a system has 1000 devices at most");
    return address;
  }

  Result<> read_disk(const Node& node) {
    TRY(check_keys(node, {"address", "image", "volser", "type", "read_only", "create", "overlay"},
                   {"address", "image"}));
    const auto address = TRY(new_address(node["address"]));
    auto image = TRY(text(node["image"]));
    Disk disk{.address = address, .image = std::move(image)};
    TRY(read_text(node["volser"], disk.volser));
    TRY(read_text(node["type"], disk.type));
    TRY(read_text(node["overlay"], disk.overlay));
    disk.volser = upper(disk.volser);
    TRY(read_flag(node, "read_only", disk.read_only));
    TRY(read_flag(node, "create", disk.create));
    if (disk.create && (disk.volser.empty() || disk.type.empty())) {
      return fault(node, "`create: true` needs a volser, and a type such as 3390-3");
    }
    if (std::ranges::find(result_.disks, disk.image, &Disk::image) != result_.disks.end()) {
      return fault(node["image"], fmt::format("two disks have the image {}", disk.image));
    }
    result_.disks.push_back(std::move(disk));
    return {};
  }

  Result<> read_devices(const Node& root) {
    for (const Node& item : TRY(list(root["disks"]))) TRY(read_disk(item));
    for (const auto& [key, addresses] : {std::pair{"tapes", &result_.tapes},
                                         {"readers", &result_.readers},
                                         {"punches", &result_.punches},
                                         {"printers", &result_.printers}}) {
      for (const Node& item : TRY(list(root[key]))) addresses->push_back(TRY(new_address(item)));
      if (addresses->empty() && addresses != &result_.tapes) {
        return fault(root, fmt::format("`{}:` needs an address", key));
      }
    }
    if (!is_absent(root["console"])) {
      result_.console = TRY(new_address(root["console"]));
    } else if (addresses_.contains(result_.console)) {
      return fault(root, "01F is the console's address unless `console:` gives it another");
    }
    return {};
  }

  Result<> read_partition(const Node& node) {
    TRY(check_keys(node, {"name", "classes"}, {"name", "classes"}));
    std::string classes = upper(TRY(text(node["classes"])));
    const auto name = TRY(text(node["name"]));
    Partition partition{upper(name), std::move(classes)};
    if (partition.name.size() != 2 || !parse_number(partition.name, 36) ||
        parse_number(partition.name.substr(0, 1)) || partition.name == "AR" ||
        partition.name == "F1") {
      return fault(node["name"],
                   "a partition's name is a letter and one more letter or digit, "
                   "such as BG or F2; AR and F1 are the system's own");
    }
    if (partition.classes.size() > 8 || !parse_number(partition.classes, 36)) {
      return fault(node["classes"], "classes are 1 to 8 letters and digits, such as 0A");
    }
    if (std::ranges::find(result_.partitions, partition.name, &Partition::name) !=
        result_.partitions.end()) {
      return fault(node["name"], fmt::format("two partitions have the name {}", partition.name));
    }
    result_.partitions.push_back(std::move(partition));
    return {};
  }

  Result<> read_network(const Node& node) {
    if (is_absent(node)) return {};
    TRY(check_keys(node, {"address", "reader_port", "console_port", "certificate", "private_key"}));
    Network& network = result_.network;
    TRY(read_text(node["address"], network.address));
    TRY(read_number(node["reader_port"], 0, 65'535, network.reader_port));
    TRY(read_number(node["console_port"], 0, 65'535, network.console_port));
    TRY(read_text(node["certificate"], network.certificate));
    TRY(read_text(node["private_key"], network.private_key));
    if (network.certificate.empty() == network.private_key.empty()) return {};
    return fault(node, "certificate and private_key go together");
  }

  Result<> read_user(const Node& node) {
    TRY(check_keys(node, {"name", "password_hash", "token_sha256"}, {"name"}));
    const auto name = TRY(text(node["name"]));
    User user{upper(name)};
    TRY(read_text(node["password_hash"], user.password_hash));
    TRY(read_text(node["token_sha256"], user.token_sha256));
    if (user.name.size() > 8 || !parse_number(user.name, 36)) {
      return fault(node["name"], "a user's name is 1 to 8 letters and digits");
    }
    const bool hash_fits = user.password_hash.empty() || user.password_hash.starts_with('$');
    const bool token_fits = user.token_sha256.empty() ||
                            (user.token_sha256.size() == 64 && from_hex(user.token_sha256));
    if (!hash_fits || !token_fits || (user.password_hash.empty() && user.token_sha256.empty())) {
      return fault(node,
                   "a user needs a password_hash or a token_sha256, never the secret "
                   "itself; `vse credential` writes them");
    }
    result_.users.push_back(std::move(user));
    return {};
  }

  Result<> read_limits(const Node& node) {
    if (is_absent(node)) return {};
    Keys keys;
    for (const LimitRow& row : limit_rows) keys.push_back(row.key);
    TRY(check_keys(node, keys));
    for (const LimitRow& row : limit_rows) {
      TRY(read_number(node[std::string(row.key)], row.lowest, row.highest,
                      result_.limits.*row.value));
    }
    return {};
  }

  Configuration result_;
  std::set<Address> addresses_;
};

}  // namespace

Result<Configuration> parse_configuration(const std::string& text, const std::string& file_name) {
  Reader reader(file_name);
  Configuration configuration;
  TRY(reader.load(text, [&](const Node& root) -> Result<> {
    configuration = TRY(reader.read(root));
    return {};
  }));
  return configuration;
}

}  // namespace vse::conf
