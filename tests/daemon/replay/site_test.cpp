#include "tests/daemon/replay/case_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using Site = CaseRig;

TEST_F(Site, TapesAreMountedBySerialByFileIdAndFromAnEarlierJob) {
  make_tape("vault/x.aws", "'HOURS',0,T00412", "BY SERIAL\n");
  make_tape("all/c/tapes/y.aws", "'RATES'", "BY FILE-ID\n");
  write("all/site.yaml", "tapes: {T00412: ../vault/x.aws}\ndevices: {280: tape}\n");
  write("all/c/1.jcl", "// JOB ONE\n// MTC REW,280\n" + print_tape("'HOURS',,T00412", "280") +
                           print_tape("'RATES'") + "// MTC RUN,181\n" +
                           to_tape("'PASSED.ON',30", "FROM JOB ONE\n") + "/&\n");
  write("all/c/2.jcl", "// JOB TWO\n" + to_tape("'SECOND',30", "OWN TAPE\n") +
                           print_tape("'PASSED.ON'", "182") + print_tape("'RATES'", "183") +
                           "/&\n");
  const std::string sums = "sha256sum vault/x.aws all/c/tapes/y.aws";
  const std::string before = ok(sums);
  EXPECT_THAT(ok("vse replay all --record"), Not(HasSubstr("note:")));
  EXPECT_THAT(ok("cat all/c/expected/listings/ONE.txt"),
              AllOf(HasSubstr("BY SERIAL"), HasSubstr("BY FILE-ID")));
  EXPECT_THAT(ok("cat all/c/expected/listings/TWO.txt"),
              AllOf(HasSubstr("FROM JOB ONE"), HasSubstr("BY FILE-ID")));
  EXPECT_EQ(ok("ls all/c/expected/files"), "PASSED.ON.records\nSECOND.records\n");
  EXPECT_EQ(ok(sums), before);
  ok("vse replay all/c");
}

TEST_F(Site, LaterVolumesFollowByTheirLabelsOrAsListed) {
  write("c/a.jcl", "// JOB A\n" + print_tape("'BIG'") + "/&\n");
  for (const int volume : {1, 2}) {
    const auto label = [&](const char* name, int blocks) {
      return ebcdic(fmt::format("{}{:17}VOL001{:04}0001       26001 260010{:06}", name, "BIG",
                                volume, blocks),
                    80);
    };
    write_tape(host_files(), folder_ / fmt::format("c/{}.aws", 3 - volume),
               {ebcdic(fmt::format("VOL1VOL00{}", volume), 80), label("HDR1", 0), tape_mark,
                ebcdic(fmt::format("PART {}", volume), 80), tape_mark,
                label(volume == 1 ? "EOV1" : "EOF1", 1), tape_mark, tape_mark});
  }
  EXPECT_EQ(ok("vse replay c --record >/dev/null 2>&1 && grep PART c/expected/listings/A.txt"),
            "PART 1\nPART 2\n");
  ok("echo 'mounts: {181: [2.aws, 1.aws]}' > c/replay.yaml && vse replay c");
  fails("echo 'mounts: {181: 2.aws}' > c/replay.yaml && rm c/1.aws && vse replay c");
}

TEST_F(Site, ADeckOfAnotherSiteRunsUnchangedWithItsStandInsShown) {
  write("members/labels.proc", "// DLBL MASTER,'PAY.MASTER',,VSAM,CAT=PAYCAT\n");
  write("master.txt", "0001 ADA\n0002 BEN\n");
  write("tax.txt", "0001 TAX\n");
  write("site.yaml", R"(
volumes: {PAY001: {address: 181, type: 3350}}
devices: {01E: printer}
catalogs: {PAY.CATALOG: {label: PAYCAT, volumes: [PAY001]}}
libraries: {PAYLIB.PROD: members}
replies: [PAUSE=// SETPARM DAY=MON]
files:
  PAY.MASTER: {catalog: PAY.CATALOG, define: KEYS(4 0) RECORDSIZE(20 20) VOLUMES(PAY001), load: master.txt}
stand_ins:
  TAXCALC:
    return_code: 4
    outputs: {TAXOUT: {from: tax.txt, record_size: 20}, COPYOUT: {copy: MASTER}}
)");
  write("c/pay.jcl", R"(// JOB PAY
// PAUSE WHICH DAY?
// LIBDEF PROC,SEARCH=PAYLIB.PROD
// ASSGN SYS009,X'01E'
// ASSGN SYS010,X'181'
// EXEC PROC=LABELS
// DLBL TAXOUT,'PAY.TAX.&DAY',30
// EXTENT SYS010,PAY001,1,0,30,5
// DLBL COPYOUT,'PAY.COPY',0,VSAM,CAT=PAYCAT,RECORDS=100,RECSIZE=20
// EXEC TAXCALC
A CARD FOR THE VENDOR
/*
/&
)");
  EXPECT_THAT(ok("vse run --site site.yaml c/pay.jcl"), HasSubstr("TAXCALC IS STOOD IN"));
  EXPECT_THAT(ok("vse replay c --record --junit r.xml --html r.html"),
              HasSubstr("job PAY, step 1 TAXCALC: stood in"));
  for (const char* report : {"r.xml", "r.html", "c/expected/results.txt"})
    EXPECT_THAT(ok(fmt::format("cat {}", report)), HasSubstr("return code 4, stood in"));
  EXPECT_EQ(ok("cat c/expected/files/PAY.TAX.MON.records c/expected/files/PAY.COPY.records"),
            "|0001 TAX            |\n|0001 ADA            |\n|0002 BEN            |\n");
}

TEST_F(Site, AProgramIsCompiledFromItsSourceWithTheSitesCopybooks) {
  write("books/item.cpy", item_copybook);
  write("hello.cbl",
        "       IDENTIFICATION DIVISION.\n       PROGRAM-ID. HELLO.\n       DATA DIVISION.\n"
        "       WORKING-STORAGE SECTION.\n           COPY ITEM.\n       PROCEDURE DIVISION.\n"
        "           ACCEPT ITEM FROM DATE YYYYMMDD\n           DISPLAY 'YEAR ' ITEM-ID\n           "
        "STOP RUN.\n");
  write("site.yaml",
        "libraries: {PAY.BOOKS: books}\nprograms: {HELLO: hello.cbl}\nclock: 1998-05-01\n");
  write("a.jcl", "// JOB A\n// EXEC HELLO\n/&\n");
  EXPECT_THAT(ok("vse check a.jcl && vse run --site site.yaml a.jcl"), HasSubstr("YEAR 1998"));
  EXPECT_THAT(refused("sed -i s/ITEM-ID/NOTHING/ hello.cbl && vse check a.jcl"),
              AllOf(HasSubstr("hello.cbl failed"), HasSubstr("NOTHING")));
}

TEST_F(Site, ADecksClockHoldsForTheDecksAfterIt) {
  for (const char* name : {"A", "B", "C"})
    write(fmt::format("c/{}.jcl", name), fmt::format("// JOB {}\n/&\n", name));
  write("c/replay.yaml", "clock: 1999-12-31 23:00\ndecks: {B.jcl: {clock: 2000-01-01}}\n");
  EXPECT_EQ(ok("vse replay c --record >/dev/null 2>&1 && grep -h ^EOJ c/expected/listings/* | grep "
               "-o '../../[0-9]\\{4\\}'"),
            "12/31/1999\n01/01/2000\n01/01/2000\n");
}

TEST_F(Site, AFaultInASiteFileNamesItsLine) {
  write("c/a.jcl", "// JOB A\n/&\n");
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"\nvolumse:\n", "line 2: there is no key `volumse`; did you mean `volumes`?"},
           {"mounts: {181: gone.aws}\n", "line 1: there is no gone.aws"},
           {"version: 2\n", "this is version 2"},
           {"devices: {280: drum}\n", "'drum' is none of"},
           {"mask_lines: ['(']\n", "is no regular expression"},
           {"decks: {b.jcl: }\n", "b.jcl, which is no deck"},
           {"site: replay.yaml\n", "leads in a circle"}}) {
    write("c/replay.yaml", text);
    EXPECT_THAT(refused("vse replay c --record"), HasSubstr(message));
  }
}

}  // namespace
}  // namespace vse::test
