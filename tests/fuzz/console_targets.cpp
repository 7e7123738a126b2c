#include "base/text.h"
#include "daemon/network/tn3270/data_stream.h"
#include "tests/fuzz/target.h"

namespace vse::fuzz {
namespace {

using namespace std::string_literals;

std::vector<std::string> example_sessions() {
  const std::string enter_d_rdr = "\x7D\x5B\xE6\x11\x5B\xE6\xC4\x40\xD9\xC4\xD9\xFF\xEF";
  return {
      "\xFF\xFB\x28\xFF\xFA\x28\x02\x07IBM-3278-5-E\xFF\xF0\xFF\xFA\x28\x03\x07\xFF\xF0\0\0\0\0\0"s +
          enter_d_rdr,
      "\xFF\xFC\x28\xFF\xFB\x18\xFF\xFA\x18\0IBM-3279-2\xFF\xF0\xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\0\xFF\xFD\0"s +
          enter_d_rdr};
}

// What was typed goes back onto a screen, as a recalled command does.
bool read_terminal(const std::string& input) {
  daemon::Telnet telnet;
  const auto records = telnet.feed(input);
  if (!records) return false;
  for (const ByteVector& record : *records) {
    for (const auto& [address, text] : daemon::parse_keystroke(record, CodePage::cp037()).fields) {
      require(text == printable(text), "typed text has no control characters");
      const auto orders_for = [&](const std::string& shown) {
        const daemon::Screen screen{telnet.screen_size(), {{.row = 1, .width = 79, .text = shown}}};
        return std::ranges::count_if(draw_screen(screen, CodePage::cp037()),
                                     [](auto byte) { return byte < 0x40; });
      };
      require(orders_for(input) == orders_for(""), "no text acts as an order");
    }
  }
  return !records->empty();
}

const bool console_entered = enter({"tn3270", example_sessions, read_terminal});

}  // namespace
}  // namespace vse::fuzz
