#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "access/liocs/common/record_format.h"
#include "access/liocs/sequential_file.h"
#include "access/vtoc/vtoc.h"
#include "tests/support/io_rig.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::access {

using test::Blocks;
using test::IoRig;
using test::must;
using test::refusal;
using testing::HasSubstr;
using testing::StartsWith;

constexpr RecordFormat cards_in_tens{RecordForm::fixed_blocked, 80, 800};

inline Blocks numbered(std::size_t count, std::size_t length = 80) {
  Blocks records;
  for (std::size_t i = 0; i < count; ++i) records.push_back(fmt::format("{:0{}}", i, length));
  return records;
}

inline Result<> put_all(RecordFile& file, const Blocks& records) {
  for (const std::string& record : records) TRY(file.put(bytes_of(record)));
  return {};
}

inline Result<> write_all(Result<std::unique_ptr<RecordFile>> opened, const Blocks& records) {
  const auto file = TRY(std::move(opened));
  TRY(put_all(*file, records));
  return file->close();
}

inline Result<Blocks> read_all(Result<std::unique_ptr<RecordFile>> opened) {
  const auto file = TRY(std::move(opened));
  Blocks records;
  while (const auto record = TRY(file->get())) records.emplace_back(chars_of(*record));
  TRY(file->close());
  return records;
}

inline std::string next_record(RecordFile& file) {
  const auto record = must(file.get());
  return record ? std::string(chars_of(*record)) : "end of file";
}

inline ExtentInformation extent(std::uint32_t first, std::uint32_t tracks, unsigned disk = 0) {
  return {.unit = IoRig::disk_unit(disk), .first_track = first, .tracks = tracks};
}

inline DiskLabel dlbl(std::string file_id, std::vector<ExtentInformation> extents) {
  return {.filename = "FILE", .file_id = std::move(file_id), .extents = std::move(extents)};
}

// Two disks and two tape drives, in memory.
class SequentialTest : public testing::Test {
 protected:
  auto open(const DiskLabel& label, FileUse use = FileUse::input, RecordFormat format = {}) {
    return open_disk_file(rig.task(), {"FILE", use, format, std::nullopt, label});
  }
  Result<> write(const DiskLabel& label, const Blocks& records,
                 RecordFormat format = cards_in_tens) {
    return write_all(open(label, FileUse::output, format), records);
  }
  std::vector<FileLabel> files_on(unsigned disk = 0) {
    const Volume volume = must(read_volume(rig.task(), IoRig::disk_unit(disk)));
    return must(Vtoc::open(rig.task(), volume)).files();
  }

  test::MemoryFiles files;
  IoRig rig{files, {{"WORK01"}, {"WORK02"}}};
};

}  // namespace vse::access
