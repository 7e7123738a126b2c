#include "programs/native/cobol/byte_marks.h"

namespace vse::cobol {
namespace {

std::string field_and_type(const maps::Field& field) {
  return fmt::format("{} ({})", field.name.empty() ? "FILLER" : field.name,
                     maps::describe_type(field));
}

std::string dispute_in(const ByteMarks::Mark& mark) {
  if (mark.coding != Coding::disputed) return {};
  if (mark.opponent == nullptr)
    return field_and_type(*mark.field) +
           " has no fixed place, since fields follow a list of varying length";
  return fmt::format("{} and {} disagree", field_and_type(*mark.field),
                     field_and_type(*mark.opponent));
}

}  // namespace

void ByteMarks::add(std::size_t offset, const Mark& mark) {
  Mark& known = marks_[offset];
  if (mark.coding == Coding::unknown || known.coding == Coding::disputed) return;
  if (known.coding == Coding::unknown || mark.coding == Coding::disputed) {
    known = mark;
  } else if ((known.coding == Coding::raw) != (mark.coding == Coding::raw)) {
    known = {Coding::disputed, known.field, mark.field};
  } else if (mark.coding == Coding::sign) {
    known.coding = Coding::sign;
  } else if (known.packed_byte != mark.packed_byte || known.field->length != mark.field->length) {
    known.packed_byte = 0;
  }
}

void ByteMarks::add(const maps::Field& field, std::size_t offset) {
  using maps::FieldType;
  if (field.name.empty() && field.type <= FieldType::bytes) return;
  const bool is_text = field.type == FieldType::text || field.type == FieldType::zoned;
  const bool has_zoned_sign =
      field.type == FieldType::zoned && field.is_signed() && !field.has_separate_sign();
  const std::size_t sign_at = field.sign == maps::Sign::leading ? 0 : field.length - 1;
  for (std::size_t index = 0; index < field.length && offset + index < size(); ++index) {
    const Coding text_coding = has_zoned_sign && index == sign_at ? Coding::sign : Coding::text;
    add(offset + index,
        {is_text ? text_coding : Coding::raw, &field, nullptr,
         field.type == FieldType::packed ? static_cast<std::uint32_t>(index + 1) : 0});
  }
}

void ByteMarks::fill_from(const ByteMarks& other) {
  for (std::size_t offset = 0; offset < std::min(size(), other.size()); ++offset) {
    if (marks_[offset].coding == Coding::unknown) marks_[offset] = other[offset];
  }
}

bool ByteMarks::has_raw_bytes(std::size_t first, std::size_t end) const {
  for (std::size_t offset = first; offset < std::min(end, size()); ++offset) {
    if (marks_[offset].coding == Coding::raw || marks_[offset].coding == Coding::disputed)
      return true;
  }
  return false;
}

bool ByteMarks::starts_packed_field(std::size_t offset) const {
  if (marks_[offset].packed_byte != 1) return false;
  for (std::uint32_t index = 1; index < marks_[offset].field->length; ++index) {
    if (offset + index >= size() || marks_[offset + index].packed_byte != index + 1) return false;
  }
  return true;
}

Codings ByteMarks::runs_by_field() const {
  Codings found;
  std::uint32_t offset = 0;
  for (const CodingRun& run : runs()) {
    while (run.coding == Coding::raw && offset < run.end) {
      const bool is_packed = starts_packed_field(offset);
      offset += is_packed ? marks_[offset].field->length : 1;
      if (!is_packed && !found.empty() && found.back().coding == Coding::raw) found.pop_back();
      found.push_back({offset, is_packed ? Coding::packed : Coding::raw, {}});
    }
    if (run.coding != Coding::raw) found.push_back(run);
    offset = run.end;
  }
  return found;
}

Codings ByteMarks::runs() const {
  Codings runs;
  for (std::uint32_t offset = 0; offset < size(); ++offset) {
    const Mark& mark = marks_[offset];
    if (runs.empty() || runs.back().coding != mark.coding)
      runs.push_back({0, mark.coding, dispute_in(mark)});
    runs.back().end = offset + 1;
  }
  return runs;
}

}  // namespace vse::cobol
