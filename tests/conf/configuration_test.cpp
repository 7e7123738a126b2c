#include "conf/configuration.h"

#include <gmock/gmock.h>

#include "tests/support/results.h"

namespace vse::conf {
namespace {

Result<Configuration> default_with(const std::string& from, const std::string& to) {
  std::string text(default_configuration());
  return parse_configuration(text.replace(text.find(from), from.size(), to), "vse.yaml");
}

TEST(Configuration, AddressesAreHexadecimalAndTheCodePageIsDecimal) {
  const Configuration configuration = test::must(default_with("", ""));
  EXPECT_EQ(configuration.code_page, 37);
  EXPECT_EQ(configuration.disks.at(2).address, 0x142);
  EXPECT_EQ(configuration.printers, (std::vector<Address>{0x00E, 0xFEE}));
  EXPECT_EQ(configuration.partitions.at(0).classes, "0A");
}

TEST(Configuration, AFaultIsNamedWithItsLineAndRemedy) {
  struct Case {
    std::string from, to, message;
  };
  for (const Case& each : std::vector<Case>{
           {"code_page", "codepage",
            "vse.yaml line 3: there is no key `codepage`; did you mean `code_page`?"},
           {"code_page: 037", "code_page: 1", "line 3: "},
           {"version: 1", "version: 2", "this is version 2"},
           {"address: 141", "address: 140", "two devices have the address 140"},
           {"address: 141", "address: 14G", "three hexadecimal digits"},
           {"  reader_port", "\treader_port", "blanks, not tabs"},
           {"reader_port: 3505", "reader_port: 70000", "a number from 0 to 65535"},
           {"console: 01F", "console: 01F\nconsole: 01E", "`console` is given twice"},
           {"name: F2", "name: F1", "AR and F1 are the system's own"},
           {"\nusers:", "\nusers: [{name: A, password_hash: plain}]", "never the secret itself"},
           {"  reader_port", "  certificate: a.pem\n  reader_port", "go together"}}) {
    EXPECT_THAT(test::refusal(default_with(each.from, each.to)),
                ::testing::HasSubstr(each.message));
  }
}

TEST(Configuration, ASecondYamlDocumentIsRefusedUnlessItIsEmpty) {
  const std::string whole(default_configuration());
  for (const std::string second :
       {"---\nusers: []\n", "...\nusers: []\n", "---\n---\nusers: []\n"}) {
    EXPECT_THAT(test::refusal(parse_configuration(whole + second, "vse.yaml")),
                ::testing::HasSubstr("second YAML document"));
  }
  test::must(parse_configuration("---\n" + whole + "---\n# the end\n", "vse.yaml"));
}

}  // namespace
}  // namespace vse::conf
