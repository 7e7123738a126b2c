#include <numeric>
#include <random>

#include "tests/programs/idcams/idcams_rig.h"
#include "tests/support/crash_run.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using testing::AllOf;
using testing::HasSubstr;

struct ClusterKind {
  std::string name;
  std::string attributes;
  std::size_t shortest, longest;
  bool takes_index = false;
};

const std::vector<ClusterKind> kinds{
    {"KSDS", "KEYS(4 0) RECSZ(50 300) FSPC(10 10)", 20, 300, true},
    {"SPANKSDS", "KEYS(4 0) RECSZ(500 3000) SPANNED COMPRESSED CISZ(512)", 20, 3000, true},
    {"RANGES", "KEYS(4 0) RECSZ(80 80) KEYRANGES((00 01) (02 99))", 80, 80},
    {"ESDS", "NIXD RECSZ(50 300)", 20, 300, true},
    {"SPANESDS", "NIXD RECSZ(500 3000) SPANNED COMPRESSED CISZ(512)", 20, 3000, true},
    {"RRDS", "NUMD RECSZ(90 90)", 90, 90},
    {"VRDS", "NUMD RECSZ(50 300)", 20, 300},
    {"LINEAR", "LINEAR", 4096, 4096},
    {"SAMFB", "NIXD RECFM(FB(80)) RECSZ(800 800)", 80, 80},
    {"SAMVB", "NIXD RECFM(VB) RECSZ(900 900)", 20, 300},
};

class IdcamsArchive : public IdcamsTest {
 protected:
  static std::string definition_of(const ClusterKind& kind) {
    return fmt::format(" DEF CL(NAME({}) TRK(2 2) -\n {})\n", kind.name, kind.attributes);
  }
  static std::string index_of(const ClusterKind& kind) {
    if (!kind.takes_index) return {};
    return fmt::format(
        " DEF AIX(NAME({0}.X) REL({0}) KEYS(1 4) TRK(2 2))\n BLDINDEX IDS({0}) ODS({0}.X)\n DEF "
        "PATH(NAME({0}.P) PENT({0}.X))\n",
        kind.name);
  }

  // In an order that splits, and with gaps between the record numbers.
  void make_every_kind() {
    std::mt19937 random(3);
    for (const ClusterKind& kind : kinds) {
      idcams(definition_of(kind));
      const auto acb = rig->open_for_changes(kind.name);
      for (int count = 0; count < 100; ++count) {
        const int number = 1 + count * 37 % 100 * 3;
        const std::size_t length = kind.shortest + random() % (kind.longest - kind.shortest + 1);
        const std::string record =
            ebcdic(fmt::format("{:04}{}", number, count % 7)) + random_bytes(random, length - 5);
        ASSERT_EQ(Requests(*acb).insert(record, number), Feedback::ok);
      }
      must(acb->close());
      idcams(index_of(kind));
    }
  }

  // With the records' keys, addresses or numbers.
  std::string all_records() {
    std::string commands;
    for (const ClusterKind& kind : kinds) {
      commands += fmt::format(" PRINT IDS({}) HEX\n", kind.name);
      if (kind.takes_index)
        commands += fmt::format(" PRINT IDS({0}.P) HEX\n PRINT IDS({0}.X) HEX\n", kind.name);
    }
    return idcams(commands);
  }

  void damage_tape(const std::function<void(Blocks&)>& harm) {
    must(rig->drive().unload());
    Blocks blocks = read_tape(files, "tape.aws");
    harm(blocks);
    write_tape(files, "damaged.aws", blocks);
    rig->mount("damaged.aws");
  }
};

TEST_F(IdcamsArchive, ABlankTapeIsCalledEmptyAndNotDamaged) {
  EXPECT_THAT(idcams(" RESTORE OBJECTS(*)", 12), testing::HasSubstr("the input is empty"));
}

TEST_F(IdcamsArchive, EveryOrganisationComesBackFromABackupInANewSystem) {
  make_every_kind();
  const std::string before = all_records();
  idcams(" BACKUP (*) EXCLUDE(DEFAULT.*) COMPACT BLOCKSIZE(65535) BUFFERS(4)");
  move_to_new_system();
  idcams(" RESTORE OBJECTS(*)");
  EXPECT_TRUE(all_records() == before);
  run("IKQVCHK", "");
}

TEST_F(IdcamsArchive, EveryOrganisationComesBackFromAnExportInANewSystem) {
  make_every_kind();
  const std::string before = all_records();
  std::string imports;
  tlbl("TAPE");
  for (const ClusterKind& kind : kinds) {
    for (const std::string& name :
         kind.takes_index ? std::vector{kind.name, kind.name + ".X"} : std::vector{kind.name}) {
      idcams(fmt::format(" EXPORT {} OUTFILE(TAPE ENV(PDEV(2400))) TEMPORARY", name));
      imports += " IMPORT INFILE(TAPE ENV(PDEV(2400)))\n";
    }
  }
  move_to_new_system();
  tlbl("TAPE");
  idcams(imports);
  EXPECT_TRUE(all_records() == before);
  run("IKQVCHK", "");
}

TEST_F(IdcamsArchive, EveryOrganisationComesBackFromReproInANewSystem) {
  make_every_kind();
  std::map<std::string, Records> before;
  std::string loads;
  tlbl("TAPE");
  for (const ClusterKind& kind : kinds) {
    before[kind.name] = rig->read_all(kind.name);
    if (kind.takes_index) before[kind.name + ".P"] = rig->read_all(kind.name + ".P");
    idcams(fmt::format(" REPRO IDS({}) OFILE(TAPE ENV(RECFM(VB) BLKSZ(32000)))", kind.name));
    loads += definition_of(kind) +
             fmt::format(" REPRO ODS({}) IFILE(TAPE ENV(RECFM(VB) BLKSZ(32000)))\n", kind.name) +
             index_of(kind);
  }
  move_to_new_system();
  tlbl("TAPE");
  idcams(loads);
  for (const auto& [name, records] : before) EXPECT_TRUE(rig->read_all(name) == records) << name;
}

TEST_F(IdcamsArchive, RestoreChoosesObjectsAndMovesThemToAnotherCatalog) {
  for (const char* name : {"PAY.ONE", "PAY.TWO", "PAY.OLD.THREE", "STOCK"}) make_ksds(name, {1});
  disk_file("DISK");
  EXPECT_THAT(idcams(" BACKUP (PAY.* STOCK NONE) EXCLUDE(PAY.TWO) BPFILE(DISK)", 8),
              HasSubstr("NONE WAS NOT FOUND IN THE CATALOG"));
  idcams(" DEF UCAT(NAME(U) VOL(SYSWK3) CYL(9))");
  EXPECT_THAT(idcams(" RESTORE OBJECTS(*) BPFILE(DISK) XREF CAT(U)"),
              AllOf(HasSubstr("PAY.OLD.THREE "), testing::Not(HasSubstr("PAY.TWO"))));
  EXPECT_THAT(idcams(" RESTORE OBJECTS(STOCK) BPFILE(DISK) CAT(U)", 8),
              HasSubstr("catalog U has no space on volume DOSRES"));
  idcams(
      " RESTORE OBJECTS((PAY.*) (STOCK DATARECORDS(5000 100))) CAT(U) -\n BPFILE(DISK) "
      "VOLUMES(SYSWK3) EXCLUDE(PAY.OLD.*)");
  EXPECT_THAT(idcams(" LISTCAT CAT(U) CLUSTER\n LISTCAT CAT(U) ENT(STOCK.DATA) ALLOC"),
              AllOf(HasSubstr("PAY.ONE"), testing::Not(HasSubstr("THREE")),
                    HasSubstr("SPACE-PRI-------------10")));
}

TEST_F(IdcamsArchive, ADamagedTapeLeavesTheOldClusterInPlace) {
  std::vector<int> keys(300);
  std::iota(keys.begin(), keys.end(), 1);
  make_ksds("K", keys);
  const std::vector<std::pair<std::string, std::function<void(Blocks&)>>> harms{
      {"the checksum is wrong", [](Blocks& blocks) { blocks[5][100] ^= 1; }},
      {"a block is missing or repeated", [](Blocks& blocks) { blocks.erase(blocks.begin() + 5); }},
      {"the file ends early", [](Blocks& blocks) { blocks.erase(blocks.end() - 3); }},
      {"format is not supported", [](Blocks& blocks) { blocks[0] = ebcdic("IBM MADE THIS", 200); }},
  };
  for (const auto& [write, read] :
       {std::pair{" BACKUP (K) BLOCKSIZE(2000)", " RESTORE OBJECTS(K)"},
        {" EXPORT K OFILE(T ENV(NOLABEL BLKSZ(2000))) TEMP", " IMPORT IFILE(T ENV(NOLABEL))"}}) {
    must(rig->drive().unload());
    rig->mount("tape.aws");
    idcams(write);
    const std::string before = space();
    for (const auto& [cause, harm] : harms) {
      damage_tape(harm);
      EXPECT_THAT(idcams(read, 12), HasSubstr(cause));
      EXPECT_EQ(rig->read_all("K"), cards(keys));
      EXPECT_EQ(space(), before);
    }
  }
  damage_tape([](Blocks&) {});
  EXPECT_THAT(idcams(" RESTORE OBJECTS(K)", 12), HasSubstr("written by EXPORT, so use IMPORT"));
}

TEST_F(IdcamsArchive, BackupWarnsOfAFileThatIsOpenForUpdate) {
  make_ksds("SHARED", {1}, "SHR(2)");
  make_ksds("ALONE", {1});
  access::Task& other = rig->add_task("F2");
  const auto writer = rig->open("SHARED", {.output = true}, &other);
  EXPECT_THAT(idcams(" BACKUP (SHARED)", 4),
              HasSubstr("IDC11310I SHARED MIGHT BE INCONSISTENT IN BACKUP FILE"));
  EXPECT_THAT(rig->console.log(), HasSubstr("X'29'(041)"));
  const auto sole_writer = rig->open("ALONE", {.output = true}, &other);
  EXPECT_THAT(idcams(" BACKUP (ALONE SHARED)", 8), HasSubstr("ALONE WAS NOT BACKED UP"));
  idcams(" DEF CL(NAME(LIB) NIXD RECFM(NOCIFORMAT))");
  EXPECT_THAT(idcams(" BACKUP (LIB SHARED)", 4), HasSubstr("use LIBR BACKUP"));
}

TEST_F(IdcamsArchive, ExportDeletesMarksOrLocksItsSource) {
  disk_file("DISK");
  make_ksds("K", {1}, "FOR(9)");
  EXPECT_THAT(idcams(" EXPORT K OUTFILE(DISK)", 12), HasSubstr("PURGE"));
  idcams(" EXPORT K OUTFILE(DISK) PERMANENT PURGE ERASE INHIBITTARGET");
  EXPECT_FALSE(rig->has_entry("K"));
  idcams(" IMPORT INFILE(DISK)");
  EXPECT_TRUE(rig->entry("K").inhibit_update);
  EXPECT_THAT(idcams(" IMPORT INFILE(DISK) PURGE", 12),
              HasSubstr("was not exported with TEMPORARY"));
  idcams(" ALTER K UNINHIBIT\n EXPORT K OUTFILE(DISK) TEMPORARY INHIBITSOURCE");
  EXPECT_TRUE(rig->entry("K").inhibit_update);
  idcams(" IMPORT INFILE(DISK) PURGE");
  EXPECT_FALSE(rig->entry("K").inhibit_update);
  EXPECT_EQ(rig->read_all("K"), cards({1}));
}

TEST_F(IdcamsArchive, ImportRenamesMovesOrFillsAnEmptyCluster) {
  disk_file("DISK");
  make_ksds("K", {1, 2000});
  make_ksds("EMPTY", {}, "CISZ(8192)");
  idcams(
      " EXPORT K OUTFILE(DISK) TEMPORARY\n IMPORT INFILE(DISK) OUTDATASET(EMPTY) INTOEMPTY\n"
      " IMPORT INFILE(DISK) OBJECTS((K NEWNAME(COPY) VOLUMES(SYSWK1) -\n KEYRANGES((0 0) (1 9))) "
      "(K.DATA NEWNAME(COPY.D)))");
  EXPECT_EQ(rig->entry("EMPTY").data.geometry.ci_bytes, 8192);
  EXPECT_EQ(rig->entry("COPY").data.name, "COPY.D");
  EXPECT_EQ(rig->entry("COPY").data.extents.at(1).volser, "SYSWK1");
  for (const char* name : {"K", "EMPTY", "COPY"}) EXPECT_EQ(rig->read_all(name), cards({1, 2000}));
  EXPECT_THAT(idcams(" IMPORT INFILE(DISK) OBJECTS((KK NEWNAME(B)))", 12),
              HasSubstr("KK, which is not in the portable file"));
}

TEST_F(IdcamsArchive, ABackupOfASnapshotHasTheRecordsOfItsMoment) {
  dlbl("IJSYSUC", "U");
  idcams(
      " DEF UCAT(NAME(U) VOL(SYSWK2) CYL(9))\n DEF CL(NAME(K) KEYS(4 0) RECSZ(80 80) VOL(SYSWK2) "
      "TRK(1))\n REPRO IFILE(SYSIPT) ODS(K)\n0001 BEFORE");
  EXPECT_THAT(idcams(" SNAP SOURCEVOLUMES(SYSWK2) TARGETVOLUMES(SYSWK1)", 12),
              HasSubstr("must be an empty volume"));
  idcams(
      " SNAP SOURCEVOLUMES(SYSWK2) TARGETVOLUMES(SYSWK3) NOPROMPT\n REPRO IFILE(SYSIPT) ODS(K) "
      "REPLACE\n0001 AFTER");
  const std::string listing = idcams(R"( IMPORT CONNECT OBJECTS((U.COPY VOLUMES(SYSWK3) DEVT(3390)))
 BACKUP (*) SYNONYMLIST(SOURCEVOLUMES(SYSWK2) TARGETVOLUMES(SYSWK3) -
     CATALOG(U) SYNCATALOG(U.COPY))
 EXPORT U.COPY DISCONNECT
 SNAP TARGETVOLUMES(SYSWK3) DDSR
 PRINT IDS(K) CHAR
 RESTORE OBJECTS(K)
 PRINT IDS(K) CHAR)");
  EXPECT_THAT(listing, testing::ContainsRegex("0001 AFTER.*0001 BEFORE"));
  run("IKQVCHK", "");
}

TEST(IdcamsCrash, ARestoreLeavesTheOldClusterOrTheNewAndLeaksNoSpace) {
  const auto idcams = [](VsamRig& rig, std::string_view cards) {
    rig.labels.add(access::DiskLabel{
        .filename = "DISK",
        .extents = {{.unit = IoRig::disk_unit(1), .first_track = 15, .tracks = 5}}});
    const StepResult result = run_step(rig, "IDCAMS", cards);
    if (result.code != 0) throw std::runtime_error(result.listing);
  };
  bool restored = false;
  const CrashRun test{
      .prepare =
          [&](VsamRig& rig) {
            idcams(rig,
                   " DEF CL(NAME(K) KEYS(4 0) RECSZ(80 80) TRK(1))\n DEF AIX(NAME(X) REL(K) KEYS(1 "
                   "3) TRK(1))\n REPRO IFILE(SYSIPT) ODS(K)\n0001\n/*EOF\n"
                   " BLDINDEX IDS(K) ODS(X)\n BACKUP (K) BPFILE(DISK)\n REPRO IFILE(SYSIPT) "
                   "ODS(K)\n0002");
          },
      .work =
          [&](VsamRig& rig) {
            restored = false;
            idcams(rig, " RESTORE OBJECTS(K) BPFILE(DISK)");
            restored = true;
          },
      .check =
          [&](VsamRig& rig) {
            const std::size_t count = rig.read_all("K").size();
            EXPECT_TRUE(count == 1 || (count == 2 && !restored));
            EXPECT_EQ(rig.read_all("X").size(), count);
          }};
  EXPECT_GT(test.run(), 25);
}

}  // namespace
}  // namespace vse::test
