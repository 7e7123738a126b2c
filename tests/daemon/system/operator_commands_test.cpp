#include <set>

#include "base/text.h"
#include "tests/support/shell.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

class OperatorCommands : public SystemRig {
 protected:
  void hold_three_jobs() {
    for (const char* operands : {"PAYA,H,3,A", "PAYB,H,3,Z", "OTHER,L,3,Z"}) {
      submit(fmt::format("* $$ JOB {}\n// JOB J\n/&\n* $$ EOJ\n", operands));
    }
  }
  daemon::JobNumber start_a_pause() {
    const auto number =
        submit("* $$ JOB JNM=P\n// JOB A\n// ON $CANCEL GOTO X\n// PAUSE WAIT\n/. X\n" +
               probe("SAY X") + "/&\n// JOB B\n" + probe("SAY B") + "/&\n* $$ EOJ\n");
    await_question();
    return number;
  }
};

TEST_F(OperatorCommands, EntriesAreChosenByNameNumberPrefixAndClass) {
  hold_three_jobs();
  for (const auto& [which, count] : std::map<std::string, int>{{"ALL", 3},
                                                               {"HOLD", 3},
                                                               {"FREE", 0},
                                                               {"PAYA", 1},
                                                               {"PAY*", 2},
                                                               {"*PAY", 2},
                                                               {"Z", 2},
                                                               {"PAYB,2", 1},
                                                               {"PAYB,1", 0}}) {
    EXPECT_EQ(std::ranges::count(command("d rdr," + which), '\n'), count + 1) << which;
  }
}

TEST_F(OperatorCommands, LongAndShortFormsChangeTheQueues) {
  hold_three_jobs();
  EXPECT_THAT(command("PRELEASE RDR,Z"), HasSubstr("2 ENTRIES PROCESSED"));
  EXPECT_THAT(command("H RDR,PAYB"), HasSubstr("1 ENTRY PROCESSED"));
  EXPECT_THAT(command("PHOLD RDR,PAYB"), HasSubstr("NOTHING TO HOLD"));
  command("PALTER RDR,PAYB,PRI=8,DISP=L");
  command("PDELETE RDR,PAYA");
  restart();
  EXPECT_EQ(command("PDISPLAY RDR"),
            "F1 0001 1R46I  READER QUEUE  P D C S  CARDS\n"
            "F1 0001 1R46I PAYB     00002 8 L Z        3\n"
            "F1 0001 1R46I OTHER    00003 3 K Z        3\n");
  EXPECT_THAT(command("L RDR"), HasSubstr("say which entries"));
  EXPECT_THAT(command("L RDR,PAYB 3"), HasSubstr("commas and no blanks"));
}

TEST_F(OperatorCommands, DeletingTheLastOutputRemovesTheJob) {
  run_job("");
  command("L LST,TEST");
  EXPECT_TRUE(system().spool().jobs().empty());
}

TEST_F(OperatorCommands, CancelEndsTheJobAndOnCancelApplies) {
  const auto number = start_a_pause();
  command("CANCEL BG");
  EXPECT_EQ(await_end(number).said(), (Texts{"X", "B"}));
}

TEST_F(OperatorCommands, PflushEndsTheWholeEntryAndCanHoldIt) {
  const auto number = start_a_pause();
  command("F BG,HOLD");
  EXPECT_EQ(await_end(number).said(), Texts{});
  EXPECT_EQ(job(number).state(), "held");
}

TEST_F(OperatorCommands, AStopHoldsTheJobThatWaitsForAReply) {
  const auto number = start_a_pause();
  restart();
  EXPECT_EQ(job(number).state(), "held");
}

TEST_F(OperatorCommands, AFaultyStatementAtAPauseIsAskedForAgain) {
  const auto number = start_a_pause();
  command("0 ASSGN SYS001,999");
  await_question();
  command("0");
  const RunResult ran = await_end(number);
  EXPECT_THAT(ran.log, HasSubstr("there is no device 999"));
  EXPECT_FALSE(ran.cancelled);
}

TEST_F(OperatorCommands, IdconsTakesIdcamsCommandsAsReplies) {
  const auto number = submit("// JOB CONS\n// EXEC IDCONS\n/&\n");
  for (const char* reply : {"define cluster(name(typed.at.the.console) keys(4 0) recordsize(80 80) "
                            "tracks(1 1) volumes(syswk1))",
                            "listcat -", "entries(typed.at.the.console)", "release"}) {
    await_question();
    command(std::string("0 ") + reply);
  }
  const RunResult ran = await_end(number);
  EXPECT_THAT(ran.log, HasSubstr("BG 0000 CLUSTER ------- TYPED.AT.THE.CONSOLE"));
  EXPECT_EQ(ran.max_return_code, 0);
  EXPECT_FALSE(run_job("// EXEC IDCONS\n").cancelled);
}

TEST_F(OperatorCommands, DisplaysShowDevicesAndUnits) {
  EXPECT_THAT(command("VOLUME DASD"), HasSubstr("142  3390  SYSWK2         3339 CYLINDERS"));
  EXPECT_THAT(command("LISTIO F2"), HasSubstr("F2  SYSRDR    00C  3505  PERM"));
  EXPECT_THAT(command("HELP"), HasSubstr("PRELEASE R"));
}

TEST_F(OperatorCommands, SlipsAreNamed) {
  EXPECT_THAT(command("PDISPLY RDR"), HasSubstr("did you mean PDISPLAY?"));
  EXPECT_THAT(command("7 YES"), HasSubstr("no message waits for reply 7"));
  EXPECT_THAT(command("S F9"), HasSubstr("the partitions are BG F2 F3 F4 F5"));
  EXPECT_THAT(command("CANCEL BG"), HasSubstr("no job runs in BG"));
  EXPECT_THAT(command("EXPLAIN 9Z99I"), HasSubstr("no message here has the number"));
}

TEST_F(OperatorCommands, ExplainKnowsEveryNumberInTheSource) {
  const std::string found = output_of(
      ScratchFolder(),
      "cd " VSED_SOURCE_DIR
      " && grep -rhoE '\"([014][0-9A-Z]{3}|L[0-9]{3}|IDC[0-9]{4,5})[IAD][ \"]' "
      "access channel devices jcl programs daemon | tr -d '\" '; "
      "grep -oE '\"[0-9]{2}[IAD]\"' access/labels/open_dialogue.cpp | tr -d '\"' | sed 's/^/41/'");
  const auto ids = split(trim(found), '\n');
  ASSERT_GT(ids.size(), 80);
  for (const std::string_view id : std::set(ids.begin(), ids.end())) {
    EXPECT_THAT(command(fmt::format("EXPLAIN {}", id)),
                ::testing::StartsWith(fmt::format("AR 0015 {}", id.substr(0, 4))));
  }
}

TEST_F(OperatorCommands, TextFromAJobCannotDriveATerminal) {
  const RunResult ran =
      run("// JOB A\x1B[2J\n* \x1B]0;x\x07 \xC2\x9B\n" + probe("READ") + "\x1B[31m\n/*\n/&\n");
  const std::string shown = ran.listing + ran.log + command("D ALL") + must(call("GET", "console"));
  for (const char* escape : {"\x1B", "\x07", "\xC2\x9B", "\\u001b"})
    EXPECT_THAT(shown, Not(HasSubstr(escape)));
  EXPECT_EQ(ran.said(), Texts{".[31m"});
}

}  // namespace
}  // namespace vse::test
