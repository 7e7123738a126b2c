#include "daemon/network/tn3270/telnet.h"

#include <gmock/gmock.h>

#include "tests/support/results.h"

namespace vse::test {
namespace {

using namespace std::string_literals;

class TelnetNegotiation : public testing::Test {
 protected:
  std::string say(const std::string& bytes) {
    telnet.take_output();
    must(telnet.feed(bytes));
    return telnet.take_output();
  }
  void decline_tn3270e() { say("\xFF\xFC\x28\xFF\xFB\x18"); }
  static std::string type_is(const std::string& type) {
    return "\xFF\xFA\x18\0"s + type + "\xFF\xF0";
  }
  static std::string tn3270e(const std::string& text) { return "\xFF\xFA\x28" + text + "\xFF\xF0"; }

  daemon::Telnet telnet;
  const std::string next_type = "\xFF\xFA\x18\x01\xFF\xF0";
};

TEST_F(TelnetNegotiation, TheNextTerminalTypeIsAskedForUntilOneIsA3270) {
  decline_tn3270e();
  EXPECT_EQ(say(type_is("VT100")), next_type);
  EXPECT_EQ(say(type_is("XTERM")), next_type);
  say(type_is("IBM-3278-4@LU07") + "\xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\0\xFF\xFD\0"s);
  EXPECT_TRUE(telnet.is_ready());
  EXPECT_EQ(telnet.screen_size().rows, 43);
  EXPECT_EQ(telnet.lu_name(), "LU07");
}

TEST_F(TelnetNegotiation, AListOfTypesEndsWhenOneComesAgain) {
  decline_tn3270e();
  say(type_is("VT100") + type_is("XTERM"));
  EXPECT_THAT(refusal(telnet.feed(type_is("vt100"))), testing::HasSubstr("is a 3270 console"));
}

TEST_F(TelnetNegotiation, AnEndlessListOfTypesIsRefused) {
  decline_tn3270e();
  std::string types;
  for (int number = 0; number < 100; ++number) types += type_is(fmt::format("VT{}", number));
  EXPECT_FALSE(telnet.feed(types));
}

TEST_F(TelnetNegotiation, EveryTimingMarkIsAnswered) {
  for (int turn = 0; turn < 3; ++turn) EXPECT_EQ(say("\xFF\xFD\x06"), "\xFF\xFB\x06");
  EXPECT_EQ(say("\xFF\xFE\x06"), "");
}

TEST_F(TelnetNegotiation, AnLuNameIsKeptAndABadOneIsRejectedWithItsReason) {
  say("\xFF\xFB\x28");
  const auto request = [&](const std::string& rest) {
    return say(tn3270e("\x02\x07IBM-3278-2-E" + rest));
  };
  EXPECT_EQ(request("\x01LU\t1"), tn3270e("\x02\x06\x05\x03"));
  EXPECT_EQ(request("\0LU01"s), tn3270e("\x02\x06\x05\x02"));
  EXPECT_EQ(request(""), tn3270e("\x02\x04IBM-3278-2-E\x01"s + "CONSOLE"));
  EXPECT_EQ(request("\x01LU01"), tn3270e("\x02\x04IBM-3278-2-E\x01LU01"));
}

}  // namespace
}  // namespace vse::test
