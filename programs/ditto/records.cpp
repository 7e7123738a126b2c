#include "access/piocs/excp.h"
#include "base/padding.h"
#include "programs/ditto/function.h"

namespace vse::ditto {
namespace {

using access::RecordForm;
using access::RecordFormat;
using channel::DeviceClass;

class PrintedRecords final : public access::RecordStream {
 public:
  PrintedRecords(const Function& function, std::uint64_t skipped, bool as_hex)
      : function_(function), number_(skipped), as_hex_(as_hex) {}
  Result<> put(Bytes record) override {
    return print_data(function_, fmt::format("RECORD {}", ++number_), record, as_hex_);
  }

 private:
  const Function& function_;
  std::uint64_t number_;
  bool as_hex_;
};

// `side` is IN or OUT. Neither OPEN nor CLOSE rewinds a tape.
Result<access::FileRequest> file_of(const Function& function, char medium,
                                    const std::string& side) {
  const auto filename = function.find("FILE" + side);
  const bool resets = TRY(function.is_set("REUSE", "YES", "NO"));
  const std::string chosen(medium == 'T' ? filename.value_or("DITTO")
                                         : TRY(function.required("FILE" + side)));
  access::FileRequest file{
      .filename = chosen,
      .use = side == "IN" ? access::FileUse::input : access::FileUse::output,
      .may_be_unspanned = true,
      .tape = {.labels = filename ? access::TapeLabels::standard : access::TapeLabels::none,
               .at_open = access::TapeStart::stay,
               .at_close = access::Rewind::no_rewind}};
  if (medium == 'V') file.as_cluster = access::ClusterChoice::unless_sam_esds;
  file.cluster.acb.password =
      function.find("PASSWD" + side).value_or(function.find("PASSWD").value_or(""));
  file.cluster.acb.reset = resets;
  const bool is_tape = medium == 'T' || TRY(access::medium_of(jcl::file_environment(function.step),
                                                              file)) == access::Medium::tape;
  if (is_tape || function.find(side + "PUT"))
    file.unit = TRY(function.unit(side + "PUT", is_tape ? DeviceClass::tape : DeviceClass::disk));
  return file;
}

access::OpenedStream open_in_step(const Function& function, const access::FileRequest& request) {
  return access::open_file(jcl::file_environment(function.step), request);
}

access::OpenedStream open_source(Function& function, char medium) {
  if (medium == 'C') return open_in_step(function, access::system_unit_request(access::sysipt));
  if (medium == 'T' && !function.find("FILEIN")) return tape_reader(function);
  access::FileRequest file = TRY(file_of(function, medium, "IN"));
  file.format = TRY(stated_input_format(function));
  if (const auto key = function.find("KEY"))
    file.cluster.first_key = TRY(function.step.task.code_page.encode(TRY(jcl::unquote(*key))));
  return open_in_step(function, file);
}

// What the operands leave open is as in the input.
Result<RecordFormat> output_format_for(const Function& function, RecordFormat input) {
  const std::uint32_t factor = TRY(function.number("BLKFACTOR", 0, UINT16_MAX));
  const auto block_bytes = TRY(function.number("BLKSIZE", 0, UINT16_MAX));
  RecordFormat format{input.form, input.record_bytes, block_bytes};
  if (const auto letters = function.find("RECFMOUT"); letters && *letters != "SAME") {
    format.form = access::form_from_letters(*letters);
    if (!format.form)
      return jcl::invalid("RECFMOUT= takes F, FB, V, VB, VS, VBS or U, not '{}'", *letters);
  } else if (format.form == RecordForm::fixed_unblocked &&
             (factor != 0 || format.block_bytes != 0)) {
    format.form = RecordForm::fixed_blocked;
  }
  const std::uint32_t word = has_descriptors(*format.form) ? access::descriptor_bytes : 0;
  if (format.record_bytes != 0)
    format.record_bytes += word - (has_descriptors(*input.form) ? access::descriptor_bytes : 0);
  if (factor != 0 && format.record_bytes == 0) return jcl::invalid("BLKFACTOR= needs RECSIZE=");
  if (factor != 0) format.block_bytes = factor * format.record_bytes + word;
  if (format.block_bytes == 0 && format.form == input.form && format.form != RecordForm::undefined)
    format.block_bytes = input.block_bytes;
  return format;
}

access::OpenedStream open_target(Function& function, char medium, const RecordFormat& input,
                                 bool as_hex) {
  if (medium == 'C') return open_in_step(function, access::system_unit_request(access::syspch));
  if (medium == 'P')
    return std::make_unique<PrintedRecords>(function, TRY(function.number("SKIP", 0)), as_hex);
  access::FileRequest file = TRY(file_of(function, medium, "OUT"));
  file.format = TRY(output_format_for(function, input));
  if (file.tape.labels == access::TapeLabels::none)
    function.marked = TRY(access::device_of(function.step.task, *file.unit))->cuu();
  return open_in_step(function, file);
}

// The length that cards are cut or padded to: RECSIZE, or else the cluster's. Zero leaves them
// at 80.
Result<std::uint32_t> bytes_for_cards(Function& function, char medium, std::uint32_t columns) {
  const auto filename = function.find("FILEOUT");
  if (function.find("RECSIZE") || medium == 'P' || !filename)
    return function.number("RECSIZE", 0, UINT16_MAX);
  const auto cluster =
      TRY(access::defined_cluster(jcl::file_environment(function.step), std::string(*filename)));
  if (!cluster) return 0U;
  const std::uint32_t longest = cluster->record_bytes_max;
  return cluster->average_record_bytes == longest ? longest : std::min(longest, columns);
}

Result<Bytes> fitted(Bytes card, std::uint32_t length, ByteVector& room) {
  room = to_vector(without_padding(card));
  if (room.size() > length)
    return jcl::invalid("the card has text in column {}, and a record has {} bytes", room.size(),
                        length);
  room.resize(length, ebcdic_blank);
  return Bytes(room);
}

}  // namespace

Result<> copy_records(Function& function, std::string_view route, bool as_hex) {
  const std::uint64_t skipped = TRY(function.number("SKIP", 0));
  const std::uint32_t most = TRY(function.number("NLRECS", no_limit));
  if (const auto from = function.find("FILEIN"), to = function.find("FILEOUT"); from && to)
    TRY(access::check_distinct(function.step.task, std::string(*from), std::string(*to)));
  const auto source = TRY(open_source(function, route[0]));
  RecordFormat format = source->format();
  const std::uint32_t card_bytes =
      route[0] == 'C' ? TRY(bytes_for_cards(function, route[1], format.record_bytes)) : 0;
  if (card_bytes != 0) format.record_bytes = format.block_bytes = card_bytes;
  const auto target = TRY(open_target(function, route[1], format, as_hex));
  std::uint64_t read = 0;
  std::uint64_t written = 0;
  ByteVector room;
  const auto put = [&](Bytes record) -> Result<> {
    return target->put(card_bytes != 0 ? TRY(fitted(record, card_bytes, room)) : record);
  };
  while (most == no_limit || written < most) {
    const auto record = TRY(source->get());
    if (!record) break;
    if (++read <= skipped) continue;
    if (const auto done = put(*record); !done)
      return fail(done.error().fault, done.error().condition, "record {}: {}", read,
                  done.error().detail);
    ++written;
  }
  TRY(target->close());
  TRY(source->close());
  return function.print(
      fmt::format("{} RECORD(S) {}", written, route[1] == 'P' ? "PRINTED" : "COPIED"));
}

}  // namespace vse::ditto
