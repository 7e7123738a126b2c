#include "daemon/replay/compare/record_text.h"

#include "base/national_characters.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/replay/compare/written_files.h"
#include "daemon/replay/site/folders.h"
#include "daemon/system/forms/mapped_forms.h"

namespace vse::daemon {
namespace {

constexpr std::size_t own_ending_count = 2;

RecordLengths lengths_in(const WrittenFile& file) {
  const std::size_t first = file.records.empty() ? 0 : file.records[0].bytes.size();
  const bool are_same = std::ranges::all_of(
      file.records, [&](const Record& record) { return record.bytes.size() == first; });
  if (first != 0 && are_same) return RecordLengths::exactly(narrow<std::uint32_t>(first));
  return {0, host_record_bytes_max};
}

// [slot]|text|
Result<Record> parse_record_line(std::string_view line, const CodePage& code_page) {
  const std::size_t bar = line.find('|');
  const auto slot = bar == 0 ? 0 : parse_number(line.substr(0, bar));
  if (bar >= line.size() - 1 || !line.ends_with('|') || !slot)
    return jcl::invalid("a record stands between two bars, |like this|");
  Record record{.slot = *slot};
  for (std::string_view rest = line.substr(bar + 1, line.size() - bar - 2); !rest.empty();) {
    const std::size_t plain = std::min(rest.find('\\'), rest.size());
    append(record.bytes, TRY(code_page.encode(rest.substr(0, plain))));
    rest.remove_prefix(plain);
    if (rest.empty()) break;
    const auto byte =
        rest.size() >= 4 && rest[1] == 'x' ? from_hex(rest.substr(2, 2)) : std::nullopt;
    if (!byte) return jcl::invalid("a backslash starts a byte, such as \\x0C");
    append(record.bytes, *byte);
    rest.remove_prefix(4);
  }
  return record;
}

Result<Records> read_record_lines(const ByteSource& source, const CodePage& code_page) {
  Records records;
  std::size_t number = 0;
  TRY(read_host_lines(source, [&](std::string_view line) -> Result<> {
    ++number;
    if (trim(line).empty()) return {};
    auto record = parse_record_line(trim(line), code_page);
    if (!record) return jcl::invalid("line {}: {}", number, record.error().detail);
    records.push_back(*std::move(record));
    return {};
  }));
  return records;
}

Result<Records> read_unloaded_tape(const std::string& path, const WrittenFile& actual,
                                   SiteSystem& site_system) {
  std::vector<TapeFileSurvey> files = TRY(site_system.tapes().survey_of(path)).files;
  if (files.size() > 1) {
    std::erase_if(files, [&](const TapeFileSurvey& file) {
      return !file.header || !as_name(actual.name, site_system.system().code_page())
                                  .ends_with(file.header->file_id);
    });
  }
  if (files.size() != 1)
    return jcl::invalid("the tape must have one file, or one that is named {}", actual.name);
  if (!files[0].fault.empty()) return Error{Fault::damaged, files[0].fault};
  const RecordLengths lengths = lengths_in(actual);
  const access::RecordFormat format =
      lengths.are_fixed() ? access::RecordFormat{access::RecordForm::fixed_blocked, lengths.longest}
                          : access::RecordFormat{access::RecordForm::spanned_blocked};
  Records records;
  TRY(read_tape_file(path, files[0], format, site_system.system().code_page(), records));
  return records;
}

}  // namespace

std::string escaped_text(Bytes record, const CodePage& code_page) {
  constexpr char32_t no_break_space = 0xA0;
  constexpr char32_t soft_hyphen = 0xAD;
  const std::string decoded = code_page.decode(record);
  std::string_view rest = decoded;
  std::string text;
  for (const std::uint8_t byte : record) {
    const char32_t character = take_utf8(rest).value_or(0);
    if (is_control(character) || character == '\\' || character == no_break_space ||
        character == soft_hyphen) {
      text += fmt::format("\\x{:02X}", byte);
    } else {
      append_utf8(text, character);
    }
  }
  return text;
}

RecordedText text_to_record(const WrittenFile& file, const CodePage& code_page) {
  std::string text;
  if (file.layout && !file.is_numbered) {
    const RecordFlow records = [&](const RecordSink& sink) -> Result<> {
      for (const Record& record : file.records) TRY(sink(record.bytes));
      return {};
    };
    if (write_json_lines(RowCodec(file.layout), records, sink_into(text))) return {".jsonl", text};
    text.clear();
  }
  for (const Record& record : file.records) {
    text += fmt::format("{}|{}|\n", file.is_numbered ? std::to_string(record.slot) : "",
                        escaped_text(record.bytes, code_page));
  }
  return {".records", text};
}

bool is_unloaded_file(std::string_view path) {
  return path.starts_with("files/") &&
         std::any_of(expected_endings.begin(), expected_endings.end() - own_ending_count,
                     [&](std::string_view ending) { return path.ends_with(ending); });
}

Result<Records> read_expected_records(const std::string& path, const WrittenFile& actual,
                                      SiteSystem& site_system) {
  const CodePage& code_page = site_system.system().code_page();
  if (is_tape_name(path)) return read_unloaded_tape(path, actual, site_system);
  const ByteSource source = source_of(TRY(read_bytes(path)));
  if (path.ends_with(".records")) return read_record_lines(source, code_page);
  Records records;
  const RecordSink keep = append_to(records);
  HostFormat format{HostForm::text, code_page, lengths_in(actual)};
  if (path.ends_with(".jsonl") || path.ends_with(".csv")) {
    if (!actual.layout) return jcl::invalid("{} has no record map to read it by", actual.name);
    TRY(path.ends_with(".csv")
            ? read_csv(RowCodec(actual.layout, nullptr, format.lengths), false, source, keep)
            : read_json_lines(RowCodec(actual.layout), source, keep));
    return records;
  }
  if (path.ends_with(".rdw")) {
    format.form = HostForm::rdw;
    format.lengths = {0, host_record_bytes_max};
  } else if (path.ends_with(".bin")) {
    format.form = HostForm::fixed;
    if (!format.lengths.are_fixed())
      return jcl::invalid("it has records of one length, and those of {} are none or vary",
                          actual.name);
  }
  TRY(read_host_records(format, source, keep));
  return records;
}

}  // namespace vse::daemon
