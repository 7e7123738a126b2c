#include "access/liocs/sequential_file.h"
#include "daemon/system/images/standalone_device.h"
#include "devices/tape/tape_drive.h"
#include "tests/fuzz/target.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tape_formats.h"

namespace vse::fuzz {
namespace {

using daemon::StandaloneDevice;
using devices::Reel;
using devices::TapeMode;
using test::must;

// A small archive can hold gigabytes.
constexpr std::size_t tape_items_max = 2000;

access::Dtfmt tape_dtf(access::FileUse use, access::RecordFormat format = {}) {
  return {
      .use = use, .format = format, .unit = StandaloneDevice::unit, .label = access::TapeLabel{}};
}

std::shared_ptr<channel::Device> drive_with(std::unique_ptr<Reel> reel) {
  auto drive = std::make_shared<devices::TapeDrive>();
  drive->stack(std::move(reel));
  return drive;
}

test::Blocks labelled_blocks() {
  test::MemoryFiles files;
  StandaloneDevice tape(drive_with(must(Reel::open(files, "tape", TapeMode::write))));
  const auto file =
      must(open_tape_file(tape.task(), tape_dtf(access::FileUse::output,
                                                {access::RecordForm::spanned_blocked, 0, 60})));
  for (const std::size_t length : {5, 130, 0, 20}) must(file->put(ByteVector(length, 0xC1)));
  must(file->close());
  return test::read_tape(files, "tape");
}

Result<> read_labelled_records(FileSystem& files) {
  StandaloneDevice tape(drive_with(TRY(Reel::open(files, "tape", TapeMode::read))));
  const auto file = TRY(open_tape_file(tape.task(), tape_dtf(access::FileUse::input)));
  for (std::size_t count = 0; count < tape_items_max && TRY(file->get());) ++count;
  return file->close();
}

Result<> read_both_ways(Reel& reel) {
  std::vector<std::size_t> hashes;
  const std::hash<std::string_view> hash;
  Result<> outcome;
  while (hashes.size() < tape_items_max) {
    const auto item = reel.read_forward();
    if (!item) outcome = item.error();
    if (!item || item->kind == devices::TapeItem::Kind::nothing) break;
    hashes.push_back(hash(chars_of(item->block)));
  }
  for (; !hashes.empty(); hashes.pop_back()) {
    require(hash(chars_of(must(reel.read_backward()).block)) == hashes.back(),
            "what was read forward is the same backward");
  }
  return outcome;
}

bool read_tape_image(const std::string& input) {
  test::MemoryFiles files;
  test::set_content(files, "tape", input);
  const bool has_records = static_cast<bool>(read_labelled_records(files));
  const auto reel = Reel::open(files, "tape", TapeMode::write);
  const Result<> read = reel ? read_both_ways(**reel) : reel.error();
  if (read) return has_records;
  const auto [fault, detail, code] = read.error();
  require(fault != Fault::damaged || detail.find("offset") != std::string::npos,
          "damage is named with its offset: " + detail);
  if (const auto again = Reel::open(files, "tape", TapeMode::write)) {
    require(!(*again)->write_tape_mark(), "a damaged tape is not written to");
  }
  require(test::content_of(files, "tape") == input, "a damaged tape is not changed");
  return false;
}

bool enter_tape(const std::string& name,
                std::vector<std::string> (*images_of)(const test::Blocks&)) {
  return enter({name, [=] { return images_of(labelled_blocks()); }, read_tape_image});
}

using Images = std::vector<std::string>;
using test::chunked_aws;

const std::array tapes_entered{
    enter_tape("aws",
               [](const test::Blocks& blocks) {
                 return Images{chunked_aws(blocks, 4096), chunked_aws(blocks, 25)};
               }),
    enter_tape("het",
               [](const test::Blocks& blocks) {
                 return Images{chunked_aws(blocks, 25, test::Packing::zlib),
                               chunked_aws(blocks, 4096, test::Packing::bzip2)};
               }),
    enter_tape("faketape",
               [](const test::Blocks& blocks) { return Images{test::faketape_of(blocks)}; }),
    enter_tape("gzip",
               [](const test::Blocks& blocks) {
                 return Images{test::gzipped(chunked_aws(blocks, 4096))};
               }),
    enter_tape("zip",
               [](const test::Blocks& blocks) {
                 return Images{test::zipped({{"tape.aws", chunked_aws(blocks, 4096)}})};
               }),
};

}  // namespace
}  // namespace vse::fuzz
