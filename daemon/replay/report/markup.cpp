#include "daemon/replay/report/markup.h"

#include <fmt/format.h>

#include "base/text.h"

namespace vse::daemon {

std::string as_markup(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  std::string markup;
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(0);
    const bool is_forbidden = is_control(character) || character == 0xFFFE || character == 0xFFFF;
    if (is_forbidden && character != '\n') {
      markup += '.';
    } else if (character < 0x80 && special.find(static_cast<char>(character)) != special.npos) {
      markup += fmt::format("&#{};", static_cast<unsigned>(character));
    } else {
      append_utf8(markup, character);
    }
  }
  return markup;
}

}  // namespace vse::daemon
