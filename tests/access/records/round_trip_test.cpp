#include <algorithm>
#include <random>

#include "access/liocs/tape/tape_unit.h"
#include "access/records/cluster_stream.h"
#include "devices/unit_record/card_devices.h"
#include "tests/access/records/records_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using access::FileRequest;
using access::FileUse;
using access::RecordForm;

class RoundTrip : public RecordsTest, public testing::WithParamInterface<unsigned> {
 protected:
  // Up to 300 records with rising keys of four digits.
  Records random_records(std::size_t shortest, std::size_t longest) {
    Records all(1 + random() % 300);
    for (std::size_t at = 0; at < all.size(); ++at)
      all[at] = key(at) + random_bytes(random, shortest - 4 + random() % (longest - shortest + 1));
    return all;
  }

  // The format is given for output only, so input takes it from the label or the catalog.
  void expect_round_trip(FileRequest request, access::RecordFormat format, const Records& all) {
    const FileRequest input = request;
    request.format = format;
    must(write(request, all));
    EXPECT_EQ(must(read(input)), all);
  }

  void expect_round_trip_in_a_form(const FileRequest& request, bool may_span = true) {
    const unsigned form = GetParam() % (may_span ? 4 : 3);
    if (form == 0)
      expect_round_trip(request, {RecordForm::fixed_blocked, 120, 1200}, random_records(120, 120));
    if (form == 1)
      expect_round_trip(request, {RecordForm::variable_blocked, 124, 900}, random_records(4, 120));
    if (form == 2)
      expect_round_trip(request, {RecordForm::undefined, 0, 120}, random_records(20, 120));
    if (form == 3)
      expect_round_trip(request, {RecordForm::spanned_blocked, 904, 300}, random_records(4, 900));
  }

  std::mt19937 random{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Seeds, RoundTrip, testing::Range(0U, 4U));

TEST_P(RoundTrip, Disk) { expect_round_trip_in_a_form(disk_file("FILE")); }
TEST_P(RoundTrip, LabelledTape) { expect_round_trip_in_a_form(tape_file("FILE")); }
TEST_P(RoundTrip, SamEsds) { expect_round_trip_in_a_form(vsam_file("FILE"), false); }
TEST_P(RoundTrip, Member) { expect_round_trip(member("CARDS"), {}, random_records(80, 80)); }

TEST_P(RoundTrip, UnlabelledTape) {
  const FileRequest tape{
      .filename = "FILE", .unit = IoRig::tape_unit(), .tape = {.labels = access::TapeLabels::none}};
  expect_round_trip(tape, {RecordForm::undefined}, random_records(20, 500));
}

TEST_P(RoundTrip, ClustersOfEachOrganisation) {
  make_ksds("KSDS", {});
  expect_round_trip(vsam_file("KSDS"), {}, random_records(4, 120));
  rig.define(cluster_of(vsam::Organisation::esds, "ESDS", 120));
  expect_round_trip({.cluster_name = vsam::FileName{"ESDS"}}, {}, random_records(4, 120));
  rig.define(cluster_of(vsam::Organisation::rrds, "RRDS", 120));
  expect_round_trip(vsam_file("RRDS"), {}, random_records(120, 120));
}

TEST_P(RoundTrip, AClusterTakesKeysInAnyOrderAndReplacesDuplicates) {
  make_ksds("KSDS", {});
  FileRequest request = vsam_file("KSDS");
  request.replaces = request.cluster.takes_any_order = true;
  request.cluster.acb.load_mode = false;
  Records all = random_records(4, 120);
  std::ranges::copy(random_records(4, 120), std::back_inserter(all));
  std::ranges::shuffle(all, random);
  must(write(request, all));
  std::map<std::string, std::string> last_by_key;
  for (const std::string& text : all) last_by_key[text.substr(0, 4)] = text;
  Records expected;
  for (const auto& entry : last_by_key) expected.push_back(entry.second);
  EXPECT_EQ(must(read(request)), expected);
}

// What the punch has punched, the reader reads.
class CardLoop final : public channel::CardHopper, public channel::CardStacker {
 public:
  Result<> stack(Bytes card) override {
    cards_.push_back(to_vector(card));
    return {};
  }
  Result<std::optional<Bytes>> next_card() override {
    if (next_ == cards_.size()) return std::nullopt;
    return Bytes(cards_[next_++]);
  }

 private:
  std::vector<ByteVector> cards_;
  std::size_t next_ = 0;
};

TEST_P(RoundTrip, PunchAndReader) {
  CardLoop cards;
  const auto attach = [&](std::uint16_t address, const std::shared_ptr<channel::Device>& device) {
    const auto unit = access::LogicalUnit::programmer(address);
    rig.task().devices.attach(channel::Cuu{address}, device);
    rig.task().assignments.assign_permanent(unit, access::Assignment::to(channel::Cuu{address}));
    return FileRequest{.unit = unit, .device = access::DeviceChoice::by_unit};
  };
  const Records all = random_records(80, 80);
  must(write(attach(0x1D, std::make_shared<devices::CardPunch>(cards)), all));
  EXPECT_EQ(must(read(attach(0x1C, std::make_shared<devices::CardReader>(cards)))), all);
}

class Streams : public RecordsTest {
 protected:
  std::uint32_t tape_position() {
    return must(access::TapeUnit(rig.task(), IoRig::tape_unit()).position());
  }
};

TEST_F(Streams, AnIgnoredFileDropsWhatIsPut) {
  const auto unit = access::LogicalUnit::programmer(20);
  rig.task().assignments.assign_permanent(unit, {access::Assignment::State::ignored});
  for (const auto device : {access::DeviceChoice::by_unit, access::DeviceChoice::by_label}) {
    const FileRequest request{.filename = "FILE", .unit = unit, .device = device};
    must(write(request, records({1, 2})));
    EXPECT_EQ(must(read(request)), Records{});
  }
}

TEST_F(Streams, OpenAndCloseRewindIndependently) {
  FileRequest first = tape_file("FIRST");
  first.tape.at_close = access::Rewind::no_rewind;
  must(write(first, records({1})));
  EXPECT_NE(tape_position(), 0);
  FileRequest second = tape_file("SECOND");
  second.tape.at_open = access::TapeStart::stay;
  must(write(second, records({2})));
  EXPECT_EQ(tape_position(), 0);

  EXPECT_EQ(must(read(first)), records({1}));
  EXPECT_EQ(must(read(first)), records({1}));
  first.tape.at_open = second.tape.at_open = access::TapeStart::stay_if_at_file;
  second.tape.at_close = access::Rewind::no_rewind;
  EXPECT_EQ(must(read(second)), records({2}));
  EXPECT_EQ(must(read(first)), records({1}));
}

TEST_F(Streams, OutputExtendsATapeFileAndASamEsds) {
  for (FileRequest request : {tape_file("TAPE"), vsam_file("SAM")}) {
    request.format = {RecordForm::fixed_blocked, 120};
    must(write(request, records({1})));
    request.extends = true;
    must(write(request, records({2})));
    request.extends = false;
    EXPECT_EQ(must(read(request)), records({1, 2})) << request.filename;
  }
}

TEST_F(Streams, ANumberedClusterContinuesAfterItsLastRecord) {
  rig.define(cluster_of(vsam::Organisation::rrds, "RRDS", 120));
  const FileRequest request = vsam_file("RRDS");
  const auto first = must(open(request, FileUse::output));
  first->cluster()->set_next_number(7);
  must(first->put(bytes_of(record(1))));
  must(first->close());
  must(write(request, records({2})));
  const auto input = must(open(request));
  must(input->cluster()->start_at_number(8));
  EXPECT_EQ(chars_of(must(input->get()).value()), record(2));
}

TEST_F(Streams, ReadingStartsAtAGenericKey) {
  make_ksds("KSDS", {5, 15, 25});
  FileRequest request = vsam_file("KSDS");
  request.cluster.first_key = to_vector(bytes_of("001"));
  EXPECT_EQ(must(read(request)), records({15, 25}));
}

TEST_F(Streams, AMemberIsStoredOnlyByANormalClose) {
  const auto file = must(open(member("CARDS"), FileUse::output));
  must(file->put(bytes_of(record(1, 80))));
  must(file->close(access::StepEnd::abnormal));
  EXPECT_EQ(refusal(read(member("CARDS"))), "there is no member CARDS.A of LIB.SUB");
}

}  // namespace
}  // namespace vse::test
