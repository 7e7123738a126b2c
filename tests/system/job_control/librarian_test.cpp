#include <random>

#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

class Librarian : public SystemRig {
 protected:
  RunResult libr(const std::string& commands, const std::string& before = "") {
    return run_job(before + "// EXEC LIBR\n" + commands + "/*\n");
  }
  void libr_well(const std::string& commands, const std::string& before = "") {
    const RunResult ran = libr(commands, before);
    EXPECT_TRUE(ran.max_return_code == 0 && !ran.cancelled) << ran.listing;
  }
  bool has(const std::string& member) { return static_cast<bool>(call("GET", "files/" + member)); }
};

const std::string on_extents =
    "// DLBL MINE,'MY.LIBRARY'\n// EXTENT ,SYSWK2,1,0,30,1\n// EXTENT ,SYSWK1,1,1,60,2\n";
const std::string backup_tape = "// VTAPE START,UNIT=480,FILE='B.AWS'\n// ASSGN SYS006,480\n";

TEST_F(Librarian, TheCardsAfterAMembersFaultyCardAreNoCommands) {
  put("PRD2.CONFIG.KEPT.PROC", "* KEPT\n");
  for (const std::string& faulty : {std::string("* 5 \u20AC"), std::string(81, 'X')}) {
    const RunResult ran = libr(" A S=PRD2.CONFIG\n CATALOG TIDY.PROC DATA=YES\n" + faulty +
                               "\n// EXEC LIBR\n DELETE KEPT.PROC\n/*\n/+\n LIST KEPT.PROC\n");
    EXPECT_EQ(ran.max_return_code, 8);
    EXPECT_THAT(ran.listing,
                testing::AllOf(HasSubstr("cannot be a data card"), HasSubstr("* KEPT")));
    EXPECT_EQ(get("PRD2.CONFIG.KEPT.PROC"), "* KEPT\n");
    EXPECT_FALSE(call("GET", "files/PRD2.CONFIG.TIDY.PROC"));
  }
}

TEST_F(Librarian, ACommandThatFailsHalfWayLeavesNothingInTheDirectoryInMemory) {
  put("PRD2.CONFIG.KEPT.Z", "KEPT\n");
  EXPECT_EQ(libr(" A S=PRD2.CONFIG\n RENAME KEPT.Z:NEW.Z NONE.Z:OTHER.Z\n").max_return_code, 8);
  EXPECT_TRUE(has("PRD2.CONFIG.KEPT.Z"));
  EXPECT_FALSE(has("PRD2.CONFIG.NEW.Z"));
}

TEST_F(Librarian, CatalogsAndReplacesOnlyWhenTold) {
  libr_well(" ACCESS SUBLIB=PRD2.CONFIG\n CATALOG M.Z\nfirst\n/*\n/+\n");
  EXPECT_EQ(libr(" A S=PRD2.CONFIG\n CA M.Z\nsecond\n/+\n").max_return_code, 4);
  EXPECT_EQ(get("PRD2.CONFIG.M.Z"), "first\n/*\n");
  libr_well(" a s=prd2.config\n catalog m.z eod=xy rep=y\n/+\nXY\n");
  restart();
  EXPECT_EQ(get("PRD2.CONFIG.M.Z"), "/+\n");
}

TEST_F(Librarian, CopiesMovesRenamesAndDeletes) {
  for (const char* name : {"A1.Z", "A2.Z", "B.C"}) put(std::string("PRD2.CONFIG.") + name, name);
  libr_well(
      " DEF S=PRD1.NEW\n CONNECT S=PRD2.CONFIG : PRD1.NEW\n COPY A*.Z\n MOVE B.C\n"
      " ACC S=PRD1.NEW\n REN A1.Z:X.* -\n B.C:*.D\n DEL A2.Z\n REN S=PRD1.NEW:PRD1.NEWER\n");
  EXPECT_EQ(get("PRD1.NEWER.X.Z") + get("PRD1.NEWER.B.D") + get("PRD2.CONFIG.A2.Z"),
            "A1.Z\nB.C\nA2.Z\n");
  EXPECT_FALSE(has("PRD2.CONFIG.B.C") || has("PRD1.NEWER.A2.Z") || has("PRD1.NEW.X.Z"));
  libr_well(" COPY S=PRD1.NEWER:PRD1.TWIN\n DELETE S=PRD1.NEWER\n");
  EXPECT_TRUE(has("PRD1.TWIN.X.Z") && !has("PRD1.NEWER.X.Z"));
}

TEST_F(Librarian, ACommandThatFailsChangesNothing) {
  put("PRD2.CONFIG.A.Z", "A");
  put("PRD2.CONFIG.B.Z", "B");
  const RunResult ran = libr(" A S=PRD2.CONFIG\n RENAME A.Z:C.Z B.Z:C.Z\n");
  EXPECT_EQ(ran.max_return_code, 8);
  EXPECT_THAT(ran.listing, HasSubstr("member C.Z exists already"));
  EXPECT_TRUE(has("PRD2.CONFIG.A.Z") && !has("PRD2.CONFIG.C.Z"));
}

TEST_F(Librarian, ListsMembersAndDirectories) {
  put("PRD2.CONFIG.M.Z", "one\ntwo\n");
  const RunResult ran = run_job("// EXEC LIBR,PARM='A S=PRD2.CONFIG;L M.Z;LD *.Z;LD L=PRD1'\n/*\n");
  EXPECT_THAT(ran.listing, HasSubstr("one\ntwo\n"));
  EXPECT_THAT(ran.listing,
              HasSubstr("M        Z         2026-03-01  2026-03-01         2 R      1"));
  EXPECT_THAT(ran.listing, HasSubstr("SUBLIBRARY=PRD1.BASE"));
}

TEST_F(Librarian, WhatItPunchesItCanCatalog) {
  put("PRD2.CONFIG.P.PROC", "// UPSI 1\n/+ INSIDE\n", {{"data", "1"}});
  const std::string cards = libr(" A S=PRD2.CONFIG\n PUNCH P.PROC EOF=NO\n").punch;
  EXPECT_THAT(cards, HasSubstr("EOD=++ DATA=YES"));
  libr_well(" A S=PRD1.BASE\n" + cards);
  EXPECT_EQ(get("PRD1.BASE.P.PROC"), get("PRD2.CONFIG.P.PROC"));
}

TEST_F(Librarian, ALibraryOnExtentsSpansVolumesAndFills) {
  run_job("// OPTION STDLABEL\n" + on_extents);
  libr_well(" DEFINE LIB=MINE\n DEFINE SUBLIB=MINE.S\n");
  const std::string large(1500, '\n');
  put("MINE.S.BIG.Z", large);
  EXPECT_THAT(refusal(call("PUT", "files/MINE.S.MORE.Z", {}, large)),
              HasSubstr("library MINE is full"));
  EXPECT_EQ(libr(" DEFINE LIB=MINE\n").max_return_code, 4);
  EXPECT_EQ(get("MINE.S.BIG.Z"), large);
  libr_well(" DELETE LIB=MINE\n DEFINE L=MINE\n DEFINE L=MINE R=Y\n");
  EXPECT_FALSE(has("MINE.S.BIG.Z"));
}

TEST_F(Librarian, ALibraryInVsamSpaceTakesSecondaryAllocations) {
  const std::string large(100'000, '\n');
  put("PRD2.CONFIG.BIG.Z", large);
  restart();
  EXPECT_EQ(get("PRD2.CONFIG.BIG.Z"), large);
  EXPECT_THAT(libr(" LD L=PRD2 O=ST\n").listing, HasSubstr("OF 3600 BLOCKS"));
}

TEST_F(Librarian, AClusterThatIsDefinedAgainHasNoneOfItsOldMembers) {
  const std::string label = "// DLBL MINE,'MY.LIBRARY',,VSAM\n";
  const std::string define =
      " DEFINE CLUSTER(NAME(MY.LIBRARY) NONINDEXED RECORDFORMAT(NOCIFORMAT) -\n CYLINDERS(1 1) "
      "VOLUMES(SYSWK1))\n/*\n";
  libr_well(" DEF L=MINE\n DEF S=MINE.S\n", "// EXEC IDCAMS\n" + define + label);
  libr_well(" DEF L=MINE\n DEF S=MINE.S\n",
            "// EXEC IDCAMS\n DELETE MY.LIBRARY\n" + define + label);
}

TEST_F(Librarian, RestoresLibrariesSublibrariesAndMembersFromABackup) {
  put("PRD2.CONFIG.A.Z", std::string(500, '\n') + "end\n");
  put("PRD1.BASE.B.Z", "b\n");
  libr_well(" BACKUP LIB=PRD2 TAPE=SYS006 ID=ONE\n BACKUP S=PRD1.BASE T=480 ID='TWO'\n",
            backup_tape);
  libr_well(" RESTORE PRD1.BASE.B*.*:PRD2.CONFIG TAPE=SYS006 ID=TWO\n", backup_tape);
  EXPECT_EQ(get("PRD2.CONFIG.B.Z"), "b\n");
  EXPECT_EQ(libr(" RESTORE * T=SYS006\n", backup_tape).max_return_code, 4);
  EXPECT_THAT(libr(" RESTORE * T=SYS006 SCAN=YES\n", backup_tape).listing,
              HasSubstr("PRD2.CONFIG.A.Z"));
  libr_well(" RESTORE S=PRD2.CONFIG T=SYS006 R=Y\n", backup_tape);
  EXPECT_FALSE(has("PRD2.CONFIG.B.Z"));
  libr_well(" RESTORE L=PRD2:NEW T=SYS006\n",
            backup_tape + "// OPTION STDLABEL\n// DLBL NEW,'NEW.LIB',,VSAM\n");
  EXPECT_EQ(get("NEW.CONFIG.A.Z"), std::string(500, '\n') + "end\n");
}

TEST_F(Librarian, RefusesByNameWhatItCannotDo) {
  const RunResult ran =
      libr(" TEST L=PRD2\n LSIT A.B\n ACCESS S=NONE.X\n RESTORE * T=480\n", backup_tape);
  for (const char* cause :
       {"TEST is not supported", "did you mean LIST?", "library NONE has no label",
        "no backup of this system's LIBR starts here"}) {
    EXPECT_THAT(ran.listing, HasSubstr(cause));
  }
}

TEST_F(Librarian, OnAndGotoSkipCommands) {
  libr(" ON $RC > 4 GOTO OUT\n ACCESS S=PRD2.NONE\n DEF S=PRD2.NO\n/. OUT\n DEF S=PRD2.YES\n");
  EXPECT_TRUE(call("GET", "sublibraries/PRD2.YES") && !call("GET", "sublibraries/PRD2.NO"));
}

TEST_F(Librarian, LibdefChainsAreSearchedTemporaryPermanentStandard) {
  libr_well(" DEF S=PRD2.TEMP PRD2.PERM\n");
  for (const std::string name : {"TEMP", "PERM", "CONFIG"})
    put("PRD2." + name + ".P.PROC", probe("SAY " + name));
  const std::string call_it = "// EXEC PROC=P\n";
  const RunResult ran = run_job(
      "LIBDEF PROC,SEARCH=PRD2.PERM,PERM\n// LIBDEF *,SEARCH=(PRD2.TEMP,PRD1.BASE)\n// LIBLIST "
      "PROC\n" +
      call_it);
  EXPECT_EQ(ran.said(), Texts{"TEMP"});
  EXPECT_THAT(ran.listing, HasSubstr("SEARCH PRD2.TEMP, PRD1.BASE, PRD2.PERM, PRD2.CONFIG"));
  EXPECT_EQ(run_job(call_it + "// LIBDROP PROC,PERM\n" + call_it).said(),
            (Texts{"PERM", "CONFIG"}));
}

TEST_F(Librarian, AgreesWithAModelThroughLossesOfPower) {
  std::mt19937 random(6);
  std::map<std::string, std::string> model;
  for (int turn = 0; turn < 120; ++turn) {
    const std::string name = fmt::format("M{}.Z", random() % 70);
    const std::string content = std::string(random() % 150, '\n') + std::to_string(turn) + '\n';
    if (random() % 5 == 0) {
      EXPECT_EQ(libr(" A S=PRD1.BASE\n DEL " + name + '\n').max_return_code,
                model.erase(name) == 1 ? 0 : 4);
      continue;
    }
    // Now and then the power fails somewhere within the change.
    const bool fails = turn % 10 == 9;
    if (fails) files_->fail_from(files_->changes() + random() % 8);
    const bool is_stored =
        static_cast<bool>(call("PUT", "files/PRD1.BASE." + name, {{"replace", "1"}}, content));
    if (fails) lose_power();
    const auto found = call("GET", "files/PRD1.BASE." + name);
    if (is_stored || (found && *found == content)) model[name] = content;
  }
  for (int number = 0; number < 70; ++number) {
    const std::string name = fmt::format("M{}.Z", number);
    const auto found = call("GET", "files/PRD1.BASE." + name);
    EXPECT_EQ(found ? *found : "", model[name]) << name;
  }
}

}  // namespace
}  // namespace vse::test
