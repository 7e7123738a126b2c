// Files that we write for Hercules' tools, and files labelled as other systems do.

#include "tests/access/liocs/sequential_rig.h"
#include "tests/support/shell.h"
#include "tests/support/tape_formats.h"

namespace vse::access {
namespace {

using test::output_of;

class FileExchange : public testing::Test {
 protected:
  IoRig& start(const std::vector<test::RigDisk>& disks = {{"WORK01", 4}}) {
    return rig.emplace(files, disks, folder.path());
  }
  auto open_tape(FileUse use, RecordFormat format, const TapeLabel& label) {
    return open_tape_file(rig->task(), {.filename = "TAPE",
                                        .use = use,
                                        .format = format,
                                        .unit = IoRig::tape_unit(),
                                        .label = label});
  }
  auto open_disk(FileUse use, RecordFormat format, const DiskLabel& label) {
    return open_disk_file(rig->task(), {"FILE", use, format, std::nullopt, label});
  }
  static std::string joined(const Blocks& records) {
    return fmt::format("{}", fmt::join(records, ""));
  }

  // Hercules compresses the image.
  void mount_foreign(const Blocks& tape) {
    test::set_content(files, folder / "plain.aws", test::chunked_aws(tape, 4096));
    output_of(folder, "hetupd -z plain.aws theirs.het");
    start().mount(folder / "theirs.het", devices::TapeMode::read);
  }
  Blocks random_blocks(std::size_t count, std::size_t length) {
    Blocks blocks(count);
    for (std::string& block : blocks) block = test::random_bytes(random, length);
    return blocks;
  }

  std::mt19937 random{1};
  test::ScratchFolder folder;
  FileSystem& files = host_files(Durability::scratch);
  std::optional<IoRig> rig;
};

TEST_F(FileExchange, DasdlsAndDasdseqReadOurDisks) {
  for (const std::string type : {"3390", "3380", "3375", "3350", "3340", "3330", "2314"}) {
    start({{"D" + type, 10, type}});
    const Blocks records = numbered(1500);
    DiskLabel label = dlbl("OUR.FILE", {extent(60, 1), extent(40, 1), extent(50, 1)});
    label.extents.push_back(extent(70, 40));
    must(write_all(open_disk(FileUse::output, cards_in_tens, label), records));
    rig.reset();
    EXPECT_THAT(output_of(folder, "dasdls D" + type + ".ckd"), HasSubstr("OUR.FILE"));
    output_of(folder, "dasdseq D" + type + ".ckd OUR.FILE");
    EXPECT_TRUE(test::content_of(files, folder / "OUR.FILE") == joined(records)) << type;
  }
}

TEST_F(FileExchange, WeReadAndAddToWhatDasdloadWrites) {
  const Blocks records = numbered(2000);
  test::set_content(files, folder / "data", joined(records));
  test::set_content(files, folder / "control",
                    "LOADED 3390 5\nTHEIR.FILE SEQ data TRK 9 0 0 PS FB 80 3120\n"
                    "THEIR.EMPTY EMPTY TRK 1 0 0 PS FB 80 80\n");
  for (const std::string option : {"", "-z", "-bz2"}) {
    test::output_of_cckd_tool(folder,
                              "rm -f *.ckd* journal; dasdload " + option + " control LOADED.ckd 0");
    start({{"LOADED"}});
    must(write_all(open_disk(FileUse::output, cards_in_tens, dlbl("OURS", {extent(60, 2)})),
                   numbered(30)));
    start({{"LOADED"}});
    const auto read = [&](const char* file_id) {
      return must(read_all(open_disk(FileUse::input, {}, dlbl(file_id, {{.volser = "LOADED"}}))));
    };
    EXPECT_EQ(read("THEIR.FILE"), records);
    EXPECT_EQ(read("THEIR.EMPTY"), Blocks{});
    EXPECT_EQ(read("OURS"), numbered(30));
    rig.reset();
  }
}

TEST_F(FileExchange, HetmapAndHetgetReadWhatWeAddToHetinitsTapes) {
  start();
  const Blocks records = numbered(333);
  for (const std::string name : {"t.aws", "t.het"}) {
    output_of(folder, "hetinit -d " + name + " TAPE01 OWNER");
    rig->mount(folder / name);
    must(write_all(open_tape(FileUse::output, cards_in_tens, {.volser = "TAPE01"}), numbered(1)));
    must(write_all(
        open_tape(FileUse::output, cards_in_tens, {.file_id = "SECOND", .file_sequence = 2}),
        records));
    EXPECT_THAT(output_of(folder, "hetmap -d " + name),
                testing::ContainsRegex("dsn=SECOND .*blocks=34"));
    output_of(folder, "hetget " + name + " out 2");
    EXPECT_TRUE(test::content_of(files, folder / "out") == joined(records));
  }
}

TEST_F(FileExchange, ATapeLabelledByVseIsCopiedToDisk) {
  Blocks references = random_blocks(2, 2000);
  references.back().resize(500);
  mount_foreign(test::labelled_tape(
      "BANK01", {{"DAILY.TRANS", random_blocks(30, 3500)}, {"CARD.XREF", references}}));
  const RecordFormat format{RecordForm::fixed_blocked, 350, 3500};
  const Blocks records = must(
      read_all(open_tape(FileUse::input, format, {.file_id = "DAILY.TRANS", .volser = "BANK01"})));
  EXPECT_EQ(records.size(), 300);
  EXPECT_EQ(must(read_all(open_tape(FileUse::input, {RecordForm::fixed_blocked, 50},
                                    {.file_id = "CARD.XREF", .file_sequence = 2})))
                .size(),
            50);
  must(write_all(open_disk(FileUse::output, format, dlbl("TRANS", {extent(15, 15)})), records));
  output_of(folder, "dasdseq WORK01.ckd TRANS");
  EXPECT_TRUE(test::content_of(files, folder / "TRANS") == joined(records));
}

TEST_F(FileExchange, ATapeLabelledByMvsNeedsNoFormat) {
  mount_foreign(test::labelled_tape("MVS001", {{"CARDS.SEQ", random_blocks(3, 880), 80},
                                               {"SECOND", random_blocks(2, 3200), 80},
                                               {"THIRD", random_blocks(1, 133), 133},
                                               {"FOURTH", random_blocks(4, 27'920), 80}}));
  EXPECT_EQ(must(read_all(open_tape(FileUse::input, {}, {.file_id = "CARDS.SEQ"}))).size(), 33);
  for (unsigned file = 2; file <= 4; ++file) {
    EXPECT_FALSE(must(read_all(open_tape(FileUse::input, {}, {.file_sequence = file}))).empty());
  }
}

}  // namespace
}  // namespace vse::access
