#include <cstdarg>

#include "programs/native/child/cobol.h"

namespace vse::host {
namespace {

// GnuCOBOL's numbers for SYSOUT, SYSERR, PRINTER and SYSPCH, as the compiler uses them.
enum class Device { syslst, console, hint, syspch };

void take_hint(std::span<cob_field* const> fields) {
  namespace hint = native::hint;
  const auto letter = static_cast<char>(fields[0]->data[0]);
  hints.no_rewind |= letter == hint::no_rewind;
  hints.reversed |= letter == hint::reversed;
  hints.console |= letter == hint::console;
  if (fields.size() < 2) return;
  if (letter == hint::password) hints.password = to_ebcdic(bytes_in(fields[1]));
  if (letter == hint::vsam_code) hints.vsam_code = bytes_in(fields[1]);
  if (letter == hint::layout) hints.layout = static_cast<std::uint16_t>(cob_get_int(fields[1]));
  if (letter == hint::release_length) hints.release_length = cob_get_int(fields[1]);
  if (letter == hint::positioning) hints.positioning = start().to_ebcdic[fields[1]->data[0]];
}

// As IBM shows a packed or binary number: all its digits, with a minus over the last.
void append_number(ByteVector& line, cob_field* field) {
  const cob_field_attr& kind = *field->attr;
  const cob_field_attr zoned{COB_TYPE_NUMERIC_DISPLAY, kind.digits, kind.scale,
                             COB_FLAG_HAVE_SIGN | COB_FLAG_SIGN_SEPARATE, nullptr};
  ByteVector digits(kind.digits + 1);
  cob_field target{digits.size(), digits.data(), &zoned};
  cob_move(field, &target);
  const bool is_negative = digits.back() == '-';
  digits.pop_back();
  if (is_negative && !digits.empty())
    digits.back() =
        digits.back() == '0' ? '}' : static_cast<std::uint8_t>(digits.back() - '1' + 'J');
  append(line, digits);
}

void append_float(ByteVector& line, cob_field* field) {
  const cob_field_attr kind{COB_TYPE_NUMERIC_DOUBLE, 34, 17, COB_FLAG_HAVE_SIGN | COB_FLAG_IS_FP,
                            nullptr};
  double value = 0;
  cob_field target{sizeof value, reinterpret_cast<unsigned char*>(&value), &kind};
  cob_move(field, &target);
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "% .*E", field->size == sizeof value ? 16 : 7, value);
  append(line, bytes_of(text.data()));
}

void append_field(ByteVector& line, cob_field* field) {
  if (!COB_FIELD_IS_NUMERIC(field) || COB_FIELD_IS_NUMDISP(field))
    return append(line, bytes_in(field));
  if (COB_FIELD_IS_FP(field)) return append_float(line, field);
  append_number(line, field);
}

}  // namespace

extern "C" {

void vse_cob_display(int device_number, int ends_line, int count, ...) {
  static std::vector<cob_field*> fields;
  static std::array<ByteVector, 4> lines;
  fields.clear();
  va_list arguments;
  va_start(arguments, count);
  while (count-- > 0) fields.push_back(va_arg(arguments, cob_field*));
  va_end(arguments);
  if (static_cast<Device>(device_number) == Device::hint) return take_hint(fields);
  // STOP with a literal is a DISPLAY and then an ACCEPT.
  const Device device = hints.console ? Device::console : static_cast<Device>(device_number);
  ByteVector& line = lines.at(device_number);
  for (cob_field* field : fields) append_field(line, field);
  if (ends_line == 0) return;
  const ByteVector ebcdic = to_ebcdic(std::exchange(line, {}));
  if (device == Device::console) {
    call(Op::tell, ebcdic);
  } else {
    post(device == Device::syspch ? Op::punch : Op::print, ebcdic);
  }
}

// The item is filled as if it were text, from as many cards as it takes. STOP has no item.
void vse_cob_accept(cob_field* field) {
  if (std::exchange(hints.console, false) || field == nullptr) {
    ByteVector reply = from_ebcdic(call(Op::ask, to_ebcdic(bytes_of("AWAITING REPLY"))));
    if (field == nullptr) return;
    reply.resize(field->size, ' ');
    return copy_bytes(reply, bytes_in(field));
  }
  static bool has_ended = false;
  if (has_ended) cobol_abend("ACCEPT has come to the end of SYSIPT a second time");
  for (Buffer rest = bytes_in(field); !rest.empty();) {
    ByteVector card = from_ebcdic(call(Op::read_card));
    has_ended = card.empty();
    if (has_ended) return;
    card.resize(std::min(card.size(), rest.size()));
    copy_bytes(card, rest);
    rest = rest.subspan(card.size());
  }
}

}  // extern "C"
}  // namespace vse::host
