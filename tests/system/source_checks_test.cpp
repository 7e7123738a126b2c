// The scripts in .ci that guard the source tree must be able to fail.
#include <gmock/gmock.h>

#include <filesystem>

#include "base/text.h"
#include "base/whole_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"

namespace vse::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class SourceChecks : public testing::Test {
 protected:
  void plant(const std::string& file, const std::string& included) {
    must(write_bytes(folder_ / file, fmt::format("#include \"{}\"\n", included)));
  }
  // Empty if the check passes.
  std::string refusal_by(const std::string& command) {
    const ShellOutcome outcome = run_shell(folder_, "'" VSED_SOURCE_DIR "'/.ci/" + command);
    EXPECT_EQ(outcome.status, outcome.output.empty() ? 0 : 1) << outcome.output;
    return outcome.output;
  }
  std::string include_refusal() { return refusal_by("check-includes \"$PWD\""); }
  std::string try_refusal(const std::string& code) {
    must(write_bytes(folder_ / "a.cpp", "Result<> run() {\n" + code + "\n}\n"));
    return refusal_by("check-try a.cpp");
  }

  ScratchFolder folder_;
};

TEST_F(SourceChecks, ACycleAmongDeepFoldersIsRefused) {
  plant("access/vsam/a/x.h", "access/vsam/b/deeper/y.h");
  plant("access/vsam/b/y.h", "access/vsam/c/z.h");
  EXPECT_EQ(include_refusal(), "");
  plant("access/vsam/c/other.cpp", "access/vsam/a/w.h");
  EXPECT_THAT(include_refusal(),
              AllOf(HasSubstr("include each other"), HasSubstr("access/vsam/c/other.cpp:1")));
}

TEST_F(SourceChecks, AFolderAndItsSubfolderMayNotIncludeEachOther) {
  plant("programs/sort/sort.cpp", "programs/sort/plan/plan.h");
  EXPECT_EQ(include_refusal(), "");
  plant("programs/sort/plan/plan.cpp", "programs/sort/input.h");
  EXPECT_THAT(include_refusal(), HasSubstr("include each other"));
}

TEST_F(SourceChecks, ALayerMayNotIncludeOneAboveIt) {
  plant("jcl/step/step.h", "programs/sort/sort.h");
  EXPECT_THAT(include_refusal(), HasSubstr("jcl may include only"));
}

TEST_F(SourceChecks, TryInsideABracedInitializerIsRefused) {
  for (const char* code :
       {"return Pair{name, TRY(open())};", "use({.a = name,\n .b = f(TRY(open()))});",
        "Pair pair = {\n  name,\n  TRY(open()),\n};"})
    EXPECT_THAT(try_refusal(code), HasSubstr("TRY inside braces")) << code;
  for (const char* code : {"if (a) {\n  TRY(open());\n}", "Pair pair{[&] { TRY(open()); }};",
                           "TRY(open({1, 2}));", "say(\"{\", '{', R\"({)\", TRY(open()));  // {"})
    EXPECT_EQ(try_refusal(code), "") << code;
}

TEST(ArchitecturePage, NamesOnlyFilesThatExist) {
  const std::string page = must(read_bytes(VSED_SOURCE_DIR "/docs/architecture.md"));
  std::size_t path_count = 0;
  for (const auto& piece : split(page, '`')) {
    const std::string path(piece);
    if (path.find('/') == std::string::npos || path.find_first_of(" \n") != std::string::npos)
      continue;
    ++path_count;
    EXPECT_TRUE(std::filesystem::exists(VSED_SOURCE_DIR "/" + path)) << path;
  }
  EXPECT_GT(path_count, 30U);
}

}  // namespace
}  // namespace vse::test
