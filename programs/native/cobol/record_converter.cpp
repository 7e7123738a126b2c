#include "programs/native/cobol/record_converter.h"

#include "base/translate.h"
#include "programs/native/cobol/byte_marks.h"

namespace vse::cobol {
namespace {

// GnuCOBOL spells zoned signs as code page 037 does.
const native::CharacterSet& sign_characters() {
  static const native::CharacterSet characters(CodePage::cp037());
  return characters;
}

// What `first` knows, then what `second` does; the rest is text.
Codings overlaid(const Codings& first, const Codings& second) {
  static const CodingRun rest{UINT32_MAX, Coding::unknown, {}};
  Codings runs;
  auto upper_run = first.begin();
  auto lower_run = second.begin();
  for (std::uint32_t at = 0; at < UINT32_MAX; at = runs.back().end) {
    while (upper_run != first.end() && upper_run->end <= at) ++upper_run;
    while (lower_run != second.end() && lower_run->end <= at) ++lower_run;
    const CodingRun& above = upper_run != first.end() ? *upper_run : rest;
    const CodingRun& below = lower_run != second.end() ? *lower_run : rest;
    const bool is_above = above.coding != Coding::unknown;
    CodingRun run = is_above ? above : below;
    if (!is_above) run.end = std::min(above.end, below.end);
    if (run.coding == Coding::unknown) run.coding = Coding::text;
    if (!is_above && run.coding == Coding::packed) {
      const std::uint32_t start = lower_run == second.begin() ? 0 : std::prev(lower_run)->end;
      if (start != at || run.end != below.end) run.coding = Coding::raw;
    }
    if (!runs.empty() && run.coding != Coding::packed && runs.back().coding == run.coding &&
        runs.back().dispute == run.dispute)
      runs.pop_back();
    runs.push_back(std::move(run));
  }
  return runs;
}

// Blanks are no packed number, so they can change code. The two change places, and nothing is lost.
void exchange_blanks(Buffer field) {
  const std::uint8_t first = field.front();
  if ((first == ' ' || first == ebcdic_blank) &&
      std::ranges::count(field, first) == std::ssize(field))
    std::ranges::fill(field, first == ' ' ? ebcdic_blank : std::uint8_t{' '});
}

// Headers and trailers of LOW-VALUES or HIGH-VALUES have no record type, and need none.
bool is_all_low_or_high(Bytes record) {
  return std::ranges::all_of(record, [](std::uint8_t byte) { return byte == 0 || byte == 0xFF; });
}

}  // namespace

RecordConverter::RecordConverter(const native::CharacterSet& characters,
                                 const FileDescription& file, Map map)
    : characters_(characters), file_(file), map_(std::move(map)) {
  if (map_.layout && (varies() || !map_.layout->walk(ByteVector(map_.layout->longest()), instances_,
                                                     maps::Undecided::all))) {
    instances_ = map_.layout->all_instances();
  }
  for (const Codings& program : file.layouts) plans_.push_back(combined(program, instances_));
}

Codings RecordConverter::combined(const Codings& program,
                                  std::span<const maps::Instance> instances) const {
  ByteMarks marks(map_.layout ? map_.layout->longest() : 0);
  for (const maps::Instance& instance : instances) marks.add(instance.field(), instance.offset);
  if (!map_.is_own) return overlaid(program, marks.runs_by_field());
  // The program's layouts are those of all record types at once.
  return overlaid(marks.runs_by_field(), varies() ? Codings{} : program);
}

Result<> RecordConverter::convert(const Codings& codings, Direction direction, std::size_t offset,
                                  Bytes from, Buffer to) const {
  std::size_t done = 0;
  for (auto run = codings.begin(); done < from.size(); ++run) {
    if (run->end <= offset + done) continue;
    const std::size_t length = std::min(from.size(), run->end - offset) - done;
    if (run->coding == Coding::disputed) {
      return fail(Fault::bad_request,
                  "byte {} of file {} cannot be converted: {}, and no record type decides. Give "
                  "the file a record map that has record types (vse map, or RECMAP)",
                  offset + done + 1, file_.name, run->dispute);
    }
    if (run->coding == Coding::raw || run->coding == Coding::packed) {
      std::memcpy(&to[done], &from[done], length);
      const std::size_t start = run == codings.begin() ? 0 : std::prev(run)->end;
      if (run->coding == Coding::packed && length == run->end - start)
        exchange_blanks(to.subspan(done, length));
    } else {
      const native::CharacterSet& set =
          run->coding == Coding::sign ? sign_characters() : characters_;
      translate(direction == Direction::to_file ? set.to_ebcdic : set.from_ebcdic,
                from.subspan(done, length), to.subspan(done));
    }
    done += length;
  }
  return {};
}

Result<> RecordConverter::convert_by_walking(Bytes ebcdic, std::size_t layout, Direction direction,
                                             Bytes from, Buffer to) {
  if (const auto walked = map_.layout->walk(ebcdic, instances_, maps::Undecided::all); !walked) {
    return fail(Fault::bad_request, "a record of file {} does not fit its record map: {}",
                file_.name, walked.error().detail);
  }
  return convert(combined(file_.layouts[layout], instances_), direction, 0, from, to);
}

Result<> RecordConverter::to_program(Bytes from, Buffer to) {
  if (!varies()) return convert(plans_.front(), Direction::to_program, 0, from, to);
  if (is_all_low_or_high(from))
    return convert(overlaid({}, {}), Direction::to_program, 0, from, to);
  return convert_by_walking(from, 0, Direction::to_program, from, to);
}

Result<> RecordConverter::to_file(Bytes from, std::size_t layout, Buffer to) {
  if (layout >= plans_.size()) layout = 0;
  if (!varies()) return convert(plans_[layout], Direction::to_file, 0, from, to);
  if (is_all_low_or_high(from)) return convert(overlaid({}, {}), Direction::to_file, 0, from, to);
  // The map reads its counters and selectors in EBCDIC, so a draft is made field by field.
  const auto fill = [&](const maps::Instance& instance, Buffer bytes) -> Result<> {
    if (instance.offset + bytes.size() > from.size()) return {};
    ByteMarks marks(bytes.size());
    marks.add(instance.field(), 0);
    return convert(overlaid(marks.runs(), {}), Direction::to_file, 0,
                   from.subspan(instance.offset, bytes.size()), bytes);
  };
  if (const auto built = map_.layout->build(draft_, fill, narrow<std::uint32_t>(from.size()));
      !built) {
    return fail(Fault::bad_request, "a record for file {} does not fit its record map: {}",
                file_.name, built.error().detail);
  }
  return convert_by_walking(draft_, layout, Direction::to_file, from, to);
}

Result<> RecordConverter::key_to_file(Bytes from, std::size_t offset, Buffer to) const {
  return convert(plans_.front(), Direction::to_file, offset, from, to);
}

ByteVector RecordConverter::fixed_codings(std::size_t layout, std::size_t offset,
                                          std::size_t length) const {
  ByteVector codings;
  if (varies() || layout >= plans_.size()) return codings;
  for (auto run = plans_[layout].begin(); codings.size() < length;) {
    if (run->end <= offset + codings.size()) {
      ++run;
    } else {
      codings.push_back(
          static_cast<std::uint8_t>(run->coding == Coding::packed ? Coding::raw : run->coding));
    }
  }
  return codings;
}

}  // namespace vse::cobol
