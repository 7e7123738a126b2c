#include "access/vtoc/vtoc.h"
#include "tests/programs/idcams/idcams_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class IdcamsCatalog : public IdcamsTest {
 protected:
  bool any_image_holds(const std::string& bytes) {
    must(rig->journal().checkpoint());
    return std::ranges::any_of(std::array{"./DOSRES.ckd", "./SYSWK1.ckd"}, [&](const char* path) {
      return content_of(files, path).find(bytes) != std::string::npos;
    });
  }
};

TEST_F(IdcamsCatalog, DefineRecordsEveryAttributeAndListcatShowsIt) {
  const std::string listing =
      idcams(R"( DEFINE CLUSTER(NAME(PAY.MASTER) VOLUMES(SYSWK1 DOSRES) CYL(2,1) -
     CISZ(4096) FREESPACE(10,20) KEYS(9,3) RECORDSIZE(150,476) SPEED -
     SHAREOPTIONS(2,3) IMBED REPLICATE WRITECHECK USECLASS(7 P) ERASE -
     BUFFERSPACE(65536) OWNER(PAYROLL) FOR(30) SPANNED COMPRESSED) -
   DATA(NAME(PAY.D)) INDEX(NAME(PAY.I) CISZ(1024) VOLUMES(DOSRES))
 LISTCAT ENTRIES(PAY.MASTER) ALL)");
  for (const char* shown : {"OWNER-IDENT------PAYROLL",
                            "EXPIRATION------2026.090",
                            "KEYLEN-----------------9",
                            "RKP--------------------3",
                            "AVGLRECL-------------150",
                            "MAXLRECL-------------476",
                            "BUFSPACE-----------65536",
                            "CISIZE--------------4096",
                            "CISIZE--------------1024",
                            "FREESPACE-%CA---------20",
                            "SHROPTNS(2,3)  SPEED",
                            " IMBED",
                            " REPLICATE",
                            "WRITECHECK",
                            " ERASE",
                            " SPANNED",
                            "COMPRESSED",
                            "USECLASS-PRI-----------7",
                            "SPACE-TYPE------CYLINDER",
                            "HI-ALLOC-RBA-----1474560",
                            "VOLFLAG--------CANDIDATE",
                            "INDEX ------ PAY.I",
                            "INDEX ALLOCATION STATUS FOR VOLUME DOSRES"})
    EXPECT_THAT(listing, HasSubstr(shown));
}

TEST_F(IdcamsCatalog, EachOrganisationAndUnitOfSpaceCanBeDefined) {
  idcams(R"( DEF CL(NAME(E) NONINDEXED RECSZ(50 50) RECORDS(2000 100))
 DEF CL(NAME(R) NUMBERED RECSZ(50 50) MB(1))
 DEF CL(NAME(V) NUMBERED RECSZ(20 50) KB(100 50))
 DEF CL(NAME(L) LINEAR BLOCKS(960))
 DEF CL(NAME(S) NIXD RECFM(FIXBLK(80)) RECSZ(800 800))
 DEF CL(NAME(LIB) CYL(000002 00000) SHR(3) RECORDFORMAT(NOCIFORMAT) -
        NOREUSE NONINDEXED TO(99366)) DATA(NAME(LIB.@D@))
 DEF CL(NAME(K) KEYS(8 0) RECSZ(80 80) TRK(5 1) ORDERED -
        KEYRANGES((00000001 2999999) (30000000 4700000)) -
        VOLUMES(SYSWK1 DOSRES)))");
  EXPECT_EQ(rig->entry("E").data.primary_tracks, 3);
  EXPECT_EQ(rig->entry("R").data.primary_tracks, 30);
  EXPECT_EQ(rig->entry("V").organisation, Organisation::vrds);
  EXPECT_EQ(rig->entry("L").data.primary_tracks, 10);
  EXPECT_EQ(rig->entry("S").sam_record_bytes, 80);
  EXPECT_TRUE(rig->entry("LIB").header.expires.never_expires());
  EXPECT_EQ(rig->entry("K").data.extents.at(1).volser, "DOSRES");
}

TEST_F(IdcamsCatalog, ACommandThatFailsLeavesCatalogAndVolumesAsTheyWere) {
  make_ksds("OLD", {1});
  const std::string before =
      space() + idcams(" LISTCAT ALLOCATION CLUSTER DATA INDEX NONVSAM PATH");
  const std::vector<std::pair<std::string, std::string>> failures{
      {" DEF CL(NAME(OLD))",
       "IDC3013I DUPLICATE DATA SET NAME\nIDC3009I ** VSAM CATALOG RETURN CODE IS 8"},
      {" DEF CL(NAME(A) CYL(1)) INDEX(CYL(5000))", "RETURN CODE IS 156"},
      {" DEF CL(NAME(A) UNIQUE VOL(SYSWK2) CYL(119))", "RETURN CODE IS 156"},
      {" DEF CL(NAME(A) VOL(SYSWK2))", "use DEFINE SPACE"},
      {" DEF CL(NAME(A) KEYS(10 75) RECSZ(80 80))", "the key ends beyond"},
      {" DEF CL(NAME(A) NIXD KEYS(4 0))", "need INDEXED"},
      {" DEF CL(NAME(A) NIXD) INDEX(NAME(B))", "has no index"},
      {" DEF CL(NAME(1A))", "is no entry name"},
      {" DEF CL(NAME(A) TO(26400))", "is no date"},
      {" DEF AIX(NAME(A) RELATE(NONE))", "IDC3012I ENTRY NONE NOT FOUND"},
      {" DEF AIX(NAME(A) RELATE(OLD) KEYS(9 75))", "alternate key ends beyond"},
      {" DEF SPACE(VOL(SYSWK2 NOSUCH) CYL(5))", "NOSUCH is not online"},
      {" DEF SPACE(VOL(SYSWK1) CYL(5) ORIGIN(150))", "not all free"},
      {" DEF UCAT(NAME(U) VOL(SYSWK1) CYL(5))", "can hold only one"},
      {" DEF MCAT(NAME(M) VOL(SYSWK2) CYL(5))", "has its master catalog already"},
      {" ALTER OLD FREESPACE(5 5) NEWNAME(OLD.DATA)", "IDC3013I"},
      {" ALTER OLD KEYS(5 0)", "only while OLD is empty"},
      {" ALTER OLD.DATA REMOVEVOLUMES(DOSRES)", "no spare candidate"},
  };
  for (const auto& [command, cause] : failures)
    EXPECT_THAT(idcams(command, 12), AllOf(HasSubstr(cause), HasSubstr("IDC3003I"))) << command;
  EXPECT_EQ(space() + idcams(" LISTCAT ALLOCATION CLUSTER DATA INDEX NONVSAM PATH"), before);
}

TEST_F(IdcamsCatalog, ModelsGiveWhatTheDefineLeavesOut) {
  idcams(R"( DELETE DEFAULT.MODEL.KSDS
 DEF CL(NAME(DEFAULT.MODEL.KSDS) NOALLOCATION VOL(SYSWK1) TRK(3 3) -
        SHR(2) KEYS(7 1))
 DEF CL(NAME(A) RECSZ(90 90) FSPC(5 6))
 DEF CL(NAME(B) MODEL(A) SHR(4))
 DEF CL(NAME(C) MODEL(A VSAM.MASTER.CATALOG) DEFAULTVOLUMES) -
   CATALOG(VSESP.USER.CATALOG)
 DEF CL(NAME(LATER) MODEL(A) NOALLOCATION REUSE))");
  const Cluster model = rig->entry("B");
  EXPECT_EQ(std::tuple(model.key_bytes, model.record_bytes_max, model.ca_free_percent,
                       model.share_region, model.data.extents.at(0).volser),
            std::tuple(7, 90, 6, 4, "SYSWK1"));
  EXPECT_EQ(rig->entry("A").share_region, 2);
  EXPECT_TRUE(rig->entry("LATER").data.extents.empty());
  rig->load("LATER", cards({1}));
  EXPECT_EQ(rig->entry("LATER").data.extents.size(), 1);
}

TEST_F(IdcamsCatalog, TheCatalogComesFromCatalogThenCatThenIjsysucThenMaster) {
  idcams(
      " DEF UCAT(NAME(U2) VOL(SYSWK2) DEDICATE) DATA(TRK(10))\n DEF UCAT(NAME(U3) VOL(SYSWK3) "
      "CYL(9) ORIGIN(30))\n DEF CL(NAME(IN.MASTER))");
  dlbl("IJSYSUC", "VSESP.USER.CATALOG");
  dlbl("CAT2", "U2");
  dlbl("FILE", "ANY", "CAT2");
  idcams(
      " DEF CL(NAME(IN.JOB))\n DEF CL(NAME(IN.U2) FILE(FILE) VOL(SYSWK2) TRK(1))\n DEF "
      "CL(NAME(IN.U3) FILE(FILE) VOL(SYSWK3) TRK(1)) CAT(U3)");
  for (const auto& [name, catalog] : {std::pair{"MASTER", "VSAM.MASTER.CATALOG"},
                                      {"JOB", "VSESP.USER.CATALOG"},
                                      {"U2", "U2"},
                                      {"U3", "U3"}})
    idcams(fmt::format(" LISTCAT ENT(IN.{}) CAT({})", name, catalog));
  EXPECT_THAT(idcams(" DELETE IN.MASTER", 8),
              HasSubstr("catalog VSAM.MASTER.CATALOG has, so name that"));
}

TEST_F(IdcamsCatalog, DataSpacesAndUniqueClustersStandInTheVtoc) {
  const std::string before = space();
  rig->labels.add(
      access::DiskLabel{.filename = "EXT",
                        .code = access::DiskFileCode::vsam,
                        .extents = {{.volser = "SYSWK2", .first_track = 600, .tracks = 45}}});
  idcams(R"( DEF SPACE(VOL(SYSWK2) TRK(100) ORIGIN(45))
 DEF SPACE(VOL(SYSWK3) CANDIDATE)
 DEF CL(NAME(SUB) VOL(SYSWK2 SYSWK3) TRK(2) NIXD)
 DEF CL(NAME(OWN) VOL(SYSWK2) CYL(3) NIXD UNIQUE FILE(EXT))
 ALTER OWN.DATA NEWNAME(OWN.RENAMED))");
  rig->task().assignments.assign_permanent(access::LogicalUnit::programmer(4),
                                           access::Assignment::to(channel::Cuu{0x142}));
  EXPECT_THAT(run("LVTOC", ""), AllOf(testing::ContainsRegex("OWN.RENAMED .* 600,45  VSAM"),
                                      testing::ContainsRegex("Z9999992.VSAMDSPC.* 45,100  VSAM")));
  EXPECT_THAT(idcams(" LISTCAT SPACE ENT(SYSWK2) ALL"),
              AllOf(HasSubstr("TRACKS-USED------------2"), HasSubstr("DSN----SUB.DATA")));
  EXPECT_THAT(idcams(" DELETE SYSWK2 SPACE", 8), HasSubstr("FORCE deletes its clusters too"));
  idcams(" DELETE (SYSWK3 SYSWK2) SPACE FORCE");
  EXPECT_FALSE(rig->has_entry("SUB"));
  EXPECT_EQ(space(), before);
}

TEST_F(IdcamsCatalog, DeleteTakesIndexesAndPathsWithTheirBaseAndFreesAllSpace) {
  const std::string before = space();
  make_ksds("A.BASE", {1});
  idcams(" DEF AIX(NAME(X) RELATE(A.BASE) KEYS(2 4))\n DEF PATH(NAME(P) PATHENTRY(X))");
  EXPECT_THAT(idcams(" DELETE A.BASE.DATA\n DELETE A.BASE PATH", 8),
              AllOf(HasSubstr("delete its cluster"), HasSubstr("IDC0551I")));
  {
    const auto acb = rig->open("A.BASE");
    EXPECT_THAT(idcams(" DELETE X", 8), HasSubstr("A.BASE is open"));
  }
  EXPECT_THAT(idcams(" DELETE A.* CLUSTER"),
              AllOf(HasSubstr("ENTRY (R) P DELETED"), HasSubstr("ENTRY (G) X DELETED"),
                    HasSubstr("ENTRY (C) A.BASE DELETED")));
  EXPECT_EQ(space(), before);
}

TEST_F(IdcamsCatalog, RetentionHoldsUntilItsDayOrAPurge) {
  idcams(" DEF CL(NAME(A) TO(2026065))\n DEF CL(NAME(B) TO(99365))");
  EXPECT_THAT(idcams(" DELETE (A B)", 8), HasSubstr("A is kept until 2026.065"));
  rig->clock.set(must(Moment::parse("2026-03-06")));
  idcams(" DELETE A\n DELETE B PURGE");
}

TEST_F(IdcamsCatalog, EraseOverwritesTheRecords) {
  for (const std::string name : {"PLAIN", "SECRET"}) {
    make_ksds(name, {}, name == "SECRET" ? "ERASE" : "NOERASE");
    rig->load(name, {card(1, name + " TEXT")});
  }
  const std::string before = space();
  ASSERT_TRUE(any_image_holds(ebcdic("SECRET TEXT")));
  idcams(" DELETE (PLAIN SECRET)");
  EXPECT_TRUE(any_image_holds(ebcdic("PLAIN TEXT")));
  EXPECT_FALSE(any_image_holds(ebcdic("SECRET TEXT")));
  make_ksds("PLAIN", {});
  make_ksds("SECRET", {});
  EXPECT_EQ(space(), before);
}

TEST_F(IdcamsCatalog, PasswordsAreHashedAndEachLevelOpensItsOwnDoors) {
  make_ksds("A", {1});
  idcams(" ALTER A READPW(LOOKONLY) UPDATEPW(CHANGE) MASTERPW(ALLPOWER) -\n ATTEMPTS(3) CODE(X)");
  EXPECT_FALSE(any_image_holds("ALLPOWER") || any_image_holds(ebcdic("ALLPOWER")));
  EXPECT_THAT(idcams(" PRINT IDS(A)", 12), HasSubstr("X'98'"));
  idcams(
      " PRINT IDS(A/LOOKONLY)\n PRINT IDS(A/ALLPOWER)\n REPRO IFILE(SYSIPT) ODS(A/CHANGE)\n0002");
  idcams(" REPRO IFILE(SYSIPT) ODS(A/LOOKONLY)\n0003", 12);
  idcams(" DELETE A/CHANGE", 8);
  idcams(" ALTER VSAM.MASTER.CATALOG MASTERPW(BOSS) UPDATEPW(DEFINER)");
  idcams(" DEF CL(NAME(B))", 12);
  idcams(
      " DEF CL(NAME(B)) CAT(VSAM.MASTER.CATALOG/DEFINER)\n ALTER A/BOSS NULLIFY(READPW UPDATEPW "
      "MASTERPW)\n DELETE A");
}

TEST_F(IdcamsCatalog, AlterRenamesAndChangesWhatCanBeChanged) {
  make_ksds("OLD.ONE", {1}, "VOL(SYSWK1)");
  make_ksds("OLD.TWO", {});
  idcams(R"( DEF AIX(NAME(X) RELATE(OLD.ONE) KEYS(2 2) RECSZ(20 200))
 BLDINDEX IDS(OLD.ONE) ODS(X)
 DEF PATH(NAME(P) PENT(X))
 ALTER OLD.* –
       NEWNAME(NEW.*)      /* CHANGE NAME */ -
       FREESPACE(10 11)    /* CHANGE FREE SPACE */
 ALTER OLD.ONE.DATA ADDVOLUMES(DOSRES) INHIBIT
 ALTER NEW.TWO KEYS(20 5) RECORDSIZE(5000 9000)
 ALTER P NOUPDATE)");
  EXPECT_EQ(rig->read_all("P"), cards({1}));
  EXPECT_EQ(rig->entry("NEW.ONE").ca_free_percent, 11);
  EXPECT_THAT(rig->entry("NEW.ONE").data.volumes, testing::ElementsAre("SYSWK1", "DOSRES"));
  EXPECT_EQ(rig->entry("NEW.TWO").data.geometry.ci_bytes, 10'240);
  EXPECT_THAT(idcams(" REPRO IFILE(SYSIPT) ODS(NEW.ONE)\n0002", 12), HasSubstr("UNINHIBIT"));
  run("IKQVCHK", "");
}

TEST_F(IdcamsCatalog, ListcatChoosesByNameLevelAndTypeInEbcdicOrder) {
  for (const char* name : {"A.B1", "A.BX", "A.BX.C", "AB.C"})
    idcams(fmt::format(" DEF CL(NAME({}) NIXD) DATA(NAME(D.{}))", name, name));
  idcams(" DEF NONVSAM(NAME(A.TAPE) DEVT(3480) VOL(T00001) FSEQN(2))");
  const auto names = [&](const std::string& operands) {
    std::string found;
    std::istringstream lines(idcams(" LISTCAT " + operands));
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("CLUSTER -") || line.starts_with("NONVSAM -")) found += line.substr(15);
    }
    return found;
  };
  EXPECT_EQ(names("ENTRIES(A.*)"), " A.BX A.B1 A.TAPE");
  EXPECT_EQ(names("LEVEL(A) CLUSTER"), " A.BX A.BX.C A.B1");
  EXPECT_EQ(names("LEVEL(A.*) NONVSAM"), " A.TAPE");
  EXPECT_THAT(
      idcams(" LISTCAT ENT(A.TAPE) VOLUME"),
      HasSubstr(
          "VOLSER------------T00001     DEVTYPE-------------3480     FSEQN------------------2"));
  EXPECT_THAT(idcams(" LISTCAT ENT(A.B1) NAME"), Not(HasSubstr("HISTORY")));
  EXPECT_THAT(idcams(" LISTCAT ENT(NONE)\n LISTCAT ENT(A.B1) PATH", 4),
              AllOf(HasSubstr("IDC1566I ** NONE NOT LISTED"), HasSubstr("IDC1565I")));
}

TEST_F(IdcamsCatalog, ListcatCountsWhatReallyHappened) {
  make_ksds("A", {10, 20}, "CISZ(512)");
  {
    const auto acb = rig->open("A", {.output = true});
    Requests requests(*acb);
    for (int key = 1000; key > 600; --key) ASSERT_EQ(requests.insert(card(key)), Feedback::ok);
    ASSERT_EQ(requests.read(card(10).substr(0, 4), Intent::update), Feedback::ok);
    ASSERT_EQ(requests.erase(), Feedback::ok);
  }
  const Cluster cluster = rig->entry("A");
  ASSERT_GT(cluster.data.statistics.ca_splits, 0);
  const std::string listing = idcams(" LISTCAT ENT(A.DATA) ALL");
  EXPECT_THAT(
      listing,
      AllOf(HasSubstr("REC-TOTAL------------401"), HasSubstr("REC-DELETED------------1"),
            HasSubstr("REC-INSERTED---------400"), HasSubstr("REC-RETRIEVED----------1"),
            HasSubstr(fmt::format("SPLITS-CI{:->15}", rig->read_cis("A").size() - 1)),
            HasSubstr(fmt::format("SPLITS-CA{:->15}", cluster.data.extents.size() - 1)),
            HasSubstr(fmt::format("HI-USED-RBA{:->13}", cluster.data.extents.size() * 49 * 512))));
}

TEST_F(IdcamsCatalog, AUserCatalogMovesToAnotherSystemWithItsVolumes) {
  dlbl("IJSYSUC", "U");
  idcams(
      " DEF UCAT(NAME(U) VOL(SYSWK2) CYL(5))\n DEF SPACE(VOL(SYSWK3) CYL(2))\n DEF CL(NAME(A) "
      "VOL(SYSWK3) TRK(1) KEYS(4 0) RECSZ(80 80))\n"
      " REPRO IFILE(SYSIPT) ODS(A)\n0001 MOVED\n/*EOF\n EXPORT U DISCONNECT");
  EXPECT_THAT(idcams(" PRINT IDS(A)", 12), HasSubstr("IMPORT CONNECT"));
  must(rig->journal().checkpoint());
  for (const char* volume : {"SYSWK2.ckd", "SYSWK3.ckd"})
    must(files.rename(fmt::format("./{}", volume), fmt::format("new/{}", volume)));
  move_to_new_system();
  dlbl("IJSYSUC", "U");
  idcams(" IMPORT CONNECT OBJECTS((WRONG VOL(SYSWK2) DEVT(3390)))", 12);
  EXPECT_THAT(idcams(" IMPORT CONNECT OBJECTS((U VOL(SYSWK2) DEVT(3390)))\n PRINT IDS(A) CHAR"),
              HasSubstr("0001 MOVED"));
  run("IKQVCHK", "");
}

TEST_F(IdcamsCatalog, ACatalogIsDeletedOnlyEmptyOrByForce) {
  const std::string before = space();
  idcams(
      " DEF UCAT(NAME(U) VOL(SYSWK2) CYL(5))\n DEF CL(NAME(A) VOL(SYSWK3) CYL(1) UNIQUE) CAT(U)");
  EXPECT_THAT(idcams(" DELETE U USERCATALOG", 8), HasSubstr("still holds A"));
  EXPECT_THAT(idcams(" DELETE VSAM.MASTER.CATALOG MASTERCATALOG FORCE", 8),
              HasSubstr("still connected"));
  idcams(" DELETE U USERCATALOG FORCE");
  EXPECT_EQ(space(), before);
  idcams(
      " DELETE VSESP.USER.CATALOG UCAT\n DELETE VSAM.MASTER.CATALOG MCAT\n DEF "
      "MCAT(NAME(NEW.MASTER) VOL(SYSWK3) DEDICATE)\n"
      " DEF CL(NAME(A) VOL(SYSWK3) TRK(1))");
  EXPECT_TRUE(rig->has_entry("A"));
}

TEST_F(IdcamsCatalog, AnUnloadedCatalogRebuildsOneThatWasLost) {
  dlbl("IJSYSUC", "U");
  dlbl("CATALOG", "U");
  tlbl("COPY");
  const std::string define = " DEF UCAT(NAME(U) VOL(SYSWK2) CYL(5) ORIGIN(15))\n";
  const std::string reload =
      " REPRO INFILE(COPY ENV(BLOCKSIZE(18432) RECFM(V) REW)) OUTFILE(CATALOG)\n";
  idcams(define +
         " DEF SPACE(VOL(SYSWK3) CYL(2))\n DEF CL(NAME(A) VOL(SYSWK2) TRK(1) NIXD)\n DEF "
         "CL(NAME(B) VOL(SYSWK3) TRK(1) NIXD)\n"
         " REPRO IFILE(SYSIPT) ODS(A)\nKEPT\n/*EOF\n REPRO IDS(A) ODS(B)\n"
         " REPRO INFILE(CATALOG) OUTFILE(COPY ENV(BLOCKSIZE(18432) RECFM(V)))\n IF LASTCC = 0 THEN "
         "-\n DO\n" +
         reload + " END\n EXPORT U DISCONNECT");
  rig->task().assignments.assign_permanent(access::LogicalUnit::programmer(0),
                                           access::Assignment::to(channel::Cuu{0x142}));
  run("IKQVDU", " SCRATCH VTOC\n RESET OWNERSHIP\n END");
  EXPECT_THAT(idcams(define + reload + " PRINT IDS(A) CHAR\n PRINT IDS(B) CHAR"),
              HasSubstr("KEPT"));
  EXPECT_THAT(idcams(" DELETE A\n DEF CL(NAME(C) VOL(SYSWK2) TRK(1) NIXD)\n" + reload, 8),
              HasSubstr("of A is no longer its own"));
  run("IKQVCHK", "");
}

}  // namespace
}  // namespace vse::test
