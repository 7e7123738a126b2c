#include "access/labels/open_observer.h"
#include "access/labels/tape_surveyor.h"
#include "access/liocs/common/bare_blocks.h"
#include "access/liocs/tape/tape_unit.h"
#include "access/piocs/excp.h"
#include "access/records/sequential_stream.h"
#include "access/vtoc/volume.h"
#include "base/text.h"
#include "jcl/messages/time_text.h"
#include "programs/ditto/function.h"

namespace vse::ditto {
namespace {

using access::TapeControl;
using access::TapeUnit;
using ReadOutcome = TapeUnit::ReadOutcome;

Result<TapeUnit> drive_of(const Function& function, std::string_view keyword, bool writes = false) {
  access::Task& task = function.step.task;
  const access::LogicalUnit unit = TRY(function.unit(keyword, channel::DeviceClass::tape));
  const channel::Subchannel* drive = TRY(access::device_of(task, unit));
  TRY(access::call_for_tape(task, {.drive = drive->cuu(),
                                   .writes = writes,
                                   .rewinds = false,
                                   .only_moves = !writes && keyword == "OUTPUT"}));
  return TapeUnit(task, unit);
}

Result<channel::Cuu> address_of(const Function& function, const TapeUnit& drive) {
  return TRY(access::device_of(function.step.task, drive.unit()))->cuu();
}

struct TapeCounts {
  std::uint64_t blocks = 0;
  std::uint64_t marks = 0;
};

// Calls `take` with each block, or with nothing for a tape mark, up to NFILES and NBLKS. Two tape
// marks in a row end the volume, unless they enclose the data of an empty labelled file.
Result<TapeCounts> read_through(const Function& function, TapeUnit& drive,
                                const std::function<Result<>(std::optional<Bytes>)>& take) {
  const std::uint32_t blocks_max = TRY(function.number("NBLKS", no_limit));
  const std::uint32_t files_max = TRY(function.file_count(blocks_max == no_limit ? 1 : no_limit));
  const access::TapeLabelCodec codec(function.step.task.code_page);
  TapeCounts counts;
  unsigned marks_in_a_row = 0;
  unsigned ending_marks = 2;
  while (counts.blocks < blocks_max && counts.marks < files_max &&
         (files_max != no_limit || marks_in_a_row < ending_marks)) {
    const ReadOutcome met = TRY(drive.read());
    if (met == ReadOutcome::nothing) {
      TRY(function.print("THE RECORDING ENDS HERE"));
      break;
    }
    if (met == ReadOutcome::block && (marks_in_a_row > 0 || counts.blocks == 0)) ending_marks = 2;
    if (met == ReadOutcome::block && codec.name_of(drive.block()) == "HDR1") ending_marks = 3;
    marks_in_a_row = met == ReadOutcome::block ? 0 : marks_in_a_row + 1;
    ++(met == ReadOutcome::block ? counts.blocks : counts.marks);
    TRY(take(met == ReadOutcome::block ? std::optional(drive.block()) : std::nullopt));
  }
  return counts;
}

Result<> write_block(TapeUnit& drive, Bytes block) {
  if (!TRY(drive.write(std::array{block}))) return {};
  return jcl::invalid("the output tape is full");
}

std::string map_line(const access::TapeFileSurvey& file) {
  std::string label;
  if (const auto& header = file.header) {
    label = fmt::format("{:17}  {}  {}  {}", header->file_id, jcl::day_text(header->created),
                        jcl::day_text(header->expires), header->record_format);
    if (header->record_bytes != 0)
      label += fmt::format(" {}/{}", header->record_bytes, header->block_bytes);
  }
  return fmt::format("{:4} {:9} {:13} {:8} {:7}  {}{} {}", file.number, file.blocks, file.bytes,
                     file.shortest_block, file.longest_block, label,
                     file.continues ? " CONTINUES" : "", upper(file.fault));
}

}  // namespace

access::OpenedStream tape_reader(Function& function) {
  const access::RecordFormat format = TRY(stated_input_format(function));
  const auto drive = std::make_shared<TapeUnit>(TRY(drive_of(function, "INPUT")));
  const auto next_block = [drive]() -> Result<std::optional<Bytes>> {
    if (TRY(drive->read()) == ReadOutcome::block) return drive->block();
    return std::nullopt;
  };
  return access::stream_of(
      access::records_in_blocks(next_block, format, std::string(*function.find("INPUT"))));
}

Result<> copy_tape(Function& function) {
  TapeUnit from = TRY(drive_of(function, "INPUT"));
  TapeUnit to = TRY(drive_of(function, "OUTPUT", true));
  if (TRY(address_of(function, from)) == TRY(address_of(function, to)))
    return jcl::invalid("INPUT and OUTPUT are the same drive");
  const TapeCounts counts = TRY(read_through(function, from, [&](std::optional<Bytes> block) {
    return block ? write_block(to, *block) : to.control(TapeControl::write_tape_mark);
  }));
  TRY(to.synchronize());
  return function.print(
      fmt::format("{} BLOCK(S) AND {} TAPE MARK(S) COPIED", counts.blocks, counts.marks));
}

Result<> print_tape(Function& function, bool as_hex) {
  TapeUnit drive = TRY(drive_of(function, "INPUT"));
  std::uint64_t number = 0;
  const TapeCounts counts = TRY(read_through(function, drive, [&](std::optional<Bytes> block) {
    number = block ? number + 1 : 0;
    return block ? print_block(function, fmt::format("BLOCK {}", number), *block, as_hex)
                 : function.print("TAPE MARK");
  }));
  return function.print(fmt::format("{} BLOCK(S) PRINTED", counts.blocks));
}

Result<> map_tape(Function& function) {
  TapeUnit drive = TRY(drive_of(function, "INPUT"));
  access::TapeSurveyor surveyor(function.step.task.code_page);
  TRY(drive.control(TapeControl::rewind));
  for (ReadOutcome met{}; (met = TRY(drive.read())) != ReadOutcome::nothing;)
    met == ReadOutcome::block ? surveyor.add_block(drive.block()) : surveyor.add_tape_mark();
  const access::TapeSurvey survey = surveyor.finish(std::nullopt);
  TRY(function.print(
      fmt::format("{}, {} BLOCK(S), {} TAPE MARK(S)",
                  survey.volser.empty() ? "NO VOLUME LABEL" : "VOLUME " + survey.volser,
                  survey.blocks, survey.tape_marks)));
  TRY(
      function.print("FILE    BLOCKS         BYTES SHORTEST LONGEST  FILE-ID            CREATED   "
                     "EXPIRES   FORMAT"));
  for (const access::TapeFileSurvey& file : survey.files)
    TRY(function.print(trim_right(map_line(file))));
  return drive.control(TapeControl::rewind);
}

Result<> initialise_tape(Function& function) {
  TapeUnit drive = TRY(drive_of(function, "OUTPUT", true));
  const auto volser = function.find("VOLSER");
  if (volser && !access::is_valid_volser(*volser))
    return jcl::invalid("VOLSER= takes 1 to 6 letters or digits, not '{}'", *volser);
  const CodePage& code_page = function.step.task.code_page;
  TRY(drive.control(TapeControl::rewind));
  if (volser) {
    TRY(write_block(drive, access::TapeLabelCodec(code_page).encode_volume(*volser)));
    TRY(write_block(drive, code_page.encode_lossy(fmt::format("{:0<80}", "HDR1"))));
  } else {
    TRY(drive.control(TapeControl::write_tape_mark));
  }
  TRY(drive.control(TapeControl::write_tape_mark));
  TRY(drive.synchronize());
  return drive.control(TapeControl::rewind);
}

Result<> move_tape(Function& function, TapeControl operation) {
  TapeUnit drive = TRY(drive_of(function, function.find("INPUT") ? "INPUT" : "OUTPUT"));
  std::uint32_t count = 1;
  for (const char* keyword : {"NFILES", "NBLKS", "NTMKS"})
    count = TRY(function.number(keyword, count, 99'999));
  const bool writes = operation == TapeControl::write_tape_mark;
  // Some decks write a tape mark after a copy, which has already written one. It is not doubled.
  if (writes && function.marked_before == TRY(address_of(function, drive))) --count;
  for (; count > 0; --count) TRY(drive.control(operation));
  return writes ? drive.synchronize() : Result<>{};
}

}  // namespace vse::ditto
