#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.h"
#include "conf/configuration.h"

// Site files and replay.yaml, which docs/sites.md and docs/replay.md describe. Names are in upper
// case, and paths are absolute.
namespace vse::conf {

constexpr unsigned site_version = 1;

struct SiteVolume {
  std::optional<Address> address;
  std::string image;  // empty: an empty volume
  std::string type = "3390-3";
};

enum class DeviceKind { tape, disk, reader, punch, printer };
constexpr std::array<std::string_view, 5> device_kind_words{"tape", "disk", "reader", "punch",
                                                            "printer"};

struct SiteCatalog {
  std::string label;
  std::vector<std::string> volumes;
};

// Records in a host file, as `vse put` takes them.
struct HostRecords {
  std::string path;
  std::string form = "text";
  std::uint32_t record_bytes = 0;
};

struct StandInOutput {
  HostRecords records;
  std::string copied_filename;  // instead of `records`
  std::string unit;
  std::string copied_unit;
  std::uint32_t block_bytes = 0;
};

struct StandIn {
  unsigned return_code = 0;
  bool reads_cards = false;
  std::map<std::string, StandInOutput> outputs;  // by filename
};
// The stand-in for an EXEC without a name.
constexpr std::string_view linked_program_name = "(LINKED)";

struct SiteFile {
  std::string define;  // parameters of DEFINE CLUSTER
  std::string catalog;
  std::string volume;
  std::string extent;
  HostRecords load;
  std::string copybook;
  std::vector<std::string> record_types;
  // Fields, or columns such as 12-19.
  std::vector<std::string> key;
  std::vector<std::string> masks;
  bool is_ignored = false;
};

// For each drive its tapes, in order. An empty path is a scratch tape.
using Mounts = std::map<Address, std::vector<std::string>>;

struct StoredRequest {
  std::string method;
  std::string target;
  std::string body_path;
};

// What happens just before one deck runs.
struct DeckSettings {
  std::optional<Moment> clock;
  Mounts mounts;
  std::vector<std::string> replies;
  std::vector<StoredRequest> requests;
};

struct Site {
  std::string system;  // empty: the default system
  std::optional<unsigned> code_page;
  std::map<std::string, SiteVolume> volumes;
  std::map<Address, DeviceKind> devices;
  std::map<std::string, SiteCatalog> catalogs;
  std::string standard_labels;
  std::map<std::string, std::string> libraries;  // LIB.SUBLIB, and its folder if it has one
  std::vector<std::string> library_search;
  std::map<std::string, std::string> programs;  // phase, and its source
  std::map<std::string, std::string> tapes;     // by serial; an empty path is a scratch tape
  std::vector<std::string> replies;
  std::map<std::string, StandIn> stand_ins;
  std::map<std::string, SiteFile> files;
  std::vector<std::string> setup;

  Moment clock = *Moment::parse("2000-01-01T12:00");
  std::uint64_t step_seconds = 3600;
  Mounts mounts;
  std::vector<std::string> masked_lines;
  std::map<std::string, DeckSettings> decks;  // by the file's name

  // Every file and folder that it names.
  std::vector<std::string> paths;
};

// The site file that `site:` in `text` names; empty if none. `text` was read from `path`.
Result<std::string> site_named_in(const std::string& text, const std::string& path);
// Adds what the text says to `site`. An Error names the file and the line.
Result<> read_site(const std::string& text, const std::string& path, Site& site);

}  // namespace vse::conf
