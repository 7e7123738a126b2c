#pragma once

#include <algorithm>
#include <set>

#include "conf/site.h"

// What `vse check` finds out about one deck.
namespace vse::daemon {

struct CardFault {
  std::string file;  // the deck, or a member that it calls
  std::uint32_t line = 0;
  std::size_t column = 1;
  std::string message;
};

enum class NeedKind {
  program,
  procedure,
  member,
  library,
  volume,
  device,
  catalog,
  label,
  tape,
  file
};
enum class NeedStatus { present, missing, unsupported };

constexpr std::string_view word_for(NeedKind kind) {
  constexpr std::array<std::string_view, 10> words{"program", "procedure", "member",  "library",
                                                   "volume",  "device",    "catalog", "label",
                                                   "tape",    "file"};
  return words.at(static_cast<std::size_t>(kind));
}

constexpr std::string_view word_for(NeedStatus status) {
  constexpr std::array<std::string_view, 3> words{"present", "missing", "unsupported"};
  return words.at(static_cast<std::size_t>(status));
}

struct Need {
  NeedKind kind = NeedKind::program;
  std::string name;
  NeedStatus status = NeedStatus::missing;
  std::string note;
  std::uint32_t line = 0;  // of the deck, where it is first needed
  bool is_stood_in = false;
  bool is_consequence = false;  // caused by another need that is unsupported

  // The details that the deck reveals, for drafting a site file.
  std::optional<conf::DeviceKind> device_kind;
  std::optional<conf::Address> address;  // of a volume
  std::string label;                     // of a catalog
  std::string catalog;                   // of a cluster
  std::set<std::string> volumes;         // of a catalog or a disk file
  bool is_cluster = false;
  bool is_serial = false;    // `name` is a tape's volume serial, not a file-id
  bool reads_cards = false;  // a program's data has cards that start with //
};

struct DeckReport {
  std::string deck;
  std::vector<CardFault> errors;
  std::vector<CardFault> warnings;  // these do not keep the deck from running
  std::vector<Need> needs;
  std::vector<std::string> pauses;

  bool can_run() const {
    return errors.empty() && std::ranges::all_of(needs, [](const Need& need) {
             return need.status == NeedStatus::present;
           });
  }
};

// A site file that lists all that the decks lack. Entries that need the user's data are commented
// out.
std::string draft_site(const std::vector<DeckReport>& reports);

}  // namespace vse::daemon
