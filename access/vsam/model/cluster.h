#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/clock.h"
#include "channel/dasd/geometry.h"

// What a catalog knows about a cluster. The numbers of enumerators are stored: never reuse one.
namespace vse::vsam {

// CIs and CAs are numbered from 0 through a component, in RBA order.
using CiNumber = std::uint32_t;
using CaNumber = std::uint32_t;
using Rba = std::uint64_t;

constexpr std::size_t name_bytes_max = 44;
constexpr std::size_t key_bytes_max = 255;
constexpr std::size_t extents_max = 123;
// For catalogs, reusable clusters and unique components, on each volume.
constexpr std::size_t restricted_extents_max = 16;
constexpr std::size_t volumes_max = 123;
constexpr std::uint64_t plain_component_bytes_max = std::uint64_t{1} << 32;

enum class Organisation : std::uint8_t { ksds = 0, esds = 1, rrds = 2, vrds = 3, linear = 4 };

// RECORDFORMAT, which makes an ESDS a SAM ESDS.
enum class SamFormat : std::uint8_t {
  none = 0,
  fixed_unblocked = 1,
  fixed_blocked = 2,
  variable_unblocked = 3,
  variable_blocked = 4,
  undefined = 5,
  no_ci_format = 6,
};

enum class SpaceUnit : std::uint8_t { tracks = 0, cylinders = 1, records = 2 };

struct SpaceRequest {
  SpaceUnit unit = SpaceUnit::tracks;
  std::uint32_t primary = 0;
  std::uint32_t secondary = 0;
};

// A whole number of CAs. They come into use in order.
struct Extent {
  std::string volser;
  channel::TrackRange tracks;
  std::uint32_t key_range = 0;
  std::uint32_t used_cas = 0;
};

// How CIs lie on tracks. Each CA starts on a new track.
struct CiGeometry {
  std::uint32_t ci_bytes = 0;
  std::uint32_t block_bytes = 0;
  std::uint32_t blocks_per_track = 0;
  std::uint32_t tracks_per_ca = 0;

  std::uint32_t blocks_per_ci() const { return ci_bytes / block_bytes; }
  std::uint32_t cis_per_ca() const { return tracks_per_ca * blocks_per_track / blocks_per_ci(); }
  std::uint64_t ca_bytes() const { return std::uint64_t{cis_per_ca()} * ci_bytes; }
};

struct Statistics {
  std::uint64_t records = 0;
  std::uint64_t deleted = 0;
  std::uint64_t inserted = 0;
  std::uint64_t updated = 0;
  std::uint64_t retrieved = 0;
  std::uint64_t ci_splits = 0;
  std::uint64_t ca_splits = 0;
  std::uint64_t excps = 0;
  std::uint64_t closed_at_tod = 0;
};

enum class PasswordLevel : std::uint8_t { read = 0, update = 1, control = 2, master = 3 };

struct Protection {
  ByteVector salt;
  // By PasswordLevel; empty where there is no password.
  std::array<ByteVector, 4> hashes;
  std::uint32_t attempts = 2;
  std::string code;
};

// What every catalog entry has.
struct EntryHeader {
  std::string name;
  std::string owner;
  OrdinalDate created;
  OrdinalDate expires;
  Protection protection;
};

struct Component {
  std::string name;
  std::string device_type;
  CiGeometry geometry;
  // As asked for; a CI size of zero is the default.
  SpaceRequest space;
  std::uint32_t requested_ci_bytes = 0;
  std::uint32_t primary_tracks = 0;
  std::uint32_t secondary_tracks = 0;
  // Those that have no extent yet are candidates.
  std::vector<std::string> volumes;
  std::vector<Extent> extents;
  // The CIs in use, for a component that fills from its start: any but the data of a KSDS or VRDS.
  CiNumber used_cis = 0;
  bool unique = false;
  Statistics statistics;

  CaNumber cas_in(const Extent& extent) const {
    return extent.tracks.count / geometry.tracks_per_ca;
  }
  CaNumber allocated_cas() const;
  Rba high_allocated_rba() const { return allocated_cas() * geometry.ca_bytes(); }
  Rba high_used_rba() const;
};

// Both keys have the full key length, and both belong to the range.
struct KeyRange {
  ByteVector low;
  ByteVector high;
};

// Index records that are free for reuse, chained by their horizontal pointers.
struct FreeChain {
  CiNumber head = 0;
  std::uint32_t count = 0;
};

struct IndexState {
  std::uint32_t levels = 0;
  CiNumber root = 0;
  CiNumber first_sequence_record = 0;
  FreeChain free_index_records;
  // The sequence-set records of emptied CAs, for each key range.
  std::vector<FreeChain> free_cas;
};

// What makes a KSDS an alternate index.
struct Relation {
  std::string base;
  std::uint32_t key_offset = 0;  // in the base record
  bool unique_key = false;
  bool upgrade = true;
};

// Options that tuned real disks. They are recorded and listed, and change nothing.
struct Tuning {
  bool imbed = false;
  bool replicate = false;
  bool write_check = false;
  bool speed = false;
  bool ordered = false;
  bool recoverable = false;
  std::uint32_t use_class = 0;
};

struct Cluster {
  EntryHeader header;
  Organisation organisation = Organisation::ksds;
  std::uint32_t key_bytes = 0;
  std::uint32_t key_offset = 0;
  std::uint32_t average_record_bytes = 0;
  std::uint32_t record_bytes_max = 0;
  std::uint32_t ci_free_percent = 0;
  std::uint32_t ca_free_percent = 0;
  std::uint32_t share_region = 1;
  std::uint32_t share_system = 3;
  std::uint32_t buffer_bytes = 0;
  bool spanned = false;
  bool reusable = false;
  bool erase = false;
  bool compressed = false;
  bool extra_large = false;
  bool no_allocation = false;
  bool inhibit_update = false;
  Tuning tuning;
  SamFormat sam_format = SamFormat::none;
  std::uint32_t sam_record_bytes = 0;  // of FIXBLK
  bool implicit = false;
  std::optional<Relation> relation;
  std::vector<KeyRange> key_ranges;
  Component data;
  std::optional<Component> index;
  IndexState index_state;
  ByteVector dictionary;
  // Still set at the next OPEN if CLOSE never ran.
  bool open_for_output = false;
  bool temporarily_exported = false;
  // An exit's token for the current contents. Anything that may change them without the exit's
  // knowledge resets it to zero.
  std::uint64_t exit_token = 0;
  // For a SAM ESDS: true from an OPEN that adds records until its normal CLOSE. The first release
  // did not store it.
  std::optional<bool> is_unfinished;

  const std::string& name() const { return header.name; }
  bool has_index() const {
    return organisation == Organisation::ksds || organisation == Organisation::vrds;
  }
  bool is_numbered() const {
    return organisation == Organisation::rrds || organisation == Organisation::vrds;
  }
  // True if the CIs have no RDFs or CIDF.
  bool is_unformatted() const {
    return organisation == Organisation::linear || sam_format == SamFormat::no_ci_format;
  }
  bool is_sam_esds() const { return sam_format != SamFormat::none && !is_unformatted(); }
  bool was_left_unfinished() const {
    return is_sam_esds() && is_unfinished.value_or(open_for_output);
  }
  // True if nothing was loaded since the cluster was defined or reset.
  bool is_empty() const { return data.high_used_rba() == 0; }
  // True too if it has no key ranges.
  bool has_range_for(Bytes key) const;
  std::vector<Component*> components();
  std::vector<const Component*> components() const;

  // Records in CIs differ from the program's: compression adds a prefix, and so does a VRDS,
  // whose key is the record number.
  std::uint32_t compression_prefix_bytes() const { return !compressed ? 0 : spanned ? 5 : 3; }
  std::uint32_t stored_key_offset() const;
  std::uint32_t stored_key_bytes() const;
  std::uint32_t stored_record_bytes_max() const;
  // Makes it as it was when defined, but keeps its extents.
  void clear_contents();
};

constexpr std::uint32_t record_number_bytes = 4;

std::string_view to_string(Organisation organisation);

}  // namespace vse::vsam
