#include "access/vsam/format/search_guide.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace vse::vsam {
namespace {

struct GuidedCi {
  GuidedCi(const std::set<std::string>& keys, std::size_t extra_bytes_max, std::mt19937& random) {
    format_empty_ci(bytes);
    EXPECT_TRUE(layout.decode(bytes));
    for (const std::string& key : keys) {
      const std::string record = "#" + key + std::string(random() % (extra_bytes_max + 1), '#');
      layout.splice(bytes, layout.count(), 0, bytes_of(record));
    }
  }
  std::optional<std::size_t> find(const SearchGuide& guide, const std::string& key) const {
    return SearchGuide::find(guide.guess(bytes_of(key)), layout, bytes, 1, bytes_of(key));
  }

  ByteVector bytes = ByteVector(4096);
  CiLayout layout;
};

TEST(SearchGuide, AnyGuideGivesTheRightSlotOrNone) {
  std::mt19937 random(3);
  for (const std::size_t key_bytes : {1, 3, 4, 9}) {
    const auto any_key = [&] {
      std::string key(key_bytes, 0);
      for (char& letter : key) letter = "\x00\x01\xFE\xFF"[random() % 4];
      return key;
    };
    SearchGuide stale;
    for (int round = 0; round < 100; ++round) {
      std::set<std::string> keys;
      for (auto count = random() % 70; count > 0; --count) keys.insert(any_key());
      const GuidedCi ci(keys, round % 2 == 0 ? 0 : 20, random);
      const SearchGuide own(ci.layout, ci.bytes, 1, key_bytes);
      for (int search = 0; search < 50; ++search) {
        const std::string key = any_key();
        const std::size_t slot = std::distance(keys.begin(), keys.lower_bound(key));
        ASSERT_EQ(ci.find(own, key).value_or(slot), slot);
        ASSERT_EQ(ci.find(stale, key).value_or(slot), slot);
      }
      stale = own;
    }
  }
}

TEST(SearchGuide, ItsOwnGuideFindsEveryKeyThatDiffersSoonAfterWhatAllShare) {
  std::mt19937 random(3);
  std::set<std::string> keys;
  for (int number = 1990; number < 2060; number += 3)
    keys.insert("ACCOUNT" + std::to_string(number));
  const GuidedCi ci(keys, 0, random);
  const SearchGuide guide(ci.layout, ci.bytes, 1, keys.begin()->size());
  std::size_t slot = 0;
  for (const std::string& key : keys) EXPECT_EQ(ci.find(guide, key), slot++);
}

}  // namespace
}  // namespace vse::vsam
