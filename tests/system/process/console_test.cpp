#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

// The real s3270, driven through its script interface.
class Terminal3270 {
 public:
  Terminal3270(const ScratchFolder& folder, const std::string& options, const std::string& host)
      : child_(folder, "s3270 -utf8 -codepage cp037 " + options) {
    act("Connect(" + host + ")");
    act("Wait(60,InputField)");
  }

  std::string act(const std::string& action) {
    child_.io().send(action + '\n');
    std::string data;
    for (std::string line; (line = child_.io().read_line()) != "ok\n";) {
      if (line.empty() || (line == "error\n" && !action.starts_with("Wait(1,"))) {
        throw std::runtime_error(fmt::format("{} failed: {}", action, data));
      }
      if (line == "error\n") break;
      if (line.starts_with("data: ")) data += line.substr(6);
    }
    return data;
  }

  std::string screen() { return act("Ascii()"); }
  void type(const std::string& text) { act("String(\"" + text + "\")"); }
  void enter(const std::string& text) {
    type(text);
    act("Enter()");
  }

  // Gives the screen once it shows the text.
  std::string await(const std::string& text) {
    for (int tries = 0; tries < 60; ++tries) {
      if (std::string now = screen(); now.find(text) != std::string::npos) return now;
      act("Wait(1,Output)");
    }
    throw std::runtime_error(text + " never came:\n" + screen());
  }

 private:
  Child child_;
};

class Console3270 : public DaemonRig {
 protected:
  Terminal3270 attach(const std::string& options = "-model 2", const std::string& prefix = "") {
    return {folder_, options, fmt::format("{}127.0.0.1:{}", prefix, console_port_)};
  }
};

const std::string held_job =
    "* $$ JOB JNM=NIGHTLY,DISP=H\n// JOB NIGHTLY\n// PAUSE MOUNT THE TAPE\n// EXEC IEFBR14\n/&\n* "
    "$$ EOJ\n";

TEST_F(Console3270, DisplaysAQueueReleasesAJobAnswersItsPauseAndReadsItsListing) {
  start();
  send_deck(held_job);
  Terminal3270 terminal = attach();
  terminal.enter("d rdr");
  terminal.await("1R46I NIGHTLY  00001 3 H A");
  terminal.enter("R RDR,NIGHTLY");
  terminal.await("BG-0000 1I00D READY FOR COMMUNICATIONS: PAUSE MOUNT THE TAPE");
  // A protected, bright field that starts with BG-.
  EXPECT_THAT(terminal.act("ReadBuffer(Ascii)"), HasSubstr("SF(c0=f8) 42 47 2d"));
  terminal.enter("0");
  terminal.await("EXECUTION COMPLETED FOR NIGHTLY 00001");
  sh("vse output 1 --wait");
  terminal.act("PF(5)");
  terminal.act("Tab()");
  terminal.enter("b");
  EXPECT_THAT(terminal.await("LST NIGHTLY 00001"), HasSubstr("1S55I LAST RETURN CODE WAS 0000"));
  terminal.act("PF(11)");
  terminal.await("DURATION");
}

TEST_F(Console3270, EveryModelGetsItsWholeScreenOverTn3270eAndTn3270) {
  start();
  for (const auto& [model, rows] : std::map<int, int>{{2, 24}, {3, 32}, {4, 43}, {5, 27}}) {
    for (const std::string prefix : {"", "N:"}) {
      Terminal3270 terminal = attach(fmt::format("-model {}", model), prefix);
      EXPECT_EQ(terminal.act("Query(ConnectionState)"),
                prefix.empty() ? "connected-tn3270e\n" : "connected-3270\n");
      EXPECT_THAT(terminal.act(fmt::format("Ascii({},0,1,80)", rows - 1)), HasSubstr("1=HELP"));
    }
  }
}

TEST_F(Console3270, ATerminalKeepsTheLuNameThatItAsksFor) {
  start();
  EXPECT_EQ(attach("-model 2", "LU01@").act("Query(LuName)"), "LU01\n");
  attach("-model 2", "N:LU01@").await("VSE CONSOLE");
}

TEST_F(Console3270, ALongLineWrapsBetweenWords) {
  start();
  const std::string long_word(75, 'W');
  Terminal3270 terminal = attach();
  try_sh(
      "vse command 'D T ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE THIRTEEN "
      "FOURTEEN FIFTEEN " +
      long_word + " LAST'");
  const std::string screen = terminal.await("LAST");
  EXPECT_THAT(screen,
              testing::ContainsRegex("TWELVE +\n +THIRTEEN FOURTEEN FIFTEEN W{45}\n +W{30} LAST"));
}

TEST_F(Console3270, KeysHelpPageAndRecall) {
  start();
  Terminal3270 terminal = attach();
  terminal.enter("VOLUME 140");
  terminal.enter("HELP");
  EXPECT_THAT(terminal.screen(), Not(HasSubstr("DOSRES")));
  terminal.act("PF(7)");
  terminal.await("DOSRES");
  terminal.act("PF(1)");
  terminal.await("answer the message that has reply id");
  terminal.act("PF(12)");
  terminal.act("PF(12)");
  terminal.await("==>  VOLUME 140");
}

TEST_F(Console3270, SeveralShareTheLogAndNewLinesLeaveTypingAlone) {
  start();
  Terminal3270 first = attach();
  Terminal3270 second = attach("-model 4");
  first.type("HALF TYPED");
  second.enter("D T");
  EXPECT_THAT(first.await("TIME IS"), HasSubstr("HALF TYPED"));
}

TEST_F(Console3270, ADisconnectFreesItsPlace) {
  configure("s/connections: 256/connections: 1/");
  start();
  Peer first = Peer::connect(console_port_);
  EXPECT_THAT(Peer::connect(console_port_).read_line(), HasSubstr("limits: connections"));
  first.end_sending();
  first.read_to_end();
  attach().await("VSE CONSOLE");
}

TEST_F(Console3270, TextFromAJobCannotActAsAnOrder) {
  start();
  // In code page 037 these are Start Field, Set Buffer Address, Repeat to Address and X'FF'.
  send_deck(
      "// JOB ORDERS\n* A\x1D"
      "B\x11"
      "C\x14"
      "D\xC2\x9F"
      "E\n/&\n");
  Terminal3270 terminal = attach();
  terminal.await("* A.B.C.D.E");
  terminal.enter("BROWSE ORDERS");
  EXPECT_THAT(terminal.await("LST ORDERS"), HasSubstr("* A.B.C.D.E"));
}

TEST_F(Console3270, TlsAndUsersGuardBothPorts) {
  sh("echo long-secret | vse credential ANNA --password > users");
  configure("s/^network:/&\\n  certificate: cert.pem\\n  private_key: key.pem/; /^users:/r users");
  sh("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost "
     "-addext subjectAltName=IP:127.0.0.1,DNS:localhost -keyout sys/key.pem -out sys/cert.pem");
  start();
  write("deck", "LOGIN ANNA long-secret\n// JOB SAFE\n/&\n");
  EXPECT_THAT(sh(fmt::format("socat -t 60 - OPENSSL:127.0.0.1:{},cafile=sys/cert.pem < deck",
                             reader_port_)),
              HasSubstr("EOJ SAFE"));
  EXPECT_THAT(try_sh(fmt::format("nc -N 127.0.0.1 {} < deck", reader_port_)).output,
              Not(HasSubstr("EOJ")));

  Terminal3270 terminal = attach("-model 2 -cafile sys/cert.pem -accepthostname localhost", "L:");
  terminal.enter("anna\\twrong");
  EXPECT_THAT(terminal.await("IS WRONG"), Not(HasSubstr("SAFE")));
  terminal.enter("anna\\tlong-secret");
  terminal.await("EOJ SAFE");
}

}  // namespace
}  // namespace vse::test
