#pragma once

#include <vector>

#include "base/bytes.h"

// | records -> | free space | <- RDFs, 3 bytes each | CIDF |
//
// CIDF:  offset of the free space (2), its length (2). All zeros is the software end of file.
// RDF:   control (1), value (2). One record has 00 length. A run of equal lengths has 40 length,
//        with 08 count to its left. A segment of a spanned record has 50, 70 or 60 length (first,
//        middle, last), with 18, 38 or 28 update number to its left.
namespace vse::vsam {

constexpr std::size_t cidf_bytes = 4;
constexpr std::size_t rdf_bytes = 3;
constexpr std::size_t one_record_overhead = cidf_bytes + rdf_bytes;
constexpr std::size_t segment_overhead = cidf_bytes + 2 * rdf_bytes;

enum class Segment : std::uint8_t { none = 0x00, first = 0x10, middle = 0x30, last = 0x20 };

void format_empty_ci(Buffer ci);
void format_segment(Buffer ci, Segment segment, std::uint16_t update_number, Bytes bytes);
// More than one for a record that must be spanned.
std::size_t cis_for_record(std::size_t record_bytes, std::size_t ci_bytes);

// Where the records of one CI lie. It keeps no pointer to the CI.
class CiLayout {
 public:
  // False if the control fields contradict each other, or a record is shorter than `shortest`.
  [[nodiscard]] bool decode(Bytes ci, std::size_t shortest = 1);

  std::size_t count() const { return count_; }
  bool empty() const { return count_ == 0; }
  // offset(count()) is the start of the free space.
  std::size_t offset(std::size_t slot) const {
    return uniform_bytes_ != 0 ? slot * uniform_bytes_ : offsets_[slot];
  }
  std::size_t length(std::size_t slot) const { return offset(slot + 1) - offset(slot); }
  Bytes record(Bytes ci, std::size_t slot) const { return ci.subspan(offset(slot), length(slot)); }
  Segment segment() const { return segment_; }
  std::uint16_t update_number() const { return update_number_; }

  // The first slot whose key is not lower than `key`.
  std::size_t lower_bound(Bytes ci, std::size_t key_offset, Bytes key) const;
  // Prefetches the keys that lower_bound() looks at first; `first_key` is that of slot 0.
  void prefetch_for_search(const std::uint8_t* first_key) const;
  // Prefetches the records from `first` to `end`, if they are few and all of one length.
  void prefetch_records(const std::uint8_t* ci, std::size_t first, std::size_t end) const;
  // The first slot that starts at or after `offset_in_ci`.
  std::size_t slot_from(std::size_t offset_in_ci) const;

  // Puts `record`, unless it is empty, in the place of `removed` records at `slot`.
  void splice(Buffer ci, std::size_t slot, std::size_t removed, Bytes record);
  // Whether that splice would leave `keep_free` bytes free.
  bool has_room(std::size_t slot, std::size_t removed, std::size_t record_bytes,
                std::size_t keep_free = 0) const;
  // Moves the records from `slot` on into `other`, whose content is replaced.
  void move_tail(Buffer ci, std::size_t slot, Buffer other);

 private:
  bool decode_runs(Bytes ci, std::size_t rdfs_at, std::size_t shortest);
  std::size_t search_stride() const { return std::max<std::size_t>(4, count_ / 8); }
  bool stays_uniform(std::size_t record_bytes) const;
  std::size_t control_bytes_after(std::size_t slot, std::size_t removed,
                                  std::size_t record_bytes) const;
  void expand_offsets();
  void write_control_fields(Buffer ci, std::size_t old_free_at);

  std::size_t ci_bytes_ = 0;
  std::size_t count_ = 0;
  // Not zero when all records have this length, and then `offsets_` is not kept.
  std::size_t uniform_bytes_ = 0;
  std::vector<std::uint16_t> offsets_{0};
  std::size_t control_bytes_ = cidf_bytes;
  Segment segment_ = Segment::none;
  std::uint16_t update_number_ = 0;
};

}  // namespace vse::vsam
