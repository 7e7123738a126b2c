#include "base/line_decoder.h"

#include <utility>

#include "base/accents.h"
#include "base/text.h"

namespace vse {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::size_t bytes_to_decide = 4;

// X'80' to X'9F'; the rest of Windows-1252 is Latin-1.
constexpr std::u32string_view windows_1252 =
    U"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

bool is_utf8(std::string_view text) {
  if (std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; })) return true;
  while (!text.empty()) {
    if (!take_utf8(text)) return false;
  }
  return true;
}

std::string from_windows_1252(std::string_view bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes_of(bytes)) {
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : char32_t{byte});
  }
  return text;
}

}  // namespace

Result<> LineDecoder::decide_encoding() {
  const std::string_view start = undecoded_;
  using namespace std::string_view_literals;
  if (start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv)) {
    return fail(Fault::unsupported, "the file is in UTF-32; save it as UTF-8");
  }
  // Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
  const auto zeros_at = [&](std::size_t at) {
    return start.size() >= bytes_to_decide && start[at] == 0 && start[at + 2] == 0 &&
           start[1 - at] != 0 && start[3 - at] != 0;
  };
  encoding_ = start.starts_with("\xFF\xFE") || zeros_at(1)   ? Encoding::utf16_little
              : start.starts_with("\xFE\xFF") || zeros_at(0) ? Encoding::utf16_big
                                                             : Encoding::bytes;
  return {};
}

std::string LineDecoder::take_utf16() {
  const Bytes bytes = bytes_of(undecoded_);
  const auto unit_at = [&](std::size_t at) {
    return static_cast<char32_t>(encoding_ == Encoding::utf16_big ? load_be(bytes, at, 2)
                                                                  : load_le(bytes, at, 2));
  };
  std::string text;
  std::size_t at = 0;
  for (; at + 2 <= bytes.size(); at += 2) {
    char32_t character = unit_at(at);
    if (character >> 10 == 0xD800 >> 10) {
      if (at + 4 > bytes.size()) break;
      if (const char32_t low = unit_at(at + 2); low >> 10 == 0xDC00 >> 10) {
        character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
        at += 2;
      }
    }
    append_utf8(text, character >> 11 == 0xD800 >> 11 ? U'\uFFFD' : character);
  }
  undecoded_.erase(0, at);
  return text;
}

std::string LineDecoder::take_line() {
  ++lines_ended_;
  std::string line = std::exchange(line_, {});
  // Concatenated files have end-of-file and byte-order marks in the middle.
  if (line.starts_with('\x1A')) line.erase(0, 1);
  if (line.starts_with(utf8_mark)) line.erase(0, utf8_mark.size());
  if (is_utf8(line)) return has_combining_mark(line) ? compose_accents(line) : std::move(line);
  if (first_guessed_line_ == 0) first_guessed_line_ = lines_ended_;
  return from_windows_1252(line);
}

Result<std::vector<std::string>> LineDecoder::split_lines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const auto* end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
    const std::size_t length = end - text.begin();
    line_ += text.substr(0, length);
    if (line_.size() > line_bytes_max_) {
      return fail(Fault::bad_request, "line {} is longer than {} bytes; is this a text file?",
                  lines_ended_ + 1, line_bytes_max_);
    }
    after_return_ = after_return_ && length == 0;
    if (end == text.end()) break;
    // CR LF is one line end, and so is the CR CR LF of a file that was converted twice.
    const bool doubled = after_return_ && text.starts_with("\r\n");
    if (!(after_return_ && *end == '\n') && !doubled) lines.push_back(take_line());
    after_return_ = *end == '\r';
    text.remove_prefix(length + 1);
  }
  return lines;
}

Result<std::vector<std::string>> LineDecoder::feed(std::string_view bytes) {
  if (encoding_ == Encoding::bytes) return split_lines(bytes);
  undecoded_ += bytes;
  if (encoding_ == Encoding::unknown) {
    if (undecoded_.size() < bytes_to_decide) return std::vector<std::string>{};
    TRY(decide_encoding());
  }
  return split_lines(encoding_ == Encoding::bytes ? std::exchange(undecoded_, {}) : take_utf16());
}

Result<std::vector<std::string>> LineDecoder::finish() {
  if (encoding_ == Encoding::unknown) TRY(decide_encoding());
  auto lines =
      TRY(split_lines(encoding_ == Encoding::bytes ? std::exchange(undecoded_, {}) : take_utf16()));
  if (!undecoded_.empty() && undecoded_ != "\x1A") {
    return fail(Fault::bad_request, "the file ends in the middle of a UTF-16 character");
  }
  while (line_.ends_with('\x1A')) line_.pop_back();
  if (!line_.empty() && line_ != utf8_mark) lines.push_back(take_line());
  return lines;
}

Result<std::vector<std::string>> decode_lines(std::string_view bytes, std::size_t line_bytes_max) {
  LineDecoder decoder(line_bytes_max);
  std::vector<std::string> lines = TRY(decoder.feed(bytes));
  for (std::string& last : TRY(decoder.finish())) lines.push_back(std::move(last));
  return lines;
}

}  // namespace vse
