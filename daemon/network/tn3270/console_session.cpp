#include "daemon/network/tn3270/console_session.h"

#include "daemon/network/tn3270/panels.h"

namespace vse::daemon {
namespace {

// False if the client left first.
Result<bool> negotiate(Telnet& telnet, Stream& stream) {
  while (true) {
    TRY(stream.write(telnet.take_output()));
    if (telnet.is_ready()) return true;
    const std::string bytes = TRY(stream.read());
    if (bytes.empty()) return false;
    TRY(telnet.feed(bytes));
  }
}

Result<> run_dialogue(System& system, Telnet& telnet, Stream& stream) {
  const CodePage& code_page = system.code_page();
  Panels panels(system, telnet.screen_size());
  // However many lines come while the terminal is slow, it gets one screen with the last of them.
  const Console::Watch watch(system.console(), [&stream] { stream.wake(); });
  Screen shown;
  for (bool key_was_pressed = true;;) {
    Screen screen = panels.screen();
    const ByteVector record =
        key_was_pressed ? draw_screen(screen, code_page) : update_screen(screen, shown, code_page);
    if (!record.empty()) telnet.send_record(record);
    shown = std::move(screen);
    TRY(stream.write(telnet.take_output()));

    if (panels.is_signed_on()) {
      stream.set_idle_limit(
          std::chrono::seconds(system.configuration().limits.console_idle_seconds));
    }
    const auto bytes = TRY(stream.read_or_wake());
    if (bytes && bytes->empty()) return {};
    const std::vector<ByteVector> records = TRY(telnet.feed(bytes.value_or("")));
    key_was_pressed = !records.empty();
    for (const ByteVector& inbound : records) {
      if (!panels.press(parse_keystroke(inbound, code_page))) return {};
    }
  }
}

}  // namespace

void serve_console(System& system, Stream& stream) {
  Telnet telnet;
  const auto ready = negotiate(telnet, stream);
  if (!ready) (void)stream.write(ready.error().detail + "\r\n");
  // An Error from here on means that the terminal has gone, or no longer speaks 3270.
  if (ready && *ready) (void)run_dialogue(system, telnet, stream);
}

}  // namespace vse::daemon
