#pragma once

#include <map>

#include "base/code_page.h"
#include "daemon/network/tn3270/telnet.h"

namespace vse::daemon {

// A field's attribute takes the position before its first column, so columns count from 1.
struct Field {
  enum class Attribute { normal, bright, input, hidden_input };
  std::size_t row = 0;
  std::size_t column = 1;
  std::size_t width = 0;
  Attribute attribute = Attribute::normal;
  std::string text;

  bool is_input() const {
    return attribute == Attribute::input || attribute == Attribute::hidden_input;
  }
  bool operator==(const Field&) const = default;
};

struct Screen {
  ScreenSize size;
  std::vector<Field> fields;
  std::size_t cursor = 0;  // row x columns + column
};

// Erases the screen, draws it and unlocks the keyboard. No text can act as an order.
ByteVector draw_screen(const Screen& screen, const CodePage& code_page);
// Writes the protected fields that differ from `shown`, which has the same layout, and leaves the
// cursor and what is being typed alone. Empty if none differ.
ByteVector update_screen(const Screen& screen, const Screen& shown, const CodePage& code_page);

struct Keystroke {
  enum class Key { enter, function, other };
  Key key = Key::other;
  unsigned function = 0;  // 1 to 12; PF13 to PF24 repeat them
  std::size_t cursor = 0;
  // The fields that were typed in, by the address of their first column.
  std::map<std::size_t, std::string> fields;
};
Keystroke parse_keystroke(Bytes record, const CodePage& code_page);

}  // namespace vse::daemon
