#pragma once

#include "access/record_map/layout.h"
#include "programs/native/cobol/character_set.h"
#include "programs/native/cobol/file_description.h"

namespace vse::cobol {

// Converts records between a file's EBCDIC and the program's characters, field by field.
class RecordConverter {
 public:
  struct Map {
    std::shared_ptr<const maps::Layout> layout;  // may be null
    // Another file's map is used only for bytes that the program does not describe.
    bool is_own = false;
  };
  RecordConverter(const native::CharacterSet& characters, const FileDescription& file, Map map);

  // `to` is as long as `from`. The Error names the fields that disagree.
  Result<> to_program(Bytes from, Buffer to);
  Result<> to_file(Bytes from, std::size_t layout, Buffer to);
  Result<> key_to_file(Bytes from, std::size_t offset, Buffer to) const;
  // A Coding for each byte; empty if they differ from record to record.
  ByteVector fixed_codings(std::size_t layout, std::size_t offset, std::size_t length) const;

 private:
  enum class Direction { to_program, to_file };

  bool varies() const { return map_.layout && !map_.layout->is_uniform(); }
  Codings combined(const Codings& program, std::span<const maps::Instance> instances) const;
  Result<> convert(const Codings& codings, Direction direction, std::size_t offset, Bytes from,
                   Buffer to) const;
  Result<> convert_by_walking(Bytes ebcdic, std::size_t layout, Direction direction, Bytes from,
                              Buffer to);

  const native::CharacterSet& characters_;
  const FileDescription& file_;
  Map map_;
  // For each of the file's layouts. Where the map varies, they hold for its first record type.
  std::vector<Codings> plans_;
  std::vector<maps::Instance> instances_;
  ByteVector draft_;
};

}  // namespace vse::cobol
