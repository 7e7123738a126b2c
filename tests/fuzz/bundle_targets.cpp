#include "daemon/system/transfer/file_bundle.h"
#include "tests/fuzz/target.h"

namespace vse::fuzz {
namespace {

std::vector<std::string> example_bundles() {
  return {daemon::bundle_entry({"A.C", "ONE\nTWO\n"}) + daemon::bundle_entry({"EMPTY.PROC", ""})};
}

bool read_bundled_files(const std::string& input) {
  std::size_t bytes = 0;
  const Result<> outcome =
      daemon::read_bundle(source_of(input), [&](const daemon::BundledFile& file) {
        bytes += daemon::bundle_entry(file).size();
        return Result<>{};
      });
  require(bytes <= input.size(), "the files are no larger than the body");
  return bool(outcome);
}

const bool bundle_entered = enter({"bundle", example_bundles, read_bundled_files});

}  // namespace
}  // namespace vse::fuzz
