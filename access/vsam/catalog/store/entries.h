#pragma once

#include <variant>

#include "access/vsam/model/cluster.h"

namespace vse::vsam {

// A name for an alternate index with its base, or an alias for a cluster.
struct Path {
  EntryHeader header;
  std::string target;
  bool update = true;  // opening it for output opens the base's upgrade set
};

struct NonVsam {
  EntryHeader header;
  std::vector<std::string> device_types;
  std::vector<std::string> volumes;
  std::vector<std::uint32_t> file_sequence_numbers;
};

// In the master catalog: where a user catalog is.
struct CatalogLink {
  EntryHeader header;
  std::string volser;
  std::string device_type;
};

struct DataSpace {
  std::string label;  // its file-id in the VTOC
  std::vector<channel::TrackRange> extents;
  std::uint32_t space_class = 0;
};

// A volume that the catalog may allocate on. Its name is the serial; a candidate has no spaces.
struct OwnedVolume {
  EntryHeader header;
  std::string device_type;
  std::vector<DataSpace> spaces;
};

// The order is stored: add at the end only.
using Entry = std::variant<Cluster, Path, NonVsam, CatalogLink, OwnedVolume>;

const std::string& name_of(const Entry& entry);
// What the entry is defined over; empty if nothing.
std::string target_of(const Entry& entry);

// The letters by which messages name the kinds of entries.
enum class EntryType : char {
  non_vsam = 'A',
  cluster = 'C',
  data = 'D',
  alternate_index = 'G',
  index = 'I',
  master_catalog = 'M',
  path = 'R',
  user_catalog = 'U',
  volume = 'V',
};

// A catalog's return code, in the high byte, with its reason code.
enum class CatalogCode : std::uint16_t {
  cannot_open = 4 << 8 | 2,
  duplicate_name = 8 << 8 | 38,
  not_found = 8 << 8 | 42,
  catalog_full = 20 << 8,
  damaged = 28 << 8,
  wrong_password = 56 << 8 | 6,
  wrong_entry_type = 60 << 8 | 4,
  too_many_extents = 68 << 8 | 6,
  four_gigabytes = 68 << 8 | 22,
  volume_not_online = 72 << 8 | 4,
  unexpired = 84 << 8,
  bad_sizes = 96 << 8 | 4,
  missing_parameter = 136 << 8 | 2,
  inconsistent = 140 << 8 | 2,
  bad_name = 144 << 8,
  not_empty = 152 << 8,
  no_space = 156 << 8,
  name_in_vtoc = 172 << 8,
  in_use = 184 << 8 | 4,
  volume_not_owned = 248 << 8,
};

template <class... Args>
Error catalog_error(CatalogCode code, fmt::format_string<Args...> format, Args&&... args) {
  return {code == CatalogCode::damaged ? Fault::damaged : Fault::bad_request,
          fmt::format(format, std::forward<Args>(args)...), code};
}

}  // namespace vse::vsam
