#pragma once

#include "access/liocs/sequential_file.h"
#include "tests/programs/idcams/idcams_rig.h"

namespace vse::test {

// Its files are on SYSWK2, 300 tracks each.
class SortTest : public IdcamsTest {
 protected:
  void label(const std::string& filename, std::uint32_t place, std::uint32_t tracks = 300) {
    rig->labels.add(access::DiskLabel{
        .filename = filename,
        .file_id = filename,
        .expiry = access::RetentionDays{0},
        .extents = {
            {.unit = IoRig::disk_unit(2), .first_track = 15 + 300 * place, .tracks = tracks}}});
  }

  // SORTIN1 has `number` 1.
  void write_input(std::uint32_t number, const Records& records, access::RecordFormat format) {
    const std::string filename = fmt::format("SORTIN{}", number);
    label(filename, number);
    const auto file =
        must(open_disk_file(rig->task(), {filename, access::FileUse::output, format}));
    for (const std::string& record : records) must(file->put(bytes_of(record)));
    must(file->close());
  }

  Records sorted(const std::string& cards) {
    label("SORTOUT", 0);
    listing = run("SORT", cards);
    const auto file = must(access::open_disk_file(rig->task(), {"SORTOUT"}));
    Records records;
    while (const auto record = must(file->get())) records.emplace_back(chars_of(*record));
    return records;
  }

  std::string listing;
};

}  // namespace vse::test
