// One bit flips in a stored file, which keeps its time. Every read must then be right, or else an
// error that names the file and the place.
#include <random>

#include "access/vtoc/volume.h"
#include "daemon/system/images/standalone_device.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/volume.h"
#include "tests/support/disk_formats.h"
#include "tests/support/system/system_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

struct FlippedFile {
  const char* name;
  const char* path;  // or its start
  bool is_ever_refused = true;
};

void PrintTo(const FlippedFile& file, std::ostream* out) { *out << file.path; }

// Everything that the system holds, by these requests.
const std::vector<std::pair<std::string, Query>> flip_reads{
    {"files/KEYED", {}},  {"files/SAM", {}},      {"files/PRD2.CONFIG.MEMBER.Z", {}},
    {"files/PLAIN", {}},  {"files/OVERLAID", {}}, {"files/SNAPPED", {{"volume", "SPARE1"}}},
    {"maps/KEYED", {}},   {"jobs/1/listing", {}}, {"jobs/1/log", {}},
    {"jobs/2/punch", {}}, {"jobs", {}},
};

class BitFlips : public SystemRig, public testing::WithParamInterface<FlippedFile> {
 protected:
  void add_volume(const std::string& volser) {
    const auto store = must(
        devices::create_volume(*files_, "/vse/" + volser, must(channel::find_geometry("3390", 2))));
    daemon::StandaloneDevice disk(std::make_shared<devices::Dasd>(store));
    must(access::initialise_volume(disk.task(), daemon::StandaloneDevice::unit, volser,
                                   channel::TrackRange{1, 1}));
    must(store->sync());
  }

  void SetUp() override {
    for (const char* volser : {"BASE01", "LIVE01", "SPARE1"}) add_volume(volser);
    export_cckd(*files_, "/vse/BASE01", "/vse/BASE01.cckd");
    restart("tapes:",
            "  - {address: 143, image: BASE01.cckd}\n  - {address: 144, image: LIVE01}\n"
            "  - {address: 145, image: SPARE1}\ntapes:");
    std::string cards;
    for (int number = 0; number < 700; ++number)
      cards += fmt::format("{:04} {:-<70}\n", number, number);
    put("SNAPPED", cards, {{"volume", "LIVE01"}});
    const RunResult filled = run_job(
        "// OPTION STDLABEL=ADD\n// DLBL KEYED,'KEYED',,VSAM,CAT=VSESPUC\n// OPTION USRLABEL\n"
        "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n// DLBL "
        "SAM,'SAM',,VSAM,RECORDS=700,RECSIZE=80\n"
        "// EXEC IDCAMS\n SNAP SOURCEVOLUMES(LIVE01) TARGETVOLUMES(SPARE1) NOPROMPT\n"
        " DEFINE CLUSTER (NAME(KEYED) VOL(SYSWK1) TRK(1 1) -\n KEYS(4 0) RECSZ(80 80))\n"
        " REPRO INFILE(SYSIPT) OUTFILE(KEYED)\n" +
        cards +
        "/*EOF\n PRINT INFILE(KEYED) CHARACTER\n"
        " REPRO INFILE(KEYED) OUTFILE(SAM ENV(RECFM(FB) RECSZ(80) BLKSZ(800)))\n/*\n");
    ASSERT_EQ(filled.max_return_code, 0) << filled.listing;
    run_job(probe("PUNCH") + "PUNCHED\n/*\n");
    put("SNAPPED", "LATER\n", {{"volume", "LIVE01"}, {"replace", "1"}});
    put("PLAIN", cards, {{"volume", "SYSWK2"}});
    put("OVERLAID", cards, {{"volume", "BASE01"}});
    must(call("PUT", "tapes/181", {{"file", "/vse/tapes/t.aws"}}));
    restart();
    // These two stay in the journal, as after kill -9.
    put("PRD2.CONFIG.MEMBER.Z", cards);
    must(call("PUT", "maps/KEYED", {},
              "       01  R.\n           05  K PIC X(4).\n           05  T PIC X(76).\n"));
  }

  // The answers, each of which may be an Error; only one Error if the system does not start.
  static std::vector<Result<std::string>> read_all(MemoryFiles& files) {
    const auto opened = daemon::System::open(files, "/vse", {});
    if (!opened) return {opened.error()};
    std::vector<Result<std::string>> answers;
    for (const auto& [path, query] : flip_reads) {
      daemon::Request request{.method = "GET", .query = query, .body = source_of("")};
      must(request.set_target("/v1/" + path));
      std::string answer;
      daemon::Response response{.write = sink_into(answer)};
      const Result<> done = daemon::handle_request(**opened, request, response);
      answers.push_back(done ? Result<std::string>(answer) : done.error());
    }
    const auto label = (*opened)->shared().labels.find("KEYED", "BG", 'A', {});
    const auto& disk = std::get<access::DiskLabel>(label.value());
    answers.emplace_back(disk.file_id + ' ' + disk.catalog_filename);
    answers.emplace_back((*opened)->tapes().mounted(channel::Cuu{0x181}).value().name);
    return answers;
  }

  std::string flipped_path() {
    std::string start = std::string("/vse/") + GetParam().path;
    if (files_->exists(start)) return start;
    const std::string folder = start.substr(0, start.rfind('/') + 1);
    for (const std::string& name : must(files_->list(folder.substr(0, folder.size() - 1)))) {
      if ((folder + name).starts_with(start)) return folder + name;
    }
    throw std::runtime_error("there is no " + start);
  }
};

INSTANTIATE_TEST_SUITE_P(
    Files, BitFlips,
    testing::Values(FlippedFile{"master_catalog_and_libraries", "volumes/DOSRES.ckd"},
                    FlippedFile{"user_catalog_and_clusters", "volumes/SYSWK1.ckd"},
                    FlippedFile{"sequential_file", "volumes/SYSWK2.ckd"},
                    FlippedFile{"checksums", "volumes/SYSWK1.ckd.checksums", false},
                    FlippedFile{"overlay", "BASE01.cckd.overlay"},
                    FlippedFile{"journal", "journal"}, FlippedFile{"snapshot", "journal.snapshot-"},
                    FlippedFile{"snapshot_list", "journal.snapshots"},
                    FlippedFile{"spool_queue", "spool/queue"},
                    FlippedFile{"spool_data", "spool/data-"}, FlippedFile{"labels", "labels"},
                    FlippedFile{"mounts", "mounts"}),
    [](const auto& test) { return test.param.name; });

TEST_P(BitFlips, GiveTheRightAnswerOrNameTheFileAndThePlace) {
  constexpr unsigned rounds = 40;
  const std::string path = flipped_path();
  const auto right = read_all(*files_->copy());
  for (const auto& answer : right) must(answer);
  const std::vector<std::uint64_t> places = files_->places_of_data(path);
  unsigned refusals = 0;
  for (unsigned seed = 0; seed < rounds; ++seed) {
    std::mt19937 random(seed);
    // Headers and the last records are small targets, so they get a share of their own.
    const std::size_t near = random() % std::min<std::size_t>(places.size(), 48);
    const std::uint64_t offset = places.at(seed % 8 == 0   ? near
                                           : seed % 8 == 1 ? places.size() - 1 - near
                                                           : random() % places.size());
    const auto copy = files_->copy();
    copy->decay(path, offset, narrow<std::uint8_t>(1 << random() % 8));
    const auto answers = read_all(*copy);
    for (std::size_t index = 0; index < answers.size(); ++index) {
      SCOPED_TRACE(fmt::format("seed {}, offset {}, answer {}", seed, offset, index));
      if (answers[index]) {
        EXPECT_EQ(*answers[index], *right[index]);
        continue;
      }
      ++refusals;
      EXPECT_THAT(answers[index].error().detail, HasSubstr(path));
      EXPECT_THAT(answers[index].error().detail, testing::ContainsRegex("(offsets?|line) [0-9]"));
    }
  }
  EXPECT_EQ(refusals > 0, GetParam().is_ever_refused);
}

}  // namespace
}  // namespace vse::test
