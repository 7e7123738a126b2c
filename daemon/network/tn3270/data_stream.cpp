#include "daemon/network/tn3270/data_stream.h"

#include "base/text.h"

namespace vse::daemon {
namespace {

constexpr std::uint8_t write_command = 0xF1;
constexpr std::uint8_t erase_write = 0xF5;
constexpr std::uint8_t erase_write_alternate = 0x7E;
constexpr std::uint8_t restore_keyboard = 0x03;  // and reset the modified tags

constexpr std::uint8_t set_buffer_address = 0x11;
constexpr std::uint8_t insert_cursor = 0x13;
constexpr std::uint8_t start_field = 0x1D;

constexpr std::uint8_t field_protected = 0x30;  // and skipped by the cursor
constexpr std::uint8_t field_bright = 0x08;
constexpr std::uint8_t field_hidden = 0x0C;
constexpr std::uint8_t field_modified = 0x01;

constexpr std::uint8_t enter_key = 0x7D;
constexpr std::string_view function_keys =
    "\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8\xF9\x7A\x7B\x7C\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\x4A\x4B"
    "\x4C";

// Six bits, with the two high ones set so that the byte is a letter, a digit or a sign.
std::uint8_t graphic(std::size_t bits) {
  const std::size_t digit = bits & 0x0F;
  const bool is_alphanumeric = bits == 0x30 || (digit >= 1 && digit <= 9 && bits != 0x21);
  return static_cast<std::uint8_t>(bits | (is_alphanumeric ? 0xC0 : 0x40));
}

void move_to(ByteVector& stream, std::size_t address) {
  stream.insert(stream.end(),
                {set_buffer_address, graphic(address >> 6 & 0x3F), graphic(address & 0x3F)});
}

std::size_t address_in(Bytes bytes) {
  if ((bytes[0] & 0xC0) == 0) return be16(bytes);
  return std::size_t{bytes[0] & 0x3FU} << 6 | (bytes[1] & 0x3FU);
}

std::uint8_t attribute_of(const Field& field) {
  switch (field.attribute) {
    case Field::Attribute::normal: return field_protected;
    case Field::Attribute::bright: return field_protected | field_bright;
    case Field::Attribute::input: return field.text.empty() ? 0 : field_modified;
    case Field::Attribute::hidden_input: break;
  }
  return field_hidden;
}

void draw_field(ByteVector& stream, const Field& field, ScreenSize size, const CodePage& code_page,
                std::size_t columns_to_cover) {
  constexpr std::uint8_t period = 0x4B;
  const std::size_t address = field.row * size.columns + field.column;
  move_to(stream, address - 1);
  stream.insert(stream.end(), {start_field, graphic(attribute_of(field))});
  ByteVector text = code_page.encode_lossy(field.text);
  text.resize(std::min(std::max(text.size(), columns_to_cover), field.width), ebcdic_blank);
  for (const std::uint8_t byte : text)
    stream.push_back(byte < ebcdic_blank || byte == 0xFF ? period : byte);
  if (!field.is_input()) return;
  move_to(stream, address + field.width);
  stream.insert(stream.end(), {start_field, graphic(field_protected)});
}

}  // namespace

ByteVector draw_screen(const Screen& screen, const CodePage& code_page) {
  const bool is_default_size = screen.size.rows == ScreenSize{}.rows;
  ByteVector stream{is_default_size ? erase_write : erase_write_alternate,
                    graphic(restore_keyboard)};
  for (const Field& field : screen.fields) draw_field(stream, field, screen.size, code_page, 0);
  move_to(stream, screen.cursor);
  stream.push_back(insert_cursor);
  return stream;
}

ByteVector update_screen(const Screen& screen, const Screen& shown, const CodePage& code_page) {
  assert(screen.fields.size() == shown.fields.size());
  ByteVector stream;
  for (std::size_t index = 0; index < screen.fields.size(); ++index) {
    const Field& field = screen.fields[index];
    if (field.is_input() || field == shown.fields[index]) continue;
    if (stream.empty()) stream = {write_command, graphic(0)};
    draw_field(stream, field, screen.size, code_page, shown.fields[index].text.size());
  }
  return stream;
}

// AID (1) | cursor (2) | then for each field: Set Buffer Address, its address (2), its text
Keystroke parse_keystroke(Bytes record, const CodePage& code_page) {
  Keystroke stroke;
  if (record.size() < 3) return stroke;
  if (record[0] == enter_key) stroke.key = Keystroke::Key::enter;
  if (const std::size_t index = function_keys.find(static_cast<char>(record[0]));
      index != std::string::npos) {
    stroke.key = Keystroke::Key::function;
    stroke.function = narrow<unsigned>(index % 12 + 1);
  }
  stroke.cursor = address_in(record.subspan(1));
  for (record = record.subspan(3); record.size() >= 3 && record[0] == set_buffer_address;) {
    const Bytes rest = record.subspan(3);
    const std::size_t length = std::ranges::find(rest, set_buffer_address) - rest.begin();
    stroke.fields[address_in(record.subspan(1))] = code_page.decode_field(rest.first(length));
    record = rest.subspan(length);
  }
  return stroke;
}

}  // namespace vse::daemon
