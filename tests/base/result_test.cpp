#include "base/result.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "base/temporary_folder.h"
#include "base/whole_files.h"
#include "tests/support/results.h"

namespace vse {
namespace {

enum class DiskTrouble { full = 8 };
enum class TapeTrouble { unloaded, worn = 8 };

TEST(Errors, EqualNumbersOfTwoTypesAreDifferentConditions) {
  const Error error = fail(Fault::host_io, DiskTrouble::full, "the tape is {}", "worn");
  EXPECT_EQ(error.detail, "the tape is worn");
  EXPECT_TRUE(error.condition.is(DiskTrouble::full));
  EXPECT_FALSE(error.condition.is(TapeTrouble::worn));
  EXPECT_FALSE(fail(Fault::host_io, "no condition").condition.is(TapeTrouble::unloaded));
}

TEST(Errors, TryPassesTheConditionOn) {
  const auto inner = []() -> Result<int> { return Error{Fault::damaged, "", TapeTrouble::worn}; };
  const auto outer = [&]() -> Result<std::string> { return std::to_string(TRY(inner())); };
  EXPECT_EQ(outer().error().condition.as<TapeTrouble>(), TapeTrouble::worn);
}

TEST(TemporaryFolders, OneGoesWithItsLastOwnerUnlessItIsReleased) {
  std::string path;
  {
    std::optional first = test::must(TemporaryFolder::make("vsed-test"));
    const TemporaryFolder second = std::move(*first);
    first.reset();
    path = second.path();
    EXPECT_TRUE(std::filesystem::is_directory(path));
    test::must(write_bytes(second / "inner/file", "text"));
  }
  EXPECT_FALSE(std::filesystem::exists(path));
  EXPECT_TRUE(std::filesystem::remove(test::must(TemporaryFolder::make("vsed-test")).release()));
}

}  // namespace
}  // namespace vse
