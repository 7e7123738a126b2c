#include <fmt/format.h>

#include "base/paths.h"
#include "base/text.h"
#include "conf/configuration_text.h"
#include "daemon/replay/check/deck_report.h"

namespace vse::daemon {
namespace {

using conf::DeviceKind;

// Most sites used the device addresses of IBM's examples.
DeviceKind usual_kind_at(std::uint64_t address) {
  const std::uint64_t unit = address & 0xFF;
  if (unit == 0x0C || unit == 0xEC) return DeviceKind::reader;
  if (unit == 0x0D || unit == 0xED) return DeviceKind::punch;
  if (address < 0x100 || unit == 0x0E || unit == 0xEE) return DeviceKind::printer;
  return unit >> 4 == 8 ? DeviceKind::tape : DeviceKind::disk;
}

class SiteDraft {
 public:
  explicit SiteDraft(const std::vector<DeckReport>& reports) {
    for (const DeckReport& report : reports) {
      pauses_.insert(report.pauses.begin(), report.pauses.end());
      for (const Need& need : report.needs) add(need);
    }
  }

  std::string text() {
    text_ =
        "# A site file, drafted by `vse check`. Paths start from this file's folder.\n"
        "# Lines that are comments need something that only you have.\nversion: 1\n";
    add_devices();
    section("catalogs", "Each is made on a volume of its own, with space on those that it lists.",
            NeedKind::catalog, [](const Need& need) {
              std::vector<std::string> volumes;
              for (const std::string& volser : need.volumes) volumes.push_back(as_yaml(volser));
              return fmt::format("{}: {{{}volumes: [{}]}}",
                                 as_yaml(need.label.empty() ? need.name : need.label + ".CATALOG"),
                                 need.label.empty() ? "" : "label: " + as_yaml(need.label) + ", ",
                                 fmt::join(volumes, ", "));
            });
    section("standard_labels", "The decks use these filenames, and have no label for them.",
            NeedKind::label, [](const Need& need) {
              return fmt::format("# - \"// DLBL {},'ITS.FILE.ID',,VSAM\"", printable(need.name));
            });
    section("libraries", "After the colon, name a folder whose files NAME.TYPE are its members.",
            NeedKind::library, [](const Need& need) { return as_yaml(need.name) + ':'; });
    for (const NeedKind kind : {NeedKind::procedure, NeedKind::member}) {
      for (const auto& [name, need] : lacking_[kind]) {
        text_ += fmt::format("\n# {}{} is {}.\n", printable(name),
                             kind == NeedKind::procedure ? ".PROC" : "", printable(need.note));
      }
    }
    section(
        "tapes",
        "By volume serial. Other tapes are found by their labels, if they lie beside the decks.",
        NeedKind::tape, [](const Need& need) {
          return need.is_serial ? fmt::format("# {0}: tapes/{0}.aws", printable(need.name))
                                : fmt::format("# {}: {}", printable(need.name), need.note);
        });
    section("files", "The decks use these, and do not make them.", NeedKind::file, file_line);
    section("stand_ins",
            "These steps do nothing but write the `outputs` that you give them, and every report\n"
            "# says so. Where you have COBOL source, move the name to `programs: {NAME: its.cbl}`.",
            NeedKind::program, [](const Need& need) {
              return fmt::format("{}: {{return_code: 0{}}}", as_yaml(need.name),
                                 need.reads_cards ? ", reads_cards: true" : "");
            });
    if (!pauses_.empty())
      text_ += "\n# A PAUSE goes on unless it has a reply, such as PAUSE=CANCEL.\nreplies:\n";
    for (const std::string& pause : pauses_)
      text_ += fmt::format("  # PAUSE {}\n", printable(pause));
    return text_;
  }

 private:
  static std::string as_yaml(const std::string& name) { return conf::yaml_text(printable(name)); }

  static std::string file_line(const Need& need) {
    const std::string place =
        need.is_cluster
            ? fmt::format("catalog: {}, define: \"KEYS(8 0) RECORDSIZE(80 80)\"",
                          as_yaml(need.catalog))
            : "volume: " + as_yaml(need.volumes.empty() ? "SYSWK2" : *need.volumes.begin());
    return fmt::format("# {}: {{{}, load: data/{}.bin, as: fixed, record_size: 80}}",
                       as_yaml(need.name), place, safe_file_name(need.name));
  }

  void add(const Need& need) {
    const bool lacks_space = need.kind == NeedKind::catalog && !need.volumes.empty();
    const bool lacks_place = need.kind == NeedKind::volume && need.address;
    if (need.status == NeedStatus::present && !lacks_space && !lacks_place) return;
    Need& known = lacking_[need.kind].try_emplace(need.name, need).first->second;
    known.volumes.insert(need.volumes.begin(), need.volumes.end());
    known.reads_cards = known.reads_cards || need.reads_cards;
    if (!known.device_kind) known.device_kind = need.device_kind;
    if (!known.address) known.address = need.address;
  }

  // If several volumes want one address, the first gets it.
  void add_devices() {
    auto& devices = lacking_[NeedKind::device];
    std::set<conf::Address> taken;
    for (auto& [volser, need] : lacking_[NeedKind::volume]) {
      const bool is_vacant =
          need.address && devices.erase(fmt::format("{:03X}", *need.address)) != 0;
      const bool may_displace = need.address && need.status != NeedStatus::present;
      if ((!is_vacant && !may_displace) || !taken.insert(*need.address).second)
        need.address.reset();
    }
    std::erase_if(lacking_[NeedKind::volume], [](const auto& named) {
      return named.second.status == NeedStatus::present && !named.second.address;
    });
    section(
        "volumes", "Each is made empty. Add `image: PATH` for one that you have; it is only read.",
        NeedKind::volume, [](const Need& need) {
          return fmt::format("{}: {{{}type: 3390-3}}", as_yaml(need.name),
                             need.address ? fmt::format("address: {:03X}, ", *need.address) : "");
        });
    section("devices",
            "Each is a tape, disk, reader, punch or printer. Some are guessed from the address.",
            NeedKind::device, [](const Need& need) {
              const DeviceKind kind =
                  need.device_kind.value_or(usual_kind_at(*parse_number(need.name, 16)));
              return fmt::format("{}: {}", need.name,
                                 conf::device_kind_words.at(static_cast<std::size_t>(kind)));
            });
  }

  void section(std::string_view key, std::string_view advice, NeedKind kind,
               const std::function<std::string(const Need&)>& line) {
    if (lacking_[kind].empty()) return;
    text_ += fmt::format("\n# {}\n{}:\n", advice, key);
    for (const auto& [name, need] : lacking_[kind]) {
      const std::string text = line(need);
      // A malformed name from a faulty card is commented out, to keep the YAML valid.
      const bool is_faulty =
          name.find_first_of(" ',") != std::string::npos && !text.starts_with('#');
      text_ += fmt::format("  {}{}\n", is_faulty ? "# " : "", text);
    }
  }

  std::map<NeedKind, std::map<std::string, Need>> lacking_;
  std::set<std::string> pauses_;
  std::string text_;
};

}  // namespace

std::string draft_site(const std::vector<DeckReport>& reports) { return SiteDraft(reports).text(); }

}  // namespace vse::daemon
