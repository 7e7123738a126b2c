#include "daemon/network/tn3270/console_session.h"

#include "base/log.h"
#include "daemon/network/tn3270/panels.h"

namespace vse::daemon {
namespace {

class ConsoleSession final : public Session {
 public:
  ConsoleSession(System& system, Connection& connection)
      : system_(system), connection_(connection) {}

  Next resume() override {
    const Result<bool> goes_on = exchange();
    if (goes_on) return *goes_on ? Next::input() : Next::end();
    const Error& error = goes_on.error();
    if (error.fault == Fault::bad_request) {
      log_line(LogLevel::warning, "{} refused: {}", connection_.name(), error.detail);
    }
    // A terminal in 3270 mode cannot show plain text.
    if (!panels_) (void)connection_.write(telnet_.take_output() + error.detail + "\r\n");
    return Next::end();
  }

 private:
  // Takes the terminal's input, and answers it. False if the session is over.
  Result<bool> exchange() {
    const std::optional<std::string> bytes = TRY(connection_.try_read());
    if (bytes && bytes->empty()) {
      TRY(connection_.write(telnet_.take_output()));
      return false;
    }
    const std::vector<ByteVector> records = TRY(telnet_.feed(bytes.value_or("")));
    const bool is_first_screen = !panels_ && telnet_.is_ready();
    if (is_first_screen) {
      const std::string& lu_name = telnet_.lu_name();
      panels_.emplace(system_, telnet_.screen_size(),
                      connection_.name() + (lu_name.empty() ? "" : " (LU " + lu_name + ')'));
      watch_ = system_.console().watch([this] { connection_.wake(); });
    }
    if (panels_) {
      for (const ByteVector& record : records) {
        if (!panels_->press(parse_keystroke(record, system_.code_page()))) return false;
      }
      show_screen(is_first_screen || !records.empty());
    }
    TRY(connection_.write(telnet_.take_output()));
    return true;
  }

  // A session is not resumed while its output is unsent. So however many lines come while the
  // terminal is slow, it gets one screen with the last of them.
  void show_screen(bool redraws) {
    const CodePage& code_page = system_.code_page();
    Screen screen = panels_->screen();
    const ByteVector record =
        redraws ? draw_screen(screen, code_page) : update_screen(screen, shown_, code_page);
    if (!record.empty()) telnet_.send_record(record);
    shown_ = std::move(screen);
    if (panels_->is_signed_on()) {
      connection_.set_idle_limit(
          std::chrono::seconds(system_.configuration().limits.console_idle_seconds));
    }
  }

  System& system_;
  Connection& connection_;
  Telnet telnet_;
  std::optional<Panels> panels_;  // once the negotiation is done
  Screen shown_;
  Watch watch_;
};

}  // namespace

std::unique_ptr<Session> open_console_session(System& system, Connection& connection) {
  return std::make_unique<ConsoleSession>(system, connection);
}

}  // namespace vse::daemon
