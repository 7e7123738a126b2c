#include <gtest/gtest.h>

#include <random>

#include "programs/sort/engine/item_stream.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using Items = std::vector<std::string>;

class ListedItems final : public sort::ItemStream {
 public:
  explicit ListedItems(Items items) : items_(std::move(items)) {}
  Result<Bytes> next() override {
    return given_ < items_.size() ? bytes_of(items_[given_++]) : Bytes{};
  }

 private:
  Items items_;
  std::size_t given_ = 0;
};

// Most keys are HIGH-VALUES or nearly, which must not pass for the end of a stream.
TEST(Merge, AgreesWithAStableSortForKeysOfEveryLength) {
  std::mt19937 random(7);
  for (std::uint32_t key_bytes = 1; key_bytes <= 20; ++key_bytes) {
    const auto key_of = [&](std::string_view item) { return item.substr(1, key_bytes); };
    Items expected;
    sort::ItemStreams streams;
    for (std::size_t stream = 0; stream < 2 + key_bytes % 7; ++stream) {
      Items items(random() % 30);
      for (std::string& item : items) {
        item = std::string(1 + key_bytes, '\xFF') + std::to_string(random());
        item[random() % (1 + key_bytes)] = static_cast<char>(random() % 3 * 0x7F + 1);
      }
      std::ranges::stable_sort(items, {}, key_of);
      expected.insert(expected.end(), items.begin(), items.end());
      streams.push_back(std::make_unique<ListedItems>(std::move(items)));
    }
    std::ranges::stable_sort(expected, {}, key_of);

    const auto all = sort::merged(std::move(streams), {.offset = 1, .length = key_bytes});
    Items found;
    for (Bytes item; !(item = must(all->next())).empty();) found.emplace_back(chars_of(item));
    EXPECT_EQ(found, expected) << "keys of " << key_bytes;
  }
}

}  // namespace
}  // namespace vse::test
