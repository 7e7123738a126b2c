#include "base/code_page.h"

#include <iconv.h>

#include <map>
#include <memory>
#include <mutex>

#include "base/accents.h"
#include "base/former_code_pages.h"
#include "base/text.h"

namespace vse {
namespace {

constexpr std::array known_pages{37U,   273U,  277U,  278U,  280U,       284U,      285U,  297U,
                                 500U,  1047U, 1140U, 1141U, 1142U,      1143U,     1144U, 1145U,
                                 1146U, 1147U, 1148U, 1149U, former_278, former_285};
constexpr std::uint8_t ebcdic_question_mark = 0x6F;

// Where glibc and IBM differ, the character does not depend on this machine's iconv.
struct FixedCharacter {
  unsigned page;
  std::uint8_t byte;
  char32_t character;
};
constexpr char32_t macron = 0xAF;
constexpr char32_t overline = 0x203E;
constexpr std::array<FixedCharacter, 6> fixed_characters{{{278, 0x71, U'\\'},
                                                          {278, 0xE0, U'É'},
                                                          {285, 0xA1, macron},
                                                          {former_278, 0x71, U'É'},
                                                          {former_278, 0xE0, U'\\'},
                                                          {former_285, 0xA1, overline}}};

Result<std::array<char32_t, 256>> ask_iconv(unsigned number) {
  const std::string name = fmt::format("IBM{:03}", number == former_278   ? 278
                                                   : number == former_285 ? 285
                                                                          : number);
  iconv_t converter = iconv_open("WCHAR_T", name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return fail(Fault::unsupported, "this machine's iconv has no code page {}", name);
  }
  std::array<char32_t, 256> characters{};
  for (std::size_t byte = 0; byte < characters.size(); ++byte) {
    char in = static_cast<char>(byte);
    char* in_at = &in;
    char* out_at = reinterpret_cast<char*>(&characters[byte]);
    std::size_t in_left = 1;
    std::size_t out_left = sizeof(char32_t);
    if (iconv(converter, &in_at, &in_left, &out_at, &out_left) != 0) characters[byte] = U'\uFFFD';
  }
  iconv_close(converter);
  for (const FixedCharacter& fixed : fixed_characters) {
    if (fixed.page == number) characters[fixed.byte] = fixed.character;
  }
  return characters;
}

}  // namespace

Result<const CodePage*> CodePage::find(unsigned number) {
  if (std::ranges::find(known_pages, number) == known_pages.end()) {
    return fail(Fault::unsupported,
                "code page {} is not supported; use 037, 273, 277, 278, 280, 284, 285, 297, 500, "
                "1047 or 1140 to 1149",
                number);
  }
  static std::mutex mutex;
  static std::map<unsigned, std::unique_ptr<CodePage>> loaded;
  const std::lock_guard lock(mutex);
  auto& page = loaded[number];
  if (!page) {
    const auto characters = TRY(ask_iconv(number));
    page.reset(new CodePage(number, characters));
  }
  return page.get();
}

const CodePage& CodePage::cp037() {
  static const CodePage& page = **find(37);
  return page;
}

CodePage::CodePage(unsigned number, const std::array<char32_t, 256>& characters)
    : number_(number), characters_(characters) {
  latin1_bytes_.fill(-1);
  for (std::int16_t byte = 0; byte < 256; ++byte) {
    if (characters_[byte] < 256) latin1_bytes_[characters_[byte]] = byte;
  }
}

// Text that was written in either table of 285 can be read in the other.
int CodePage::byte_for(char32_t character) const {
  if (character == overline && number_ == 285) character = macron;
  if (character == macron && number_ == former_285) character = overline;
  if (character < 256) return latin1_bytes_[character];
  const auto* found = std::ranges::find(characters_, character);
  return found == characters_.end() ? -1 : static_cast<int>(found - characters_.begin());
}

Result<ByteVector> CodePage::encode(std::string_view text) const {
  std::string composed;
  if (has_combining_mark(text)) text = composed = compose_accents(text);
  ByteVector ebcdic(text.size());
  std::size_t length = 0;
  while (!text.empty()) {
    const auto character = take_utf8(text);
    if (!character) return fail(Fault::bad_request, "column {} is not UTF-8", length + 1);
    const int byte = byte_for(*character);
    if (byte < 0) {
      std::string shown;
      append_utf8(shown, *character);
      return fail(Fault::bad_request, "code page {:03} has no '{}' (U+{:04X}), found in column {}",
                  number_, printable(shown), std::uint32_t{*character}, length + 1);
    }
    ebcdic[length++] = static_cast<std::uint8_t>(byte);
  }
  ebcdic.resize(length);
  return ebcdic;
}

ByteVector CodePage::encode_lossy(std::string_view text) const {
  std::string composed;
  if (has_combining_mark(text)) text = composed = compose_accents(text);
  ByteVector ebcdic;
  ebcdic.reserve(text.size());
  while (!text.empty()) {
    const int byte = byte_for(take_utf8(text).value_or(U'?'));
    ebcdic.push_back(byte < 0 ? ebcdic_question_mark : static_cast<std::uint8_t>(byte));
  }
  return ebcdic;
}

void CodePage::encode_field(std::string_view text, Buffer field) const {
  ByteVector ebcdic = encode_lossy(text);
  ebcdic.resize(field.size(), ebcdic_blank);
  copy_bytes(ebcdic, field);
}

std::string CodePage::decode(Bytes ebcdic) const {
  std::string text(ebcdic.size(), '\0');
  char* next = text.data();
  char32_t all_bits = 0;
  for (const std::uint8_t byte : ebcdic) {
    all_bits |= characters_[byte];
    *next++ = static_cast<char>(characters_[byte]);
  }
  if (all_bits < 0x80) return text;
  text.clear();
  for (const std::uint8_t byte : ebcdic) append_utf8(text, characters_[byte]);
  return text;
}

std::string CodePage::decode_field(Bytes field) const {
  while (!field.empty() && (field.back() == ebcdic_blank || field.back() == 0)) {
    field = field.first(field.size() - 1);
  }
  return decode_printable(field);
}

std::string CodePage::decode_printable(Bytes ebcdic) const {
  std::string text;
  text.reserve(ebcdic.size());
  for (const std::uint8_t byte : ebcdic) {
    append_utf8(text, is_control(characters_[byte]) ? U'.' : characters_[byte]);
  }
  return text;
}

}  // namespace vse
