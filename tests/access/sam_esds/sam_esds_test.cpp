#include "access/liocs/sequential_file.h"
#include "access/sam_esds/tape_cluster.h"
#include "access/vsam/catalog/manage/delete_entries.h"
#include "tests/support/vsam_fixture.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using access::CloseDisposition;
using access::FileUse;
using access::RecordForm;
using testing::HasSubstr;

class SamEsds : public VsamTest {
 protected:
  Result<std::unique_ptr<access::RecordFile>> open(FileUse use, access::Task* in = nullptr) {
    return open_disk_file(in != nullptr ? *in : rig.task(),
                          {.filename = "FILE", .use = use, .format = format, .label = label});
  }
  void write(const Records& all, access::StepEnd end = access::StepEnd::normal) {
    const auto file = must(open(FileUse::output));
    for (const std::string& text : all) must(file->put(bytes_of(text)));
    must(file->close(end));
  }
  static Records rest_of(access::RecordFile& file) {
    Records all;
    while (const auto record = must(file.get())) all.emplace_back(chars_of(*record));
    return all;
  }
  Records read() {
    const auto file = must(open(FileUse::input));
    Records all = rest_of(*file);
    must(file->close());
    return all;
  }

  access::DiskLabel label{.filename = "FILE",
                          .file_id = "SAM",
                          .code = access::DiskFileCode::vsam,
                          .primary_records = 100,
                          .record_bytes = 120};
  access::RecordFormat format{RecordForm::fixed_blocked, 120, 1200};
};

TEST_F(SamEsds, ACancelledWriterLeavesItUnfinishedButACancelledUpdaterDoesNot) {
  write(records({1, 2}), access::StepEnd::abnormal);
  for (const FileUse use : {FileUse::input, FileUse::update})
    EXPECT_TRUE(open(use).error().condition.is(OpenCode::unfinished));
  write(records({3}));
  must(must(open(FileUse::update))->close(access::StepEnd::abnormal));
  EXPECT_EQ(read(), records({3}));
}

TEST_F(SamEsds, OpenDefinesTheFileFromItsLabelAndItGrows) {
  const Records all = records(numbers(1, 2005));
  write(all);
  EXPECT_EQ(read(), all);
  const Cluster cluster = rig.entry("SAM");
  EXPECT_TRUE(cluster.implicit);
  EXPECT_EQ(cluster.sam_format, SamFormat::fixed_blocked);
  EXPECT_EQ(cluster.record_bytes_max, 1200);
  EXPECT_GT(cluster.data.extents.size(), 1);
  EXPECT_EQ(rig.read_all("SAM"), all);
}

TEST_F(SamEsds, EveryFormatComesBackThroughTheDtfAndThroughAnAcb) {
  const Records varied{record(1, 10), record(2, 120), record(3, 55)};
  for (const RecordForm form : {RecordForm::variable_blocked, RecordForm::variable_unblocked,
                                RecordForm::undefined, RecordForm::fixed_unblocked}) {
    format = {form, 124, form == RecordForm::variable_blocked ? 1000U : 128U};
    if (form == RecordForm::fixed_unblocked) format = {form, 120, 120};
    const Records all = form == RecordForm::fixed_unblocked ? records({1, 2}) : varied;
    write(all);
    EXPECT_EQ(read(), all);
    EXPECT_EQ(rig.read_all("SAM"), all);
  }
}

TEST_F(SamEsds, WhatAnAcbWritesADtfReads) {
  Cluster cluster = cluster_of(Organisation::esds, "SAM", 1200);
  cluster.sam_format = SamFormat::fixed_blocked;
  cluster.sam_record_bytes = 120;
  rig.define(cluster);
  rig.load("SAM", records(numbers(1, 25)));
  EXPECT_EQ(read(), records(numbers(1, 25)));
  format.record_bytes = 100;
  EXPECT_THAT(refusal(open(FileUse::input)), HasSubstr("has records of 120 bytes"));
}

TEST_F(SamEsds, TheFirstDispositionResetsOrAppends) {
  write(records({1, 2}));
  write(records({3}));
  EXPECT_EQ(read(), records({3}));
  label.at_open = access::OpenDisposition::old_file;
  write(records({4}));
  EXPECT_EQ(read(), records({3, 4}));
}

TEST_F(SamEsds, TheOtherDispositionsActAtANormalAndAnAbnormalEnd) {
  label.at_close = CloseDisposition::keep;
  label.at_abnormal_end = CloseDisposition::remove;
  write(records({1}));
  EXPECT_TRUE(rig.has_entry("SAM"));
  write(records({1}), access::StepEnd::abnormal);
  EXPECT_FALSE(rig.has_entry("SAM"));

  label.at_close = CloseDisposition::remove_if_expired;
  write(records({1}));
  EXPECT_EQ(read(), records({1}));
  rig.clock.set(must(Moment::parse("2026-03-09")));
  EXPECT_EQ(read(), records({1}));
  EXPECT_FALSE(rig.has_entry("SAM"));
}

TEST_F(SamEsds, PercentNamesAreEachPartitionsOwn) {
  label.file_id = "%WORK";
  const auto here = must(open(FileUse::output));
  access::Task& other = rig.add_task("F2");
  other.managed_space = &rig.sam_space;
  const auto there = must(open(FileUse::output, &other));
  label.file_id = "%%WORK";
  write(records({1}));
  for (const char* name : {"WORK.BG", "WORK.F2", "WORK.C000001.BG"})
    EXPECT_TRUE(rig.has_entry(name)) << name;
}

TEST_F(SamEsds, AWorkFileIsRereadRewrittenAndGoneAtClose) {
  format = {RecordForm::fixed_unblocked, 120, 120};
  const auto file = must(open(FileUse::work));
  must(file->put(bytes_of(record(1))));
  const auto place = must(file->note());
  must(file->put(bytes_of(record(2))));
  must(file->point(place));
  must(file->get());
  must(file->put(bytes_of(record(3))));
  must(file->point());
  EXPECT_EQ(rest_of(*file), records({1, 3}));
  must(file->close());
  EXPECT_FALSE(rig.has_entry("SAM"));
}

TEST_F(SamEsds, RecordsAreUpdatedInPlace) {
  write(records({1, 2, 3}));
  const auto file = must(open(FileUse::update));
  must(file->get());
  must(file->get());
  must(file->put(bytes_of(record(7))));
  must(file->close());
  EXPECT_EQ(read(), records({1, 7, 3}));
}

TEST_F(SamEsds, WithoutAModelOrAVolumeTheDefineFailsAsOnVse) {
  {
    CatalogAccess access(rig.vsam.catalogs(), rig.task());
    must(delete_entry(access, *must(access.open({})), "DEFAULT.MODEL.ESDS.SAM", {}));
    must(access.commit());
  }
  EXPECT_THAT(refusal(open(FileUse::output)), HasSubstr("OPEN  ERROR X'4F'(079)"));
  EXPECT_THAT(rig.console.log(),
              HasSubstr("4A37I FILE FILE CATALOG ERROR DURING IMPLICIT DEFINE - 248,BX,000"));
  label.extents = {{.volser = "SYSWK1"}};
  write(records({1}));
  EXPECT_EQ(read(), records({1}));
}

TEST_F(SamEsds, AFileThatCannotGrowSaysSo) {
  label.secondary_records = 0;
  label.extents = {{.volser = "SYSWK1"}};
  EXPECT_THAT(
      [&] { write(records(numbers(1, 2000))); },
      testing::ThrowsMessage<std::runtime_error>(HasSubstr("4250I NO MORE AVAILABLE EXTENTS")));
}

class TapeInCluster : public VsamTest {
 protected:
  void define_tape(bool reusable) {
    Cluster cluster = cluster_of(Organisation::esds, "TAPE", 1000);
    cluster.reusable = reusable;
    rig.define(cluster);
    rig.labels.add(access::DiskLabel{
        .filename = "VTAPE", .file_id = "TAPE", .code = access::DiskFileCode::vsam});
  }
  ~TapeInCluster() override { static_cast<void>(rig.drive().unload()); }

  void start() {
    must(rig.drive().unload());
    must(rig.drive().mount(must(devices::Reel::open(
        must(open_tape_cluster(rig.vsam, rig.task(), "VTAPE", true)), devices::TapeMode::write))));
  }
  Result<std::unique_ptr<access::RecordFile>> open_file(FileUse use, unsigned number) {
    return open_tape_file(rig.task(),
                          {.filename = "T",
                           .use = use,
                           .format = {RecordForm::fixed_blocked, 120, 3600},
                           .unit = IoRig::tape_unit(),
                           .label = access::TapeLabel{.filename = "T", .file_sequence = number}});
  }
  Result<> write_file(unsigned number, const Records& all) {
    const auto file = TRY(open_file(FileUse::output, number));
    for (const std::string& text : all) TRY(file->put(bytes_of(text)));
    return file->close();
  }
  Records read_file(unsigned number) {
    const auto file = must(open_file(FileUse::input, number));
    Records all;
    while (const auto record = must(file->get())) all.emplace_back(chars_of(*record));
    return all;
  }
};

TEST_F(TapeInCluster, FilesCanBeAddedUntilTheTapeIsStopped) {
  define_tape(false);
  start();
  must(write_file(1, records(numbers(1, 100))));
  must(write_file(2, records({7})));
  start();
  EXPECT_THAT(refusal(write_file(3, records({8}))), HasSubstr("only before VTAPE STOP"));
  EXPECT_THAT(refusal(write_file(1, records({8}))), HasSubstr("if the cluster has REUSE"));
  start();
  EXPECT_EQ(read_file(1), records(numbers(1, 100)));
  EXPECT_EQ(read_file(2), records({7}));
}

TEST_F(TapeInCluster, AReusableClusterIsRewrittenFromItsStart) {
  define_tape(true);
  start();
  must(write_file(1, records(numbers(1, 100))));
  start();
  must(write_file(1, records({5})));
  start();
  EXPECT_EQ(read_file(1), records({5}));
}

}  // namespace
}  // namespace vse::test
