// programs/ has channel programs, and what Hercules 3.13 answered to them.

#include <gmock/gmock.h>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "base/text.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::daemon {
namespace {

using testing::HasSubstr;

class ExcpCommand : public testing::Test {
 protected:
  // After a unit check, the residual count and most sense bytes depend on the model.
  static std::vector<std::string> essentials(const std::string& results, std::size_t sense_digits) {
    std::vector<std::string> lines;
    for (const std::string_view line : split(trim_right(results), '\n')) {
      if (line.empty()) continue;
      boost::json::object result = boost::json::parse(line).as_object();
      if (result.contains("sense")) {
        result["sense"].as_string().resize(sense_digits);
        result["residual"] = result["channel"] = nullptr;
      }
      lines.push_back(boost::json::serialize(result));
    }
    return lines;
  }

  // The numbers of the programs whose results are not Hercules'.
  std::vector<std::size_t> differences(const std::string& set, std::size_t programs) {
    const bool is_disk = set.ends_with("dasd");
    const std::string path = VSED_SOURCE_DIR "/tests/daemon/cli/images/programs/" + set;
    if (is_disk) output_of(folder, "dasdinit v.ckd 3390 TEST01 10");
    const auto ours = essentials(output_of(folder, fmt::format("vse excp {} < '{}.jsonl'",
                                                               is_disk ? "v.ckd" : "t.aws", path)),
                                 is_disk ? 4 : 2);
    const auto theirs =
        essentials(test::content_of(host_files(), path + ".expected.jsonl"), is_disk ? 4 : 2);
    EXPECT_EQ(ours.size(), programs);
    std::vector<std::size_t> numbers;
    for (std::size_t index = 0; index < programs; ++index) {
      if (ours.at(index) != theirs.at(index)) numbers.push_back(index + 1);
    }
    return numbers;
  }

  test::ShellOutcome run(const std::string& input, const std::string& options = "") {
    test::set_content(host_files(Durability::scratch), folder / "in", input);
    return run_shell(folder, "vse excp t.aws " + options + " < in");
  }

  test::ScratchFolder folder;
};

TEST_F(ExcpCommand, TheBasicProgramsAgreeWithHercules) {
  EXPECT_THAT(differences("dasd", 100), testing::IsEmpty());
  EXPECT_THAT(differences("tape", 28), testing::IsEmpty());
}

TEST_F(ExcpCommand, SeededTapeProgramsAgreeWithHercules) {
  EXPECT_THAT(differences("seeded_tape", 304), testing::IsEmpty());
}

// docs/channel.md gives the reasons, and dasd_test.cpp our answers.
TEST_F(ExcpCommand, SeededDiskProgramsDifferOnlyOnPurpose) {
  const std::vector<std::size_t> on_purpose{
      135, 158, 216, 221,  // Read Multiple leaves the head on its track
      253, 273, 376,       // data chaining works in a domain
      410, 416, 417,       // Write Data is rejected where a domain needs Write Update Data
      413, 414, 638, 639,  // the file mask holds in a domain, as the track read next shows
      566, 567,            // a short update is an incorrect length, which ends the chain
  };
  EXPECT_THAT(differences("seeded_dasd", 646), testing::UnorderedElementsAreArray(on_purpose));
}

// Only under a trace does the channel take every turn of a search.
TEST_F(ExcpCommand, ATraceChangesNoResult) {
  const std::string input =
      " < '" VSED_SOURCE_DIR "/tests/daemon/cli/images/programs/seeded_dasd.jsonl'";
  output_of(folder, "dasdinit v.ckd 3390 TEST01 10 && cp v.ckd traced.ckd");
  EXPECT_EQ(output_of(folder, "vse excp v.ckd" + input),
            output_of(folder, "vse excp traced.ckd --trace 2> trace" + input));
}

TEST_F(ExcpCommand, AnEndlessProgramIsHaltedAndTheNextRuns) {
  const auto [status, output] =
      run(R"({"ccws":[{"op":"03","flags":"60","count":1},{"op":"08","to":0}]})"
          "\r\n\r\n"
          R"({"ccws":[{"op":"E4","count":7}]})",
          "--max-commands 50 --trace");
  EXPECT_EQ(status, 0);
  EXPECT_THAT(output, HasSubstr("(TIC, 50 turns)"));
  EXPECT_THAT(output, HasSubstr(R"("halted":true)"));
  EXPECT_THAT(output, HasSubstr(R"("data":["FF348031348031"])"));
}

TEST_F(ExcpCommand, AWrongLineIsNamed) {
  for (const auto& [line, why] : {std::pair{"seek", "line 2: it is not JSON"},
                                  {R"({"ccws":[]})", "a program is"},
                                  {R"({"ccws":[{"op":"7"}]})", "CCW 0: \"op\" must be"},
                                  {R"({"ccws":[{"op":"08","to":1}]})", "from 0 to 0"},
                                  {R"({"ccws":[{"op":"02","count":65536}]})", "from 0 to 65535"},
                                  {R"({"ccws":[{"op":"02","cuont":1}]})", "\"cuont\" is none"}}) {
    const auto [status, output] = run(std::string("\n") + line);
    EXPECT_EQ(status, 2);
    EXPECT_THAT(output, HasSubstr(why));
  }
}

}  // namespace
}  // namespace vse::daemon
