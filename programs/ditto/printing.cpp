#include "base/text.h"
#include "programs/ditto/function.h"

namespace vse::ditto {
namespace {

constexpr std::size_t line_bytes = 100;

// 1...5...10...15, which goes on with the last two digits.
std::string scale_for(std::size_t count) {
  std::string scale = "1...5";
  for (std::size_t column = 10; scale.size() < count; column += 5)
    scale += fmt::format("...{:02}", column % 100);
  return scale.substr(0, count);
}

}  // namespace

Result<access::RecordFormat> stated_input_format(const Function& function) {
  const auto record_bytes = TRY(function.number("RECSIZE", 0, UINT16_MAX));
  access::RecordFormat format{.record_bytes = record_bytes};
  const std::string_view letters =
      function.find("RECFMIN").value_or(format.record_bytes != 0 ? "FB" : "");
  if (letters.empty()) return format;
  format.form = access::form_from_letters(letters);
  if (!format.form)
    return jcl::invalid("RECFMIN= takes F, FB, V, VB, VS, VBS or U, not '{}'", letters);
  if (format.form == access::RecordForm::fixed_unblocked && format.record_bytes == 0)
    format.form = access::RecordForm::undefined;
  if (is_fixed(*format.form) && format.record_bytes == 0)
    return jcl::invalid("RECFMIN=FB needs RECSIZE=");
  return format;
}

Result<> print_data(const Function& function, std::string_view title, Bytes data, bool as_hex) {
  const auto print_line = [&](std::string_view left, std::string_view kind, std::string_view text) {
    return function.print(trim_right(fmt::format("{:26}{:>5} {}", left, kind, text)));
  };
  std::size_t at = 0;
  do {
    const Bytes piece = data.subspan(at, std::min(line_bytes, data.size() - at));
    TRY(print_line(at == 0 ? fmt::format("{:20}{:>6}", title, data.size()) : "",
                   as_hex ? "CHAR" : "", function.step.task.code_page.decode_printable(piece)));
    if (!as_hex) continue;
    const std::string digits = to_hex(piece);
    for (const std::size_t half : {0, 1}) {
      std::string halves;
      for (std::size_t digit = half; digit < digits.size(); digit += 2) halves += digits[digit];
      TRY(print_line("", half == 0 ? "ZONE" : "NUMR", halves));
    }
    TRY(print_line("", std::to_string(at + 1), scale_for(piece.size())));
  } while ((at += line_bytes) < data.size());
  return {};
}

Result<> print_block(const Function& function, std::string_view title, Bytes block, bool as_hex) {
  const access::RecordFormat format = TRY(stated_input_format(function));
  std::vector<access::Segment> records;
  // Labels, and whatever else is not so blocked, are shown whole.
  if (!format.form || block.empty() || !deblock(format, block, records))
    return print_data(function, title, block, as_hex);
  for (std::size_t index = 0; index < records.size(); ++index)
    TRY(print_data(function, fmt::format("{}.{}", title, index + 1), records[index].data, as_hex));
  return {};
}

}  // namespace vse::ditto
