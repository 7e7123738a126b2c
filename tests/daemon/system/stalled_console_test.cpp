#include <latch>
#include <thread>

#include "daemon/network/tn3270/console_session.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

// Negotiates TN3270E, and then does not take its first screen until it is let go.
class StalledTerminal final : public daemon::Connection {
 public:
  Result<std::optional<std::string>> try_read() override { return std::exchange(negotiation_, {}); }
  Result<> write(std::string_view bytes) override {
    if (!bytes.ends_with("\xFF\xEF")) return {};
    has_stalled.count_down();
    let_go.wait();
    return Error{Fault::host_io, "gone"};
  }
  Result<std::string> read() override { return ""; }
  const std::string& name() const override { return name_; }
  void set_idle_limit(std::chrono::seconds /*limit*/) override {}
  void wake() override {}

  std::latch has_stalled{1};
  std::latch let_go{1};

 private:
  std::string name_ = "console#1";
  std::string negotiation_ =
      "\xFF\xFB\x28\xFF\xFA\x28\x02\x07IBM-3278-2\xFF\xF0\xFF\xFA\x28\x03\x07\xFF\xF0";
};

using StalledConsole = SystemRig;

TEST_F(StalledConsole, BlocksNoConcurrentJobOrReply) {
  StalledTerminal terminal;
  const std::jthread session([&] { open_console_session(system(), terminal)->resume(); });
  terminal.has_stalled.wait();
  const auto number = submit("// JOB A\n// PAUSE\n" + probe("SAY DONE") + "/&\n");
  await_question();
  command("0");
  EXPECT_EQ(await_end(number).said(), Texts{"DONE"});
  terminal.let_go.count_down();
}

}  // namespace
}  // namespace vse::test
