#include "programs/cobol/source/translator.h"

// EBCDIC's order must not be applied to packed and binary bytes, so an operand that has some is
// marked. It speaks for both sides.
namespace vse::cobol {
namespace {

constexpr std::size_t compared_bytes_max = 1024;
constexpr std::size_t ranges_text_max = 150;

bool orders(const EditedText& text, At at) {
  return text.is_any(at, {"<", ">", "GREATER", "LESS"});
}

At past_equals(const EditedText& text, At at) {
  return text.skip(at, {"IS", "NOT", "=", "EQUAL", "TO"});
}

// A < B, or A = B OR C OR < D.
bool is_ordered_subject(const EditedText& text, At end) {
  for (At next = end;; ++next) {
    if (orders(text, text.skip(next, {"IS", "NOT"}))) return true;
    const At object = past_equals(text, next);
    if (object == end) return false;
    next = text.operand_end(object);
    if (!text.is_any(next, {"AND", "OR"})) return false;
  }
}

bool is_ordered_object(const EditedText& text, At at) {
  At before = at - 1;
  while (text.is_any(before, {"=", "THAN", "OR", "EQUAL", "TO"}) &&
         !(text.is(before, "OR") && before == at - 1))
    --before;
  return orders(text, before);
}

bool is_in_range_test(const EditedText& text, Range operand) {
  if (text.is_any(operand.first - 1, {"THRU", "THROUGH"}) ||
      text.is_any(operand.end, {"THRU", "THROUGH"}))
    return true;
  if (!text.is_any(operand.first - 1, {"EVALUATE", "ALSO"}) ||
      !text.is_any(operand.end, {"WHEN", "ALSO"}))
    return false;
  const Range rest{operand.end, text.period_after(operand.end)};
  return std::min(text.find(rest, {"THRU"}), text.find(rest, {"THROUGH"})) < rest.end;
}

}  // namespace

bool is_compared_for_order(const EditedText& text, At at) {
  const At end = text.operand_end(at);
  return !text.is_any(at - 1, {"KEY", "IS", "OF", "IN"}) &&
         (is_ordered_subject(text, end) || is_ordered_object(text, at) ||
          is_in_range_test(text, {at, end}));
}

void mark_comparisons(Translator& translator, const FlowGraph& flows) {
  EditedText& text = translator.text;
  for (auto [at, range] : translator.comparisons) {
    range.length = std::min(range.length, compared_bytes_max);
    ByteMarks marks = flows.marks_along(range, Direction::backward);
    const ByteMarks own = translator.items.marks_of(*range.item, range.first + marks.size());
    for (std::size_t offset = range.first; offset < own.size(); ++offset) {
      if (own[offset].coding == Coding::raw) marks[offset - range.first] = own[offset];
    }
    std::string ranges;
    std::uint32_t first = 0;
    for (const CodingRun& run : marks.runs()) {
      if (run.coding == Coding::raw && ranges.size() < ranges_text_max)
        ranges += fmt::format(" {} {}", first, run.end - first);
      if (run.coding == Coding::disputed) {
        translator.result.layout_faults.add(Severity::warning, text[at].line,
                                            "byte {} of {} is compared as text, but {}", first + 1,
                                            text[at].text, run.dispute);
      }
      first = run.end;
    }
    if (ranges.empty()) continue;
    text.insert_before(at, fmt::format("FUNCTION LOCALE-COMPARE('{}'", ranges));
    text.insert_after(text.operand_end(at) - 1, ")");
  }
}

}  // namespace vse::cobol
