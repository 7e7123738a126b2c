#include "access/piocs/excp.h"
#include "base/padding.h"
#include "programs/ditto/function.h"

namespace vse::ditto {
namespace {

using access::RecordForm;
using access::RecordFormat;
using channel::DeviceClass;

class PrintedRecords final : public jcl::RecordWriter {
 public:
  PrintedRecords(const Function& function, std::uint64_t skipped, bool as_hex)
      : function_(function), number_(skipped), as_hex_(as_hex) {}
  Result<> put(Bytes record) override {
    return print_data(function_, fmt::format("RECORD {}", ++number_), record, as_hex_);
  }
  Result<> close() override { return {}; }

 private:
  const Function& function_;
  std::uint64_t number_;
  bool as_hex_;
};

// `side` is IN or OUT. A tape stays where it is, at both ends.
Result<jcl::FileChoice> file_of(const Function& function, char medium, const std::string& side) {
  const auto filename = function.find("FILE" + side);
  const bool resets = TRY(function.is_set("REUSE", "YES", "NO"));
  const std::string chosen(medium == 'T' ? filename.value_or("DITTO")
                                         : TRY(function.required("FILE" + side)));
  jcl::FileChoice file{
      .filename = chosen,
      .password = std::string(
          function.find("PASSWD" + side).value_or(function.find("PASSWD").value_or(""))),
      .resets = resets,
      .is_cluster = medium == 'V',
      .is_unlabelled = !filename,
      .at_open = access::Rewind::no_rewind,
      .at_close = access::Rewind::no_rewind};
  const auto label = function.step.task.labels.find(file.filename);
  const bool is_tape =
      medium == 'T' || (label && std::holds_alternative<access::TapeLabel>(*label));
  if (is_tape || function.find(side + "PUT"))
    file.unit = TRY(function.unit(side + "PUT", is_tape ? DeviceClass::tape : DeviceClass::disk));
  return file;
}

Result<std::unique_ptr<jcl::RecordReader>> open_source(Function& function, char medium) {
  if (medium == 'C') return jcl::card_reader(function.step);
  if (medium == 'T' && !function.find("FILEIN")) return tape_reader(function);
  jcl::FileChoice file = TRY(file_of(function, medium, "IN"));
  file.format = TRY(stated_input_format(function));
  if (const auto key = function.find("KEY"))
    file.first_key = TRY(function.step.task.code_page.encode(TRY(jcl::unquote(*key))));
  return jcl::open_reader(function.step, file);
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

Result<std::unique_ptr<jcl::RecordWriter>> open_target(Function& function, char medium,
                                                       const RecordFormat& input, bool as_hex) {
  if (medium == 'C') return jcl::card_punch(function.step);
  if (medium == 'P')
    return std::make_unique<PrintedRecords>(function, TRY(function.number("SKIP", 0)), as_hex);
  jcl::FileChoice file = TRY(file_of(function, medium, "OUT"));
  file.format = TRY(output_format_for(function, input));
  if (file.is_unlabelled)
    function.marked = TRY(access::device_of(function.step.task, *file.unit))->cuu();
  return jcl::open_writer(function.step, file);
}

// Cards lose or gain blanks to suit RECSIZE, or else a cluster. Zero leaves them as they are.
Result<std::uint32_t> bytes_for_cards(Function& function, char medium, std::uint32_t columns) {
  const auto filename = function.find("FILEOUT");
  if (function.find("RECSIZE") || medium == 'P' || !filename)
    return function.number("RECSIZE", 0, UINT16_MAX);
  const auto cluster = TRY(jcl::cluster_for(function.step, std::string(*filename)));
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
    TRY(jcl::check_distinct(function.step, std::string(*from), std::string(*to)));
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
      return fail(done.error().fault, "record {}: {}", read, done.error().detail);
    ++written;
  }
  TRY(target->close());
  TRY(source->close());
  return function.print(
      fmt::format("{} RECORD(S) {}", written, route[1] == 'P' ? "PRINTED" : "COPIED"));
}

}  // namespace vse::ditto
