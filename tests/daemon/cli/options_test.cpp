#include <gmock/gmock.h>

#include "daemon/cli/options/command_line.h"
#include "tests/support/shell.h"

namespace vse::test {
namespace {

TEST(Options, EachFaultIsNamedAndEndsWithStatusTwo) {
  const ScratchFolder folder;
  const std::map<std::string, std::string> messages{
      {"vse run a --max-rc 4096", "--max-rc takes a number from 0 to 4095, not '4096'"},
      {"vse run a --max-rc=-1", "not '-1'"},
      {"vse run a --max-rc 1x", "not '1x'"},
      {"vse run a --max-rc 1 --max-rc 2", "--max-rc may be given only once"},
      {"vse run a --clock 1 --clock 2", "--clock may be given only once"},
      {"vse run a --max-rc", "'--max-rc' is missing"},
      {"vse run a --max 1", "there is no option --max"},
      {"vse run a --trce", "did you mean --trace?"},
      {"vse run --DECK a", "there is no option --DECK"},
      {"vse run a --json=1", "does not take any arguments"},
      {"vse run", "DECK is missing"},
      {"vse put a", "FILE-ID is missing"},
      {"vse output a b", "'b' is one operand too many"},
      {"vse get a --as xml", "--as takes text, fixed, rdw, csv or jsonl, not 'xml'"},
      {"vse compile a.c", "--into LIB.SUBLIB is missing"},
      {"vsed --reader-port 65536", "from 0 to 65535"},
      {"vsed --log-level loud", "--log-level takes debug, info"}};
  for (const auto& [command, message] : messages) {
    const ShellOutcome outcome = run_shell(folder, command);
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_THAT(outcome.output, ::testing::HasSubstr(message)) << command;
  }
}

TEST(Options, ValuesDefaultsAndOperandsReachTheCommand) {
  const daemon::Command command{
      .operands = "FIRST [REST...]",
      .options = {daemon::number_option("given", "N", "", {.otherwise = 1}),
                  daemon::number_option("absent", "N", "", {.otherwise = 2}),
                  {"switch", "", ""},
                  {"many", "TEXT", "", true}}};
  daemon::Invocation invocation{daemon::host_terminal()};
  ASSERT_TRUE(parse_arguments(
      command,
      {"-", "--given=007", "--switch", "b", "--switch", "--many=-x", "--many", "", "--", "--c"},
      invocation));
  EXPECT_EQ(invocation.operands, (daemon::Arguments{"-", "b", "--c"}));
  EXPECT_EQ(invocation.values("many"), (daemon::Arguments{"-x", ""}));
  EXPECT_EQ(invocation.number("given"), 7);
  EXPECT_EQ(invocation.number("absent"), 2);
  EXPECT_TRUE(invocation.has("switch") && !invocation.has("absent"));
}

TEST(Options, HelpAndTheManualStateRangesAndDefaults) {
  const ScratchFolder folder;
  for (const char* command : {"vse submit --help", "vse submit -h --max-rc x", "vse manual"})
    EXPECT_THAT(output_of(folder, command), ::testing::HasSubstr("(0 to 4095; default: 4)"));
}

}  // namespace
}  // namespace vse::test
