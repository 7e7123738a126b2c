#pragma once

#include "access/record_map/record_map.h"
#include "programs/native/cobol/file_description.h"

namespace vse::cobol {

// What layouts say about each byte of a record, while they are being compared.
class ByteMarks {
 public:
  struct Mark {
    Coding coding = Coding::unknown;
    const maps::Field* field = nullptr;
    const maps::Field* opponent = nullptr;  // none: the dispute is about the field's place
    std::uint32_t packed_byte = 0;  // from 1, if all that describe it agree on a packed field
  };

  explicit ByteMarks(std::size_t length) : marks_(length) {}

  std::size_t size() const { return marks_.size(); }
  const Mark& operator[](std::size_t offset) const { return marks_[offset]; }
  Mark& operator[](std::size_t offset) { return marks_[offset]; }

  // One occurrence of an elementary field. A text FILLER says nothing.
  void add(const maps::Field& field, std::size_t offset);
  void add(std::size_t offset, const Mark& mark);
  // Takes what `other` says about the bytes that are still unknown.
  void fill_from(const ByteMarks& other);
  // Disputed ones count.
  bool has_raw_bytes(std::size_t first = 0, std::size_t end = SIZE_MAX) const;
  Codings runs() const;
  // With a run for each packed field.
  Codings runs_by_field() const;

 private:
  bool starts_packed_field(std::size_t offset) const;

  std::vector<Mark> marks_;
};

}  // namespace vse::cobol
