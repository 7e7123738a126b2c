#include "daemon/system/forms/record_forms.h"

#include "access/liocs/common/record_format.h"
#include "base/line_decoder.h"
#include "base/padding.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

using access::descriptor_bytes;
using jcl::invalid;

constexpr std::uint8_t ebcdic_tab = 0x05;
constexpr std::size_t piece_bytes = 1 << 18;

Result<> check_length(const RecordLengths& lengths, std::size_t length, std::string_view unit,
                      std::uint64_t number) {
  if (length >= lengths.shortest && length <= lengths.longest) return {};
  const bool is_long = length > lengths.longest;
  return invalid("{} {} has {} bytes, and a record here has {}{}", unit, number, length,
                 lengths.are_fixed() ? ""
                 : is_long           ? "at most "
                                     : "at least ",
                 is_long ? lengths.longest : lengths.shortest);
}

Result<Guesses> read_lines(const HostFormat& format, const ByteSource& source,
                           const RecordSink& sink) {
  std::uint64_t number = 0;
  return read_host_lines(source, [&](std::string_view line) -> Result<> {
    auto record = format.expands_tabs ? format.code_page.encode(jcl::expand_tabs(line))
                                      : format.code_page.encode(line);
    ++number;
    if (!record) return invalid("line {}: {}", number, record.error().detail);
    if (record->size() > format.lengths.longest)
      record->resize(
          std::max<std::size_t>(without_padding(*record).size(), format.lengths.longest));
    if (record->size() < format.lengths.shortest) {
      record->resize(format.lengths.shortest, ebcdic_blank);
    }
    TRY(check_length(format.lengths, record->size(), "line", number));
    return sink(*record);
  });
}

// Takes the record at the front of `rest`, if all of it is there.
Result<std::optional<Bytes>> take_record(const HostFormat& format, Bytes& rest,
                                         std::uint64_t number) {
  std::size_t prefix = 0;
  std::size_t length = format.lengths.longest;
  if (format.form == HostForm::rdw) {
    if (rest.size() < descriptor_bytes) return std::nullopt;
    if (be16(rest) < descriptor_bytes || be16(rest, 2) != 0) {
      return invalid("record {} starts with X'{}', which is no record descriptor word", number,
                     to_hex(rest.first(descriptor_bytes)));
    }
    prefix = descriptor_bytes;
    length = be16(rest) - prefix;
    TRY(check_length(format.lengths, length, "record", number));
  }
  if (rest.size() < prefix + length) return std::nullopt;
  return std::exchange(rest, rest.subspan(prefix + length)).subspan(prefix, length);
}

Result<> append_line(const HostFormat& format, Bytes record, std::uint64_t number,
                     std::string& text) {
  if (format.lengths.are_fixed()) record = without_padding(record);
  const auto control = std::ranges::find_if(record, [](std::uint8_t byte) {
    return (byte < ebcdic_blank && byte != ebcdic_tab) || byte == 0xFF;
  });
  if (control != record.end()) {
    return invalid("record {} is not text: byte {} is X'{:02X}'; use --as fixed or --as rdw",
                   number, control - record.begin() + 1, *control);
  }
  text.append(format.code_page.decode(record)) += '\n';
  return {};
}

}  // namespace

Result<HostForm> parse_host_form(std::string_view word) {
  if (word == "text") return HostForm::text;
  if (word == "fixed") return HostForm::fixed;
  if (word == "rdw") return HostForm::rdw;
  if (word == "csv") return HostForm::csv;
  if (word == "jsonl") return HostForm::jsonl;
  return invalid("--as takes text, fixed, rdw, csv or jsonl, not '{}'", word);
}

Result<Guesses> read_host_lines(const ByteSource& source,
                                const std::function<Result<>(std::string_view)>& take) {
  LineDecoder decoder(host_record_bytes_max);
  for (bool more = true; more;) {
    const std::string piece = TRY(source());
    more = !piece.empty();
    for (const std::string& line : TRY(more ? decoder.feed(piece) : decoder.finish()))
      TRY(take(line));
  }
  return Guesses{decoder.first_guessed_line()};
}

Result<> write_numbered(const RecordFlow& records, const ByteSink& sink,
                        const std::function<Result<>(Bytes record, std::string& text)>& append) {
  std::string text;
  std::uint64_t number = 0;
  auto outcome = records([&](Bytes record) -> Result<> {
    ++number;
    const auto added = append(record, text);
    if (!added) return fail(added.error().fault, "record {}: {}", number, added.error().detail);
    return text.size() < piece_bytes ? Result<>{} : sink(std::exchange(text, {}));
  });
  TRY(sink(text));
  return outcome;
}

Result<Guesses> read_host_records(const HostFormat& format, const ByteSource& source,
                                  const RecordSink& sink) {
  if (format.form == HostForm::text) return read_lines(format, source, sink);
  if (format.form == HostForm::fixed && !format.lengths.are_fixed()) {
    return invalid("--as fixed needs --record-size, since the file does not fix the length");
  }
  std::string unread;
  std::uint64_t number = 1;
  for (std::string piece; !(piece = TRY(source())).empty();) {
    unread += piece;
    Bytes rest = bytes_of(unread);
    for (; const auto record = TRY(take_record(format, rest, number)); ++number) TRY(sink(*record));
    unread.erase(0, unread.size() - rest.size());
  }
  if (unread.empty()) return Guesses{};
  return invalid("the input ends {} bytes into record {}; check --as and --record-size",
                 unread.size(), number);
}

Result<> write_host_records(const HostFormat& format, const RecordFlow& records,
                            const ByteSink& sink) {
  std::string bytes;
  std::uint64_t number = 0;
  std::size_t first_length = 0;
  auto outcome = records([&](Bytes record) -> Result<> {
    if (++number == 1) first_length = record.size();
    if (format.form == HostForm::fixed && record.size() != first_length) {
      return invalid("record {} has {} bytes and the first has {}; use --as rdw", number,
                     record.size(), first_length);
    }
    if (format.form == HostForm::rdw) {
      TRY(check_length({0, UINT16_MAX - descriptor_bytes}, record.size(), "record", number));
      std::array<std::uint8_t, descriptor_bytes> word{};
      put_be16(word, 0, record.size() + descriptor_bytes);
      bytes += chars_of(word);
    }
    if (format.form == HostForm::text) {
      TRY(append_line(format, record, number, bytes));
    } else {
      bytes += chars_of(record);
    }
    return bytes.size() < piece_bytes ? Result<>{} : sink(std::exchange(bytes, {}));
  });
  TRY(sink(bytes));
  return outcome;
}

}  // namespace vse::daemon
