#include <csignal>
#include <random>

#include "base/code_page.h"
#include "daemon/replay/compare/alignment.h"
#include "tests/daemon/replay/case_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using Replay = CaseRig;

TEST_F(Replay, ADeckThatACaseNamesInASubfolderIsNoCaseOfItsOwn) {
  write("case/replay.yaml", "setup: setup/first.jcl\n");
  write("case/setup/first.jcl", "// JOB FIRST\n/&\n");
  write("case/a.jcl", "// JOB A\n/&\n");
  EXPECT_THAT(ok("vse replay case --record"), HasSubstr("1 case: 1 recorded"));
}

TEST_F(Replay, TheExampleIsGreenTwiceAndOneChangedAmountNamesRecordAndField) {
  ok("cp -r '" + example + "' night && find night -type f | sort | xargs sha256sum > before");
  const std::string first = ok("vse replay night 2>/dev/null");
  EXPECT_THAT(first, HasSubstr("1 case: 1 passed"));
  EXPECT_EQ(ok("vse replay night 2>/dev/null"), first);
  ok("vse replay night --record && find night -type f | sort | xargs sha256sum | cmp - before");

  std::string tape = content_of(host_files(), folder_ / "night/daily.aws");
  write("night/daily.aws", tape.replace(tape.find(ebcdic("89.55")), 5, ebcdic("98.55")));
  EXPECT_THAT(
      fails("vse replay night"),
      HasSubstr("job POST, step 2 ACCTPOST: file BANK.ACCOUNTS: record with key ID='100023' "
                "differs\n    BALANCE: expected 387.20, got 396.20\n"));
}

TEST_F(Replay, ACaseWithNothingRecordedFails) {
  write("one/a.jcl", "// JOB A\n// EXEC IEFBR14\n/&\n");
  EXPECT_THAT(fails("vse replay one"), HasSubstr("nothing is recorded"));
  EXPECT_THAT(fails("mkdir one/expected && vse replay one"), HasSubstr("nothing is recorded"));
  ok("vse replay one --record && vse replay one");
  EXPECT_THAT(fails("rm one/expected/listings/A.txt && vse replay one"),
              HasSubstr("job A: listing is not in expected/"));
  EXPECT_THAT(refused("rm one/a.jcl && vse replay one"), HasSubstr("has no deck"));
  EXPECT_THAT(refused("mkdir none && vse replay none"), HasSubstr("holds no case"));
}

TEST_F(Replay, OneInsertIsOneDifferenceAndMasksHideFieldsAndLines) {
  write("c/item.cpy", item_copybook);
  write("c/replay.yaml",
        "files:\n  t.keyed: {copybook: item.cpy, mask: [STAMP]}\nmask_lines: PROCESSED WAS\n");
  write("c/a.jcl", load_job("A00100100MON\nA00300300MON\nA00400400MON\n"));
  ok("vse replay c --record");
  EXPECT_THAT(ok("cat c/expected/files/T.KEYED.jsonl"),
              HasSubstr(R"({"ITEM-ID":"A003","AMOUNT":3.00,"STAMP":"MON"})"));
  write("c/a.jcl", load_job("A00100100TUE\nA00200200TUE\nA00300300TUE\nA00400400TUE\n"));
  EXPECT_THAT(fails("vse replay c"), AllOf(HasSubstr("(1 difference)"),
                                           HasSubstr("record with key ITEM-ID='A002' is new")));
  write("c/a.jcl", load_job("A00100100WED\nA00400400WED\n"));
  EXPECT_THAT(fails("vse replay c"),
              AllOf(HasSubstr("(1 difference)"), HasSubstr("ITEM-ID='A003' is missing")));
  EXPECT_THAT(refused("sed -i s/STAMP/STUMP/ c/replay.yaml && vse replay c"), HasSubstr("STUMP"));
}

TEST_F(Replay, CodesPunchedCardsAndTapesAreComparedWithoutAnySettings) {
  const auto job = [](const std::string& card, int code) {
    return fmt::format(
        "// JOB T\n{}// EXEC IDCAMS\n SET MAXCC={}\n/*\n// EXEC DITTO\n$$DITTO CC\n{}/*\n$$DITTO "
        "EOJ\n/*\n/&\n",
        to_tape("'T.OUT'", "FIRST\n" + card + "LAST\n"), code, card);
  };
  write("c/job", job("PAY 100 \\ |\n", 0));
  ok("vse replay c --record && sed -i 's/$/\\r/' c/expected/results.txt c/expected/*/* && vse "
     "replay c");
  write("c/job", job("PAY 700 \\ |\n", 4));
  EXPECT_THAT(
      fails("vse replay c"),
      AllOf(HasSubstr("step 2 IDCAMS: result differs\n    result: expected return code 0, got "
                      "return code 4"),
            HasSubstr(
                "step 1 IDCAMS: file T.OUT: record 2 differs\n    column 5: expected '1', got '7'"),
            HasSubstr("file SYSPCH: record 1 differs"), HasSubstr("step 2 IDCAMS: listing: line")));
  write("c/job", "// JOB T\n/&\n");
  EXPECT_THAT(fails("vse replay c"),
              HasSubstr("expected/files/T.OUT.records has nothing to match"));
  EXPECT_EQ(ok("vse replay c --record >/dev/null 2>&1 && ls c/expected/files"), "");
}

TEST_F(Replay, NumberedRenamedOddlyNamedAndUnlabelledFilesAreRecorded) {
  write("c/a.jcl", R"(// JOB K
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// DLBL D,'../A B',0
// EXTENT SYS001,SYSWK2,1,0,30,2
// ASSGN SYS001,142
// ASSGN SYS005,181
// EXEC IDCAMS
 DEFINE CLUSTER (NAME(K.OLD) NUMBERED RECORDSIZE(80 80) TRACKS(1 1))
 REPRO INFILE(SYSIPT) OUTDATASET(K.OLD)
ONE
TWO
/*EOF
 REPRO INDATASET(K.OLD) OUTFILE(D ENV(RECFM(VARBLK) BLKSZ(800)))
 REPRO INDATASET(K.OLD) OUTFILE(T ENV(RECFM(FIXBLK) RECSZ(80) -
    BLKSZ(800) NOLABEL PDEV(2400)))
 ALTER K.OLD NEWNAME(K.NEW)
/*
/&
)");
  ok("vse replay c --record && vse replay c");
  EXPECT_EQ(ok("cd c/expected/files && grep TWO * | sed 's/ *|$//' | LC_ALL=C sort"),
            "%2E.%2FA%20B.records:|TWO\nK.NEW.records:2|TWO\nSCRATCH-1.AWS.records:|TWO\n");
}

TEST_F(Replay, FilesUnloadedElsewhereAreComparedAndNeverRecordedOver) {
  write("c/a.jcl", load_job("A00100100\nA00200200\n"));
  const std::string unload = ebcdic("A00100100", 80) + ebcdic("A00200200", 80);
  write("c/expected/files/T.KEYED.bin", unload);
  ok("vse replay c");
  write("c/a.jcl", load_job("A00100100\nA00200900\n"));
  EXPECT_THAT(fails("vse replay c --record"), HasSubstr("record with key 'A002' differs"));
  EXPECT_EQ(ok("ls c/expected/files && cat c/expected/files/*"), "T.KEYED.bin\n" + unload);
  ok("rm c/expected/files/*");
  make_tape("c/expected/files/T.KEYED.aws", "'UNLOAD'", "A00100100\nA00200900\n");
  ok("vse replay c");
}

TEST_F(Replay, TheShardsOfARunAddUpToTheWhole) {
  for (const char* name : {"a", "b/1", "b/2", "b/3", "c", "d", "e"})
    write(fmt::format("all/{}/j.jcl", name), "// JOB J\n/&\n");
  ok("vse replay all --record && echo '// JOB OTHER' > all/d/j.jcl");
  const std::string cases = " 2>/dev/null | grep -E '^(passed|FAILED)' | sort";
  const std::string whole = ok("vse replay all" + cases);
  EXPECT_EQ(std::ranges::count(whole, '\n'), 7);
  for (const int count : {2, 3, 9})
    EXPECT_EQ(ok(fmt::format("for k in $(seq {0}); do vse replay all --shard $k/{0}; done{1}",
                             count, cases)),
              whole);
  EXPECT_THAT(ok("vse replay all --filter 'b/*'"), HasSubstr("3 cases: 3 passed"));
  EXPECT_THAT(refused("vse replay all --filter nope"), HasSubstr("--filter"));
  EXPECT_THAT(refused("vse replay all --shard 3/2"), HasSubstr("K/N"));
}

TEST_F(Replay, AnOriginalSystemIsUnchangedAndAKeptOneCanBeOpened) {
  write("load.jcl", load_job("A001 OLD\n"));
  write("c/add.jcl",
        "// JOB ADD\n// DLBL K,'T.KEYED',,VSAM,CAT=VSESPUC\n// EXEC IDCAMS\n REPRO INFILE(SYSIPT) "
        "OUTFILE(K)\nA002 NEW\n/*\n/&\n");
  ok("vse init sys && vse run --system sys load.jcl");
  write("sys/rules", "  - {cluster: T.KEYED, owner: vsam, options: {database: mirror.db}}\n");
  const std::string state = "find sys -type f -printf '%p %s %T@\\n' | sort";
  const std::string before = ok("sed -i '/^redirect:/r sys/rules' sys/vse.yaml && " + state);
  const std::string kept =
      ok("TMPDIR=$PWD vse replay c --system sys --record --keep 2>&1 | sed -n 's/.*kept: //p'");
  EXPECT_EQ(ok("vse get T.KEYED " + kept), "A001 OLD\nA002 NEW\n");
  EXPECT_EQ(ok(state), before);
  EXPECT_THAT(refused("sed -i 's/owner: vsam/owner: redirector, handler: postgresql/; "
                      "s/mirror.db/dbname=live/' sys/vse.yaml && vse replay c --system sys"),
              HasSubstr("PostgreSQL owns the records of T.KEYED"));
}

TEST_F(Replay, RecordsThatSqliteOwnsAreChangedOnlyInACopy) {
  write("item.cpy", item_copybook);
  write("load.jcl", load_job("A00100100\n"));
  write("c/add.jcl",
        "// JOB ADD\n// DLBL K,'T.KEYED',,VSAM,CAT=VSESPUC\n// EXEC IDCAMS\n REPRO INFILE(SYSIPT) "
        "OUTFILE(K)\nA00200200\n/*\n/&\n");
  ok("vse init sys && vse map --system sys T.KEYED item.cpy && sed -i \"/^redirect:/a - {cluster: "
     "T.KEYED, owner: redirector, options: {database: $PWD/own.db}}\" sys/vse.yaml && "
     "vse run --system sys load.jcl && sha256sum own.db* > before");
  ok("vse replay c --system sys --record && vse replay c --system sys && sha256sum own.db* | cmp - "
     "before");
  EXPECT_EQ(ok("grep -o 'A00[0-9]' c/expected/files/T.KEYED.jsonl"), "A001\nA002\n");
}

TEST_F(Replay, ACapturedStreamReplaysFromItsStartingState) {
  write("load.jcl", load_job("A001 BEFORE THE CAPTURE\n"));
  make_tape("day.aws", "'DAY'", "A003 FROM THE TAPE\n");
  write("more.txt", "A002 FROM VSE PUT\n");
  write("post.jcl",
        "// JOB POST\n// PAUSE WHICH DAY?\n// ASSGN SYS004,181\n// TLBL IN,'&DAY'\n"
        "// DLBL K,'T.KEYED',,VSAM,CAT=VSESPUC\n// EXEC IDCAMS\n REPRO INFILE(IN ENV(PDEV(2400))) "
        "OUTFILE(K)\n/*\n/&\n");
  ok("vse init sys && vse run --system sys load.jcl");
  Child daemon(folder_,
               "vsed --system sys --capture case --reader-port 0 --console-port 0 2>/dev/null");
  ASSERT_THAT(daemon.io().read_line(), HasSubstr("ready"));
  const std::string asked = "until vse command REPLYID | grep -q {}; do sleep 0.05; done";
  sh("vse put more.txt T.KEYED && vse submit post.jcl && " +
     fmt::format(fmt::runtime(asked), "PAUSE") + " && vse command '0 // SETPARM DAY=DAY' && " +
     fmt::format(fmt::runtime(asked), "COMMUNICATIONS") + " && vse command 0 && " +
     fmt::format(fmt::runtime(asked), "INTERV") +
     " && vse mount 181 day.aws && vse command '0 NEWTAP' && vse output POST --wait");
  EXPECT_THAT(refused("vse replay case --system sys"), HasSubstr("is in use"));
  ASSERT_EQ(daemon.stop(SIGTERM), 0);
  EXPECT_THAT(ok("rm -r sys day.aws more.txt && vse replay case --record && vse replay case"),
              Not(HasSubstr("note:")));
  EXPECT_EQ(ok("sed 's/ *|$//' case/expected/files/T.KEYED.records"),
            "|A001 BEFORE THE CAPTURE\n|A002 FROM VSE PUT\n|A003 FROM THE TAPE\n");
}

std::size_t common_length(const std::vector<std::string_view>& left,
                          const std::vector<std::string_view>& right) {
  std::vector<std::vector<std::size_t>> best(left.size() + 1,
                                             std::vector<std::size_t>(right.size() + 1));
  for (std::size_t row = 0; row < left.size(); ++row) {
    for (std::size_t at = 0; at < right.size(); ++at)
      best[row + 1][at + 1] = left[row] == right[at]
                                  ? best[row][at] + 1
                                  : std::max(best[row][at + 1], best[row + 1][at]);
  }
  return best.back().back();
}

TEST(Alignment, WhatItPairsIsALongestCommonSubsequence) {
  std::mt19937 random(8);
  for (int round = 0; round < 2000; ++round) {
    std::array<std::vector<std::string_view>, 2> sides;
    for (auto& side : sides) {
      for (auto count = random() % 12; count > 0; --count)
        side.push_back(std::string_view("ABC").substr(random() % 3, 1));
    }
    auto paired = sides;
    for (const daemon::Mismatch& each : daemon::mismatches(sides[0], sides[1])) {
      if (each.expected) paired[0].at(*each.expected) = "";
      if (each.actual) paired[1].at(*each.actual) = "";
    }
    for (auto& side : paired) std::erase(side, "");
    ASSERT_EQ(paired[0], paired[1]) << "round " << round;
    ASSERT_EQ(paired[0].size(), common_length(sides[0], sides[1])) << "round " << round;
  }
}

TEST(Alignment, ThousandsOfInsertsAreStillOneDifferenceEach) {
  std::vector<std::string> texts(9000);
  std::vector<std::string_view> all;
  std::vector<std::string_view> some;
  for (std::size_t number = 0; number < texts.size(); ++number) {
    all.emplace_back(texts[number] = std::to_string(number));
    if (number % 3 != 0) some.push_back(all.back());
  }
  EXPECT_EQ(daemon::mismatches(some, all).size(), 3000);
}

}  // namespace
}  // namespace vse::test
