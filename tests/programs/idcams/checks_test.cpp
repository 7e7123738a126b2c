#include <numeric>

#include "access/vsam/buffers/component_io.h"
#include "access/vtoc/vtoc.h"
#include "tests/programs/idcams/idcams_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using testing::AllOf;
using testing::HasSubstr;

struct PlantedFault {
  std::string name;
  std::function<void(VsamRig&)> plant;
  std::string finding;
};
void PrintTo(const PlantedFault& fault, std::ostream* out) { *out << fault.name; }

auto in_ci(const std::string& cluster_name, bool of_index, CiNumber ci,
           const std::function<void(Buffer)>& change) {
  return [=](VsamRig& rig) {
    Cluster cluster = rig.entry(cluster_name);
    Component& component = of_index ? *cluster.index : cluster.data;
    RequestContext context{.task = &rig.task()};
    ComponentIo io(context, component, {});
    ByteVector bytes(component.geometry.ci_bytes);
    const std::array buffers{CiBuffer{ci, bytes.data()}};
    must(io.find_volumes());
    must(io.read(buffers));
    change(bytes);
    must(io.update(buffers));
  };
}

auto in_catalog(const std::function<void(Catalog&, Cluster&)>& change) {
  return [=](VsamRig& rig) {
    CatalogAccess access(rig.vsam.catalogs(), rig.task());
    Catalog& catalog = *must(access.open({}));
    Cluster cluster = *catalog.find<Cluster>("K");
    change(catalog, cluster);
    must(catalog.put(cluster));
    must(access.commit());
  };
}

auto in_vtoc(const std::function<void(access::Vtoc&, access::FileLabel)>& change) {
  return [=](VsamRig& rig) {
    access::Vtoc vtoc =
        must(access::Vtoc::open(rig.task(), must(access::find_volume(rig.task(), "SYSWK2"))));
    change(vtoc, *vtoc.find("OWN.DATA"));
    must(vtoc.commit());
  };
}

// K has 700 records, six in a CI, in three CAs. X indexes their last two digits.
class PlantedFaults : public IdcamsTest, public testing::WithParamInterface<PlantedFault> {
 protected:
  PlantedFaults() {
    std::vector<int> keys(700);
    std::iota(keys.begin(), keys.end(), 1);
    make_ksds("K", keys, "CISZ(512)");
    idcams(
        " DEF AIX(NAME(X) REL(K) KEYS(2 2) TRK(1 1))\n BLDINDEX IDS(K) ODS(X)\n DEF PATH(NAME(P) "
        "PENT(X))\n"
        " DEF CL(NAME(OWN) NIXD UNIQUE VOL(SYSWK2) CYL(1))");
  }
};
using FaultsInACluster = PlantedFaults;
class FaultsInACatalog : public PlantedFaults {};
const auto fault_name = [](const auto& test) { return test.param.name; };

INSTANTIATE_TEST_SUITE_P(
    Planted, FaultsInACluster,
    testing::ValuesIn(std::vector<PlantedFault>{
        {"KeyOutOfSequence",
         in_ci("K", false, 3, [](Buffer ci) { std::swap_ranges(&ci[80], &ci[84], &ci[160]); }),
         "out of sequence"},
        {"KeyInTheWrongCi", in_ci("K", false, 3, [](Buffer ci) { ci[400] = 0xF9; }),
         "outside what its index entry covers"},
        {"BrokenCidf", in_ci("K", false, 50, [](Buffer ci) { ci[509] ^= 4; }),
         "the control interval at RBA 25600 of K.DATA is damaged"},
        {"BrokenRdf", in_ci("K", false, 0, [](Buffer ci) { ci[504] = 9; }), "is damaged"},
        {"LostRecord",
         in_ci("K", false, 0,
               [](Buffer ci) { ci[504] = 5, put_be16(ci, 508, 400), put_be16(ci, 510, 102); }),
         "counts 700 records, but the data holds 699"},
        {"RecordInAFreeCi",
         in_ci("K", false, 146,
               [](Buffer ci) {
                 put_be24(ci, 505, 80), put_be16(ci, 508, 80), put_be16(ci, 510, 425);
               }),
         "is free in the index, but holds records"},
        {"IndexHeader", in_ci("K", true, 0, [](Buffer ci) { ci[2] = 9; }),
         "the index record at RBA 0 of K.INDEX is damaged"},
        {"HorizontalPointer", in_ci("K", true, 0, [](Buffer ci) { put_be32(ci, 8, 0); }),
         "horizontal pointer"},
        {"CiNamedTwice", in_ci("K", true, 0, [](Buffer ci) { ci[ci.size() - 8] = 1; }),
         "names CI 0 of its CA 0 times"},
        {"CaNamedTwice", in_ci("K", true, 1, [](Buffer ci) { put_be32(ci, 4, 0); }),
         "another names too"},
        {"PointerToNowhere", in_ci("X", false, 0, [](Buffer ci) { ci[7] = 0xF9; }), "X"},
        {"AlternateKeyChanged",
         in_ci("X", false, 0, [](Buffer ci) { std::copy_n(&ci[7], 4, &ci[11]); }),
         "one pointer twice"},
        {"WrongRecordCount",
         in_catalog([](Catalog&, Cluster& cluster) { ++cluster.data.statistics.records; }),
         "counts 701 records"},
        {"WrongRoot", in_catalog([](Catalog&, Cluster& cluster) { cluster.index_state.root = 0; }),
         "is damaged"},
    }),
    fault_name);

TEST_P(FaultsInACluster, ExamineAndIkqvchkPassTheSoundFileAndThenCatchIt) {
  const std::string examine = " EXAMINE NAME(K) INDEXTEST DATATEST";
  EXPECT_THAT(idcams(examine), AllOf(HasSubstr("IDC01724I"), HasSubstr("CONTAINS 700 RECORDS"),
                                     HasSubstr("X agrees with its base")));
  GetParam().plant(*rig);
  EXPECT_THAT(idcams(examine, 8), AllOf(HasSubstr(GetParam().finding), HasSubstr("IDC21701I")));
  EXPECT_THAT(run("IKQVCHK", "", 8), HasSubstr("** K: "));
}

INSTANTIATE_TEST_SUITE_P(
    Planted, FaultsInACatalog,
    testing::ValuesIn(std::vector<PlantedFault>{
        {"LabelScratched", in_vtoc([](access::Vtoc& vtoc, const access::FileLabel& label) {
           vtoc.scratch(label.file_id);
         }),
         "has no label for OWN.DATA"},
        {"LabelShortened", in_vtoc([](access::Vtoc& vtoc, access::FileLabel label) {
           --label.extents[0].tracks.count, must(vtoc.store(label));
         }),
         "different extents"},
        {"FileOverVsamSpace", in_vtoc([](access::Vtoc& vtoc, access::FileLabel label) {
           label.file_id = "INTRUDER", must(vtoc.store(label));
         }),
         "INTRUDER on SYSWK2 lies on tracks of OWN.DATA"},
        {"SharedTracks", in_catalog([](Catalog&, Cluster& cluster) {
           cluster.data.extents.push_back({"DOSRES", cluster.index->extents[0].tracks});
         }),
         "both have track"},
        {"ExtentOutsideTheSpaces", in_catalog([](Catalog&, Cluster& cluster) {
           cluster.data.extents.push_back({"DOSRES", {20, 1}});
         }),
         "outside the catalog's data spaces"},
        {"PathToNothing", in_catalog([](Catalog& catalog, Cluster&) {
           must(catalog.erase(*catalog.find<Cluster>("X")));
         }),
         "path P leads to X"},
        {"IndexOverNothing",
         in_catalog([](Catalog&, Cluster& cluster) { cluster.relation = Relation{"GONE"}; }),
         "is over GONE"},
        {"VolumeMissing", in_catalog([](Catalog& catalog, Cluster&) {
           must(catalog.put(OwnedVolume{{.name = "AWAY"}, "3390", {{"LABEL", {{15, 15}}}}}));
         }),
         "volume AWAY cannot be checked"},
    }),
    fault_name);

TEST_P(FaultsInACatalog, IkqvchkPassesTheSoundCatalogAndThenCatchesIt) {
  EXPECT_THAT(run("IKQVCHK", "", 0, "VSAM.MASTER.CATALOG"),
              HasSubstr("2 CLUSTERS WITH RECORDS, 0 ERRORS FOUND"));
  GetParam().plant(*rig);
  EXPECT_THAT(run("IKQVCHK", "", 8), HasSubstr(GetParam().finding));
}

using VsamTools = IdcamsTest;

TEST_F(VsamTools, IkqvduScratchesFilesButNotThoseOfAConnectedCatalog) {
  make_ksds("K", {1}, "UNIQUE VOL(SYSWK2)");
  disk_file("DISK");
  idcams(" REPRO IDS(K) OFILE(DISK)");
  rig->task().assignments.assign_permanent(access::LogicalUnit::programmer(0),
                                           access::Assignment::to(channel::Cuu{0x142}));
  EXPECT_THAT(run("IKQVDU", " SCRATCH VTOC", 12),
              HasSubstr("belongs to catalog VSAM.MASTER.CATALOG"));
  EXPECT_THAT(run("IKQVDU", " LIST\n SCRATCH DSN=DISK\n LIST\n END"),
              testing::ContainsRegex("3 FILES.*DISK SCRATCHED.*2 FILES"));
  EXPECT_THAT(run("IKQVDU", " ALLOCATE", 12), HasSubstr("IKQVDU takes LIST"));
}

TEST_F(VsamTools, IkqpredComesCloseToWhatCompressionThenSaves) {
  idcams(
      " DEF CL(NAME(PLAIN) KEYS(4 0) RECSZ(400 400) TRK(1 20))\n DEF CL(NAME(PACKED) MODEL(PLAIN) "
      "COMPRESSED)");
  std::mt19937 random(1);
  Records records;
  for (int number = 0; number < 4000; ++number)
    records.push_back(card(number) + random_bytes(random, 120) + std::string(200, 0));
  for (const char* name : {"PLAIN", "PACKED"}) rig->load(name, records);
  const std::string listing = run("IKQPRED", "", 0, "VSAM.MASTER.CATALOG / P*");
  EXPECT_THAT(listing, HasSubstr("ALREADY COMPRESSED"));
  const double real = 100.0 * static_cast<double>(rig->read_cis("PACKED").size()) /
                      static_cast<double>(rig->read_cis("PLAIN").size());
  EXPECT_NEAR(std::stoi(listing.substr(listing.find('%') - 4)), real, 8) << listing;
}

}  // namespace
}  // namespace vse::test
