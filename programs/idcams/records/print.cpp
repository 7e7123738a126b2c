#include "base/text.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/records/source.h"

namespace vse::idcams {
namespace {

constexpr std::size_t print_columns = 120;
constexpr std::size_t dump_line_bytes = 32;

std::string dump_line(const CodePage& code_page, std::size_t offset, Bytes bytes) {
  std::string words;
  for (std::size_t at = 0; at < bytes.size(); at += 4) {
    words += to_hex(bytes.subspan(at, std::min<std::size_t>(4, bytes.size() - at)));
    words += at == dump_line_bytes / 2 - 4 ? "   " : " ";
  }
  return fmt::format("{:06X}  {:75} *{}{:{}}*", offset, words, code_page.decode_printable(bytes),
                     "", dump_line_bytes - bytes.size());
}

std::string record_heading(const Source& source, const CodePage& code_page, bool as_text) {
  switch (source.order()) {
    case Source::Order::key:
      return "KEY OF RECORD - " +
             (as_text ? code_page.decode_printable(source.key()) : to_hex(source.key()));
    case Source::Order::address: return fmt::format("RBA OF RECORD - {}", source.position());
    case Source::Order::number:
      return fmt::format("RELATIVE RECORD NUMBER - {}", source.position());
    case Source::Order::sequence: break;
  }
  return fmt::format("RECORD SEQUENCE NUMBER - {}", source.position());
}

}  // namespace

Result<> print(Context& context, const Parameter& command) {
  Source source = TRY(Source::open(context, command));
  const CodePage& code_page = context.task.code_page;
  Report& report = context.report;
  const bool as_text = command.has("CHARACTER");
  const bool as_hex = command.has("HEX");
  const std::size_t line_bytes = as_text  ? print_columns
                                 : as_hex ? print_columns / 2
                                          : dump_line_bytes;
  report.line("LISTING OF DATA SET -" + source.name());
  std::uint64_t count = 0;
  for (auto record = TRY(source.next()); record; record = TRY(source.next()), ++count) {
    report.line();
    report.line(record_heading(source, code_page, as_text));
    for (std::size_t at = 0; at < record->size(); at += line_bytes) {
      const Bytes piece = record->subspan(at, std::min(line_bytes, record->size() - at));
      report.line(as_text  ? code_page.decode_printable(piece)
                  : as_hex ? to_hex(piece)
                           : dump_line(code_page, at, piece));
    }
    TRY(report.flush());
  }
  report.line();
  if (count == 0) report.say(message::nothing_printed);
  report.say(message::records_processed, count);
  return source.close();
}

}  // namespace vse::idcams
