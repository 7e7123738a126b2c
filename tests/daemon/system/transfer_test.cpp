#include <random>

#include "access/vsam/catalog/manage/define_cluster.h"
#include "tests/support/system/system_rig.h"
#include "tests/support/vsam_rig.h"

namespace vse::test {
namespace {

class PutAndGet : public SystemRig {
 protected:
  void define(const vsam::Cluster& cluster, const std::string& catalog = "") {
    daemon::ServiceTask service(system());
    vsam::CatalogAccess access(system().vsam().catalogs(), service.task());
    vsam::Catalog& place = *must(access.open(catalog));
    must(define_cluster(access, place, cluster));
    if (cluster.relation) must(define_path(access, place, {{.name = "PATH"}, cluster.name()}));
    must(access.commit());
  }
  std::string put_refusal(const std::string& name, const std::string& content,
                          const Query& query = {}) {
    return refusal(call("PUT", "files/" + name, query, content));
  }
};

std::string random_rdw_records(unsigned seed, std::size_t count, std::size_t length_max) {
  std::mt19937 random(seed);
  std::string all;
  for (; count > 0; --count) {
    ByteVector record(5 + random() % length_max);
    std::ranges::generate(record, [&] { return static_cast<std::uint8_t>(random()); });
    put_be32(record, 0, record.size() << 16);
    all += chars_of(record);
  }
  return all;
}

TEST_F(PutAndGet, ASwitchWithAnUnknownValueIsRefusedAndNotTakenForYes) {
  put("PRD2.CONFIG.M.Z", "OLD\n");
  EXPECT_THAT(refusal(call("PUT", "files/PRD2.CONFIG.M.Z", {{"replace", "no"}}, "NEW\n")),
              HasSubstr("replace= takes 1, true, 0 or false"));
  EXPECT_EQ(get("PRD2.CONFIG.M.Z"), "OLD\n");
  EXPECT_EQ(refusal(call("GET", "jobs", {{"x", "1"}})), "there is no parameter 'x' here");
}

TEST_F(PutAndGet, AKsdsTakesLinesInAnyOrderAndKeepsThemInEbcdicOrder) {
  define(ksds_of("K", 2, 10));
  put("k",
      "\xEF\xBB\xBF"
      "B1 one\r\n11 two\r\na1 drei ä\r\n");
  EXPECT_EQ(get("K"), "a1 drei ä\nB1 one\n11 two\n");
  EXPECT_EQ(get("K", {{"as", "fixed"}}).substr(10, 10), "\xC2\xF1\x40\x96\x95\x85\x40\x40\x40\x40");
}

TEST_F(PutAndGet, AnEqualKeyNeedsReplace) {
  define(ksds_of("K", 2, 10));
  put("K", "A1 old\n");
  EXPECT_THAT(put_refusal("K", "A0\nA1 new\n"),
              ::testing::ContainsRegex("record 2: .*--replace.*the 1 before it are stored"));
  put("K", "A1 new\nA2\n", {{"replace", "1"}});
  EXPECT_EQ(get("K"), "A0\nA1 new\nA2\n");
}

TEST_F(PutAndGet, FaultyInputStoresNothing) {
  define(ksds_of("K", 2, 10));
  EXPECT_THAT(put_refusal("K", "A1\nA2 much too long\n"),
              HasSubstr("line 2 has 16 bytes, and a record here has 10"));
  EXPECT_THAT(put_refusal("K", "A1\nA2 €\n"), HasSubstr("line 2: "));
  EXPECT_THAT(put_refusal("K", "0123456789012", {{"as", "fixed"}}),
              HasSubstr("ends 3 bytes into record 2"));
  EXPECT_THAT(put_refusal("K", "plain text", {{"as", "rdw"}}),
              HasSubstr("no record descriptor word"));
  EXPECT_THAT(put_refusal("NONE", "A\n"), HasSubstr("is in no catalog and on no volume"));
  EXPECT_EQ(get("K"), "");
}

TEST_F(PutAndGet, EntryAndRelativeClustersAreAddedToAtTheirEnd) {
  for (const auto kind :
       {vsam::Organisation::esds, vsam::Organisation::rrds, vsam::Organisation::vrds}) {
    const std::string name(to_string(kind));
    define(cluster_of(kind, name, 10));
    put(name, "Z\nY\n");
    put(name, "X\n");
    EXPECT_EQ(get(name), "Z\nY\nX\n") << name;
  }
}

TEST_F(PutAndGet, AFileInVsamSpaceGivesItsRecordsAndNotItsBlocks) {
  run_job("// DLBL W,'WORK',0,VSAM,RECORDS=100,RECSIZE=80\n" + probe("WRITE W SYS001") +
          "ONE\nTWO\n/*\n");
  put("WORK", "THREE\n");
  EXPECT_EQ(get("WORK"), "ONE\nTWO\nTHREE\n");
  EXPECT_THAT(refusal(call("GET", "files/VSE.PRD2.LIBRARY")), HasSubstr("it is a library"));
}

TEST_F(PutAndGet, APathGivesTheOrderOfItsAlternateKey) {
  define(ksds_of("K", 2, 10));
  define(aix_of("AIX", "K", 1, 3, false));
  put("K", "A1 Z\nA2 M\nA3 M\n");
  put("PATH", "A4 B\n");
  EXPECT_EQ(get("PATH"), "A4 B\nA2 M\nA3 M\nA1 Z\n");
}

TEST_F(PutAndGet, ANameInTwoCatalogsNeedsTheCatalog) {
  define(ksds_of("K", 2, 10));
  define(ksds_of("K", 2, 10), "VSESP.USER.CATALOG");
  EXPECT_THAT(put_refusal("K", "A1\n"), HasSubstr("choose with --catalog"));
  put("K", "A1\n", {{"catalog", "vsesp.user.catalog"}});
  EXPECT_EQ(get("K", {{"catalog", "VSAM.MASTER.CATALOG"}}), "");
}

TEST_F(PutAndGet, VariableRecordsComeBackFromADiskFileByteForByte) {
  for (const unsigned length_max : {1U, 300U, 20'000U, 32'000U}) {
    const std::string records =
        random_rdw_records(length_max, length_max > 300 ? 40 : 2000, length_max);
    const std::string name = fmt::format("V{}", length_max);
    put(name, records, {{"as", "rdw"}, {"volume", "SYSWK2"}});
    EXPECT_TRUE(get(name, {{"as", "rdw"}}) == records) << length_max;
  }
  EXPECT_THAT(refusal(call("GET", "files/V300", {{"as", "fixed"}})), HasSubstr("use --as rdw"));
  EXPECT_THAT(refusal(call("GET", "files/V300")), HasSubstr("record 1 is not text"));
}

TEST_F(PutAndGet, AJobReadsADiskFileThatWasPut) {
  put("CARDS", "one\n\nthree\n",
      {{"volume", "SYSWK2"}, {"record-size", "80"}, {"block-size", "160"}, {"extent", "30,2"}});
  EXPECT_EQ(run_job("// DLBL F,'CARDS'\n// EXTENT ,SYSWK2\n// ASSGN SYS001,142\n" +
                    probe("SHOW F SYS001"))
                .said(),
            (Texts{"one", "", "three"}));
  EXPECT_EQ(get("CARDS", {{"as", "fixed"}}).size(), 240);
}

TEST_F(PutAndGet, ADiskFileIsReplacedOnlyWhenToldAndNeverOverwritesAnother) {
  put("F", "old\n\n", {{"volume", "SYSWK2"}, {"extent", "30,2"}});
  EXPECT_THAT(put_refusal("F", "new\n"), HasSubstr("--replace"));
  EXPECT_THAT(put_refusal("G", "x\n", {{"volume", "SYSWK2"}, {"extent", "31,2"}, {"replace", "1"}}),
              HasSubstr("OVERLAP ON UNEXPRD FILE"));
  EXPECT_EQ(get("F"), "old\n\n");
  put("F", "new\n", {{"replace", "1"}});
  EXPECT_EQ(get("F"), "new\n");
  EXPECT_THAT(must(call("GET", "console", {{"last", "1"}})), HasSubstr("'DELETE' IS TAKEN"));
  put("F", "", {{"volume", "SYSWK1"}});
  EXPECT_THAT(refusal(call("GET", "files/F")), HasSubstr("choose with --volume"));
  EXPECT_EQ(get("F", {{"volume", "SYSWK1"}}), "");
}

TEST_F(PutAndGet, AMemberKeepsItsColumnsAndIsNeverCut) {
  put("PRD2.CONFIG.M.C", "       01 A.\n\tPIC X.\n");
  EXPECT_EQ(get("PRD2.CONFIG.M.C"), "       01 A.\n        PIC X.\n");
  EXPECT_THAT(put_refusal("PRD2.CONFIG.M.C", "A\n"), HasSubstr("--replace"));
  EXPECT_THAT(put_refusal("PRD2.CONFIG.N.C", std::string(81, 'X')),
              HasSubstr("line 1 has 81 bytes"));
  EXPECT_THAT(put_refusal("PRD2.NONE.N.C", "A\n"), HasSubstr("DEFINE SUBLIB=PRD2.NONE"));
}

TEST_F(PutAndGet, AVirtualTapeCanLiveInACluster) {
  vsam::Cluster cluster = cluster_of(vsam::Organisation::esds, "TAPE.ESDS", 500);
  cluster.reusable = true;
  define(cluster);
  const auto start = [](const std::string& mode) {
    return "// DLBL VT,'TAPE.ESDS',,VSAM\n// VTAPE START,UNIT=480,LOC=VSAM,FILE='VT'," + mode +
           "\n// ASSGN SYS004,480\n// TLBL T\n";
  };
  run_job(start("SCRATCH") + probe("WRITE T SYS004") + "ONE\n/*\n");
  restart();
  EXPECT_EQ(run_job(start("READ") + probe("SHOW T SYS004") + "// VTAPE STOP,UNIT=480\n").said(),
            Texts{"ONE"});
}

}  // namespace
}  // namespace vse::test
