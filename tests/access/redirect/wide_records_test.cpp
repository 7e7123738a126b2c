#include <random>

#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;

std::string numbered_fields(std::size_t count, std::string_view picture) {
  std::string text;
  for (std::size_t number = 1; number <= count; ++number)
    text += fmt::format(" 05 F{} PIC {}.\n", number, picture);
  return text;
}

class WideRecords : public RedirectTest {
 protected:
  void define(const std::string& name, const std::string& fields, std::uint32_t key_bytes,
              std::uint32_t record_bytes) {
    if (!rig) start(redirect::Handling::owner);
    vsam::Cluster cluster = ksds_of(name, key_bytes, record_bytes);
    cluster.data.requested_ci_bytes = 32768;
    rig->define(cluster);
    rig->give_map(name, "01 R.\n" + fields);
  }
  // Accented letters, which take two bytes in UTF-8 and do not compress.
  std::string accents(std::size_t count) {
    std::string text(count, ' ');
    for (char& byte : text) byte = static_cast<char>(0x62 + random_() % 8);
    return text;
  }

 private:
  std::mt19937 random_{5};
};
INSTANTIATE_TEST_SUITE_P(Engines, WideRecords, both_engines, testing::PrintToStringParamName());

TEST_P(WideRecords, TheFullestRowFitsWhateverTheSizeOfItsFields) {
  for (const std::uint32_t bytes : {3, 11, 15, 40}) {
    const std::string name = fmt::format("T{}", bytes);
    define(name, " 05 K PIC X(4).\n" + numbered_fields(700, fmt::format("X({})", bytes)), 4,
           4 + 700 * bytes);
    const Records records{mixed_record("K001") + std::string(700UL * bytes, '\x40'),
                          mixed_record("K002") + accents(700UL * bytes)};
    rig->load(name, records);
    EXPECT_TRUE(rig->read_all(name) == records) << bytes;
  }
}

TEST_P(WideRecords, FieldsPastTheLastColumnGoOnInAnotherTable) {
  define("T", " 05 K PIC X(4).\n" + numbered_fields(2100, "X"), 4, 2104);
  const std::string record = mixed_record("K001" + std::string(2099, 'a') + 'z');
  rig->load("T", {record});
  EXPECT_THAT(rig->console.log(), HasSubstr("so they are in t, t_part2"));
  EXPECT_THAT(sql.rows("SELECT f1, f2100 FROM t JOIN t_part2 USING (k)"), ElementsAre("a|z"));
  must(
      sql.run("UPDATE t_part2 SET f2100 = 'y'; INSERT INTO t (k) VALUES ('K002');"
              "INSERT INTO t_part2 (k, f2100) VALUES ('K002', 'x')"));
  EXPECT_TRUE(rig->read_all("T") == (Records{mixed_record("K001" + std::string(2099, 'a') + 'y'),
                                             mixed_record("K002" + std::string(2099, ' ') + 'x')}));
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  ASSERT_EQ(requests.read(mixed_record("K001"), vsam::Intent::update), Feedback::ok);
  ASSERT_EQ(requests.erase(), Feedback::ok);
  EXPECT_THAT(sql.rows("SELECT k FROM t_part2"), ElementsAre("K002"));
}

TEST_P(WideRecords, AListsFieldsGoOnInAnotherTableToo) {
  define("T", " 03 K PIC X(4).\n 03 L OCCURS 2.\n" + numbered_fields(2100, "X"), 4, 4204);
  const Records records{mixed_record("K001") + accents(4198) + mixed_record("yz")};
  rig->load("T", records);
  EXPECT_TRUE(rig->read_all("T") == records);
  EXPECT_THAT(sql.rows("SELECT f2100 FROM t_l_part2 WHERE l_index = 2"), ElementsAre("z"));
}

TEST_P(WideRecords, AKeyMayHaveMorePartsThanAnIndex) {
  for (const std::uint32_t parts : {31, 32, 255}) {
    const std::string name = fmt::format("T{}", parts);
    define(name, numbered_fields(parts + 1, "X"), parts, parts + 1);
    const Records records{accents(parts + 1), mixed_record(std::string(parts + 1, 'A'))};
    rig->load(name, records);
    EXPECT_EQ(rig->read_all(name), records);
  }
}

}  // namespace
}  // namespace vse::test
