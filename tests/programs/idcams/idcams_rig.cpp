#include "tests/programs/idcams/idcams_rig.h"

#include "access/library/library_chains.h"
#include "access/liocs/tape/tape_unit.h"
#include "access/vtoc/vtoc.h"
#include "base/text.h"
#include "jcl/step/system_files.h"
#include "programs/program_table.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

class TextCards final : public jcl::CardInput {
 public:
  explicit TextCards(std::string_view text) : lines_(split(text, '\n')) {}
  Result<std::optional<std::string>> read() override {
    if (next_ == lines_.size()) return std::nullopt;
    const std::string_view line = lines_[next_++];
    if (line.starts_with("/*")) return std::nullopt;
    return fmt::format("{:80}", line);
  }
  std::optional<std::string> end_of_data_card() const override {
    return std::string(lines_[next_ - 1]);
  }

 private:
  std::vector<std::string_view> lines_;
  std::size_t next_ = 0;
};

class TextListing final : public jcl::Listing {
 public:
  void set_heading(Heading /*heading*/) override {}
  Result<> print(std::string_view line) override {
    text.append(line).push_back('\n');
    return {};
  }
  void new_page() override {}

  std::string text;
};

}  // namespace

StepResult run_step(VsamRig& rig, std::string_view program, std::string_view cards,
                    std::string parm) {
  TextCards input(cards);
  TextListing listing;
  jcl::SystemFiles files(rig.task());
  jcl::SystemPunch punch(files);
  const auto syslnk = programs::program_table().make_syslnk();
  const access::LibraryChains libraries({});
  const jcl::JobOptions options;
  jcl::Step step{rig.task(), rig.vsam, input,     listing, punch,
                 *syslnk,    files,    libraries, options, std::move(parm)};
  const jcl::StepOutcome outcome =
      must(programs::program_table().find_built_in(program)->run(step));
  return {outcome.return_code, outcome.kind, listing.text};
}

void IdcamsTest::start(const std::string& folder) {
  rig.emplace(
      files,
      VsamRigOptions{.disks = {{"DOSRES", 120}, {"SYSWK1", 120}, {"SYSWK2", 120}, {"SYSWK3", 120}},
                     .folder = folder});
  rig->mount("tape.aws");
  for (const unsigned unit : {4, 5})
    rig->task().assignments.assign_permanent(access::LogicalUnit::programmer(unit),
                                             access::Assignment::to(channel::Cuu{0x180}));
}

void IdcamsTest::move_to_new_system() {
  must(rig->drive().unload());
  start("new");
}

std::string IdcamsTest::run(std::string_view program, std::string_view cards, unsigned expected,
                            std::string parm) {
  StepResult result = run_step(*rig, program, cards, std::move(parm));
  EXPECT_EQ(result.code, expected) << result.listing;
  return std::move(result.listing);
}

void IdcamsTest::dlbl(const std::string& filename, const std::string& file_id,
                      const std::string& catalog_filename) {
  rig->labels.add(access::DiskLabel{.filename = filename,
                                    .file_id = file_id,
                                    .code = access::DiskFileCode::vsam,
                                    .catalog_filename = catalog_filename});
}

void IdcamsTest::disk_file(const std::string& filename, std::uint32_t first_track) {
  rig->labels.add(access::DiskLabel{
      .filename = filename,
      .expiry = access::RetentionDays{0},
      .extents = {{.unit = IoRig::disk_unit(2), .first_track = first_track, .tracks = 30}}});
}

void IdcamsTest::rewind() {
  must(access::TapeUnit(rig->task(), IoRig::tape_unit()).control(access::TapeControl::rewind));
}

std::string IdcamsTest::card(int key, std::string_view text) {
  return ebcdic(fmt::format("{:04}{}", key, text), 80);
}

Records IdcamsTest::cards(const std::vector<int>& keys) {
  Records all;
  for (const int key : keys) all.push_back(card(key));
  return all;
}

void IdcamsTest::make_ksds(const std::string& name, const std::vector<int>& keys,
                           std::string_view more) {
  idcams(fmt::format(" DEF CL(NAME({}) KEYS(4 0) RECSZ(80 80) TRK(1 1) -\n {})", name, more));
  if (!keys.empty()) rig->load(name, cards(keys));
}

std::string IdcamsTest::space() {
  std::string text;
  vsam::CatalogAccess access(rig->vsam.catalogs(), rig->task());
  for (const access::Volume& volume : must(access::online_volumes(rig->task()))) {
    for (const channel::TrackRange gap : must(access.open({}))->free_tracks(volume.volser))
      text += fmt::format("{} {},{}\n", volume.volser, gap.first, gap.count);
    for (const access::FileLabel& file : must(access::Vtoc::open(rig->task(), volume)).files())
      text += file.file_id + '\n';
  }
  return text;
}

}  // namespace vse::test
