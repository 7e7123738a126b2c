#include "conf/site.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/text.h"
#include "conf/yaml_reader.h"

namespace vse::conf {
namespace {

class SiteReader : public YamlReader {
 public:
  SiteReader(const std::string& path, Site& site)
      : YamlReader(path), folder_(std::filesystem::absolute(path).parent_path()), site_(site) {}

  Result<> check_top(const Node& root) const {
    if (root.IsMap() && root["version"]) TRY(check_version(root["version"], site_version));
    return check_keys(root,
                      {"version",  "site",     "system",          "code_page", "volumes",
                       "devices",  "catalogs", "standard_labels", "libraries", "library_search",
                       "programs", "tapes",    "replies",         "stand_ins", "files",
                       "setup",    "clock",    "step_seconds",    "mounts",    "mask_lines",
                       "decks"});
  }

  Result<> read(const Node& root) {
    if (is_absent(root)) return {};
    TRY(check_top(root));
    TRY(read_path(root["system"], site_.system));
    if (!is_absent(root["code_page"])) site_.code_page = TRY(code_page(root["code_page"]));
    for (const auto& [key, read_entry] : {std::pair{"volumes", &SiteReader::read_volume},
                                          {"devices", &SiteReader::read_device},
                                          {"catalogs", &SiteReader::read_catalog},
                                          {"libraries", &SiteReader::read_library},
                                          {"programs", &SiteReader::read_program},
                                          {"tapes", &SiteReader::read_tape},
                                          {"stand_ins", &SiteReader::read_stand_in},
                                          {"files", &SiteReader::read_file},
                                          {"decks", &SiteReader::read_deck}}) {
      for (const Entry& entry : TRY(entries(root[key]))) TRY((this->*read_entry)(entry));
    }
    for (const std::string& labels : TRY(texts(root["standard_labels"])))
      site_.standard_labels += labels + '\n';
    for (const std::string& name : TRY(texts(root["library_search"])))
      site_.library_search.push_back(upper(name));
    // A case's replies are tried before those of its site.
    const auto replies = TRY(texts(root["replies"]));
    site_.replies.insert(site_.replies.begin(), replies.begin(), replies.end());
    for (const std::string& pattern : TRY(texts(root["mask_lines"])))
      site_.masked_lines.push_back(pattern);
    for (const Node& deck : TRY(one_or_more(root["setup"])))
      TRY(read_path(deck, site_.setup.emplace_back()));
    site_.clock = TRY(time_in(root["clock"])).value_or(site_.clock);
    TRY(read_number(root["step_seconds"], 1, 315'360'000, site_.step_seconds));
    return read_mounts(root["mounts"], site_.mounts);
  }

  Result<> read_path(const Node& node, std::string& into) {
    if (is_absent(node)) return {};
    std::error_code failure;
    into = std::filesystem::canonical(folder_ / TRY(text(node)), failure);
    if (failure) {
      return fault(
          node, fmt::format("there is no {}; paths start from this file's folder", node.Scalar()));
    }
    site_.paths.push_back(into);
    return {};
  }

 private:
  struct Entry {
    std::string name;
    Node key;
    Node value;
  };

  Result<std::vector<Entry>> entries(const Node& node) const {
    std::vector<Entry> all;
    if (is_absent(node)) return all;
    if (!node.IsMap()) return fault(node, "expected names, each with a colon and its settings");
    std::set<std::string> seen;
    for (const auto& entry : node) {
      const auto name = TRY(text(entry.first));
      all.push_back({upper(trim(name)), entry.first, entry.second});
      if (!seen.insert(all.back().name).second)
        return fault(entry.first, fmt::format("`{}` is given twice", all.back().name));
    }
    return all;
  }

  Result<std::string> name_in(const Node& node, std::size_t longest, std::string_view what) const {
    std::string name = upper(TRY(text(node)));
    if (!name.empty() && name.size() <= longest && name.find_first_of(" ',") == std::string::npos)
      return name;
    return fault(node, fmt::format("{} has 1 to {} characters and no blank, quote or comma: '{}'",
                                   what, longest, name));
  }

  Result<> read_name(const Node& node, std::size_t longest, std::string_view what,
                     std::string& into) const {
    if (!is_absent(node)) into = TRY(name_in(node, longest, what));
    return {};
  }

  Result<std::optional<Moment>> time_in(const Node& node) const {
    if (is_absent(node)) return std::nullopt;
    const auto moment = Moment::parse(TRY(text(node)));
    if (!moment) return fault(node, moment.error().detail);
    return *moment;
  }

  Result<> read_tape_path(const Node& node, std::string& into) {
    into.clear();
    return !is_absent(node) && upper(TRY(text(node))) == "SCRATCH" ? Result<>{}
                                                                   : read_path(node, into);
  }

  Result<> read_mounts(const Node& node, Mounts& mounts) {
    for (const Entry& entry : TRY(entries(node))) {
      std::vector<std::string>& tapes = mounts[TRY(device_address(entry.key))] = {};
      for (const Node& tape : TRY(one_or_more(entry.value)))
        TRY(read_tape_path(tape, tapes.emplace_back()));
    }
    return {};
  }

  Result<> read_volume(const Entry& entry) {
    SiteVolume& volume = site_.volumes[TRY(name_in(entry.key, 6, "a volume serial"))] = {};
    if (is_absent(entry.value)) return {};
    if (entry.value.IsScalar()) return read_path(entry.value, volume.image);
    TRY(check_keys(entry.value, {"address", "image", "type"}));
    if (!is_absent(entry.value["address"]))
      volume.address = TRY(device_address(entry.value["address"]));
    TRY(read_path(entry.value["image"], volume.image));
    return read_text(entry.value["type"], volume.type);
  }

  Result<> read_device(const Entry& entry) {
    if (is_absent(entry.value)) return fault(entry.key, "a device needs its kind, such as `tape`");
    site_.devices[TRY(device_address(entry.key))] = static_cast<DeviceKind>(
        TRY(one_of(entry.value, {device_kind_words.begin(), device_kind_words.end()})));
    return {};
  }

  Result<> read_catalog(const Entry& entry) {
    SiteCatalog& catalog = site_.catalogs[TRY(name_in(entry.key, 44, "a catalog's name"))] = {};
    if (is_absent(entry.value)) return {};
    TRY(check_keys(entry.value, {"label", "volumes"}));
    TRY(read_name(entry.value["label"], 7, "a label", catalog.label));
    for (const Node& volume : TRY(one_or_more(entry.value["volumes"])))
      catalog.volumes.push_back(TRY(name_in(volume, 6, "a volume serial")));
    return {};
  }

  Result<> read_library(const Entry& entry) {
    if (std::ranges::count(entry.name, '.') != 1)
      return fault(entry.key, "name a library and its sublibrary, as in PAYLIB.PROD");
    return read_path(entry.value, site_.libraries[TRY(name_in(entry.key, 16, "a sublibrary"))]);
  }

  Result<> read_program(const Entry& entry) {
    if (is_absent(entry.value)) return fault(entry.key, "a program needs the path of its source");
    return read_path(entry.value, site_.programs[TRY(name_in(entry.key, 8, "a program's name"))]);
  }

  Result<> read_tape(const Entry& entry) {
    if (is_absent(entry.value)) return fault(entry.key, "a tape needs its path, or `scratch`");
    return read_tape_path(entry.value, site_.tapes[TRY(name_in(entry.key, 6, "a volume serial"))]);
  }

  Result<> read_records(const Node& node, const char* path_key, HostRecords& records) {
    TRY(read_path(node[path_key], records.path));
    TRY(read_number(node["record_size"], 1, 1 << 24, records.record_bytes));
    if (is_absent(node["as"])) return {};
    const Keys forms{"text", "fixed", "rdw", "csv", "jsonl"};
    records.form = forms[TRY(one_of(node["as"], forms))];
    return {};
  }

  Result<> read_output(const Node& node, StandInOutput& output) {
    if (is_absent(node)) return {};
    if (node.IsScalar()) return read_path(node, output.records.path);
    TRY(check_keys(node, {"from", "as", "record_size", "block_size", "unit", "copy", "copy_unit"}));
    if (node["from"] && node["copy"]) return fault(node, "give `from` or `copy`, not both");
    TRY(read_records(node, "from", output.records));
    if (output.records.form == "csv" || output.records.form == "jsonl")
      return fault(node["as"], "a stand-in's records are text, fixed or rdw");
    TRY(read_number(node["block_size"], 1, 65'535, output.block_bytes));
    TRY(read_name(node["unit"], 6, "a logical unit", output.unit));
    TRY(read_name(node["copy_unit"], 6, "a logical unit", output.copied_unit));
    return read_name(node["copy"], 7, "a filename", output.copied_filename);
  }

  Result<> read_stand_in(const Entry& entry) {
    StandIn& stand_in = site_.stand_ins[TRY(name_in(entry.key, 8, "a program's name"))] = {};
    if (is_absent(entry.value)) return {};
    TRY(check_keys(entry.value, {"return_code", "reads_cards", "outputs"}));
    TRY(read_number(entry.value["return_code"], 0, 4095, stand_in.return_code));
    TRY(read_flag(entry.value, "reads_cards", stand_in.reads_cards));
    for (const Entry& output : TRY(entries(entry.value["outputs"])))
      TRY(read_output(output.value, stand_in.outputs[TRY(name_in(output.key, 7, "a filename"))]));
    return {};
  }

  // A case's settings for a file add to those of its site.
  Result<> read_file(const Entry& entry) {
    SiteFile& file = site_.files[entry.name];
    const Node& node = entry.value;
    if (is_absent(node)) return {};
    TRY(check_keys(node, {"copybook", "types", "key", "mask", "ignore", "define", "catalog",
                          "volume", "extent", "load", "as", "record_size"}));
    if (node["volume"] && (node["define"] || node["catalog"]))
      return fault(node, "`volume` is for a disk file, and `define` and `catalog` for a cluster");
    TRY(read_path(node["copybook"], file.copybook));
    for (const auto& [key, words] :
         {std::pair{"types", &file.record_types}, {"key", &file.key}, {"mask", &file.masks}}) {
      if (node[key]) *words = TRY(texts(node[key]));
    }
    TRY(read_flag(node, "ignore", file.is_ignored));
    TRY(read_text(node["define"], file.define));
    TRY(read_name(node["catalog"], 44, "a catalog's name", file.catalog));
    TRY(read_name(node["volume"], 6, "a volume serial", file.volume));
    if (node["extent"]) file.extent = fmt::format("{}", fmt::join(TRY(texts(node["extent"])), ","));
    return read_records(node, "load", file.load);
  }

  Result<> read_deck(const Entry& entry) {
    DeckSettings& deck = site_.decks[entry.key.Scalar()] = {};
    const Node& node = entry.value;
    if (is_absent(node)) return {};
    TRY(check_keys(node, {"clock", "mounts", "replies", "requests"}));
    deck.clock = TRY(time_in(node["clock"]));
    deck.replies = TRY(texts(node["replies"]));
    for (const Node& item : TRY(list(node["requests"]))) {
      TRY(check_keys(item, {"method", "target", "body"}, {"method", "target"}));
      std::string target = TRY(text(item["target"]));
      const auto method = TRY(text(item["method"]));
      deck.requests.push_back({upper(method), std::move(target)});
      TRY(read_path(item["body"], deck.requests.back().body_path));
    }
    return read_mounts(node["mounts"], deck.mounts);
  }

  std::filesystem::path folder_;
  Site& site_;
};

}  // namespace

Result<std::string> site_named_in(const std::string& text, const std::string& path) {
  Site unused;
  SiteReader reader(path, unused);
  std::string named;
  TRY(reader.load(text, [&](const YAML::Node& root) {
    return root.IsMap() ? reader.read_path(root["site"], named) : Result<>{};
  }));
  return named;
}

Result<> read_site(const std::string& text, const std::string& path, Site& site) {
  SiteReader reader(path, site);
  return reader.load(text, [&](const YAML::Node& root) { return reader.read(root); });
}

}  // namespace vse::conf
