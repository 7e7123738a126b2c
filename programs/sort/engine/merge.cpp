#include <array>
#include <utility>

#include "programs/sort/engine/item_stream.h"

namespace vse::sort {
namespace {

// A tournament: each node keeps the stream that lost there, and node 0 the winner.
class MergedItems final : public ItemStream {
 public:
  MergedItems(ItemStreams streams, KeyPlace key) : streams_(std::move(streams)), key_(key) {}

  Result<Bytes> next() override {
    if (heads_.empty()) {
      for (const auto& stream : streams_) heads_.push_back(head_of(TRY(stream->next())));
      losers_.resize(heads_.size());
      losers_[0] = play_out(1);
      return heads_[losers_[0]].item;
    }
    std::size_t winner = losers_[0];
    if (heads_[winner].item.empty()) return Bytes{};
    heads_[winner] = head_of(TRY(streams_[winner]->next()));
    for (std::size_t node = (winner + heads_.size()) / 2; node > 0; node /= 2) {
      // Without a branch, which the processor would guess wrong every other time.
      const std::size_t swapped =
          (losers_[node] ^ winner) & -static_cast<std::size_t>(beats(losers_[node], winner));
      losers_[node] ^= swapped;
      winner ^= swapped;
    }
    losers_[0] = winner;
    return heads_[winner].item;
  }

 private:
  __extension__ using KeyStart = unsigned __int128;
  // A stream's next item. The start of its key decides most comparisons.
  struct Head {
    KeyStart key_start;
    Bytes item;
  };

  Head head_of(Bytes item) const {
    if (item.empty()) return {~KeyStart{0}, item};
    Bytes key = item.subspan(key_.offset, key_.length);
    std::array<std::uint8_t, sizeof(KeyStart)> padded{};
    if (key.size() < padded.size()) {
      copy_bytes(key, padded);
      key = padded;
    }
    return {KeyStart{load_be(key, 0, 8)} << 64 | load_be(key, 8, 8), item};
  }

  bool beats(std::size_t left, std::size_t right) const {
    const Head& one = heads_[left];
    const Head& other = heads_[right];
    if (one.key_start != other.key_start) return one.key_start < other.key_start;
    if (one.item.empty() || other.item.empty()) return other.item.empty();
    const int order = key_.compare(one.item.data(), other.item.data());
    return order < 0 || (order == 0 && left < right);
  }

  std::size_t play_out(std::size_t node) {
    if (node >= heads_.size()) return node - heads_.size();
    std::size_t winner = play_out(2 * node);
    losers_[node] = play_out(2 * node + 1);
    if (beats(losers_[node], winner)) std::swap(losers_[node], winner);
    return winner;
  }

  ItemStreams streams_;
  KeyPlace key_;
  std::vector<Head> heads_;
  std::vector<std::size_t> losers_;
};

}  // namespace

std::unique_ptr<ItemStream> merged(ItemStreams streams, KeyPlace key) {
  assert(!streams.empty());
  if (streams.size() == 1) return std::move(streams[0]);
  return std::make_unique<MergedItems>(std::move(streams), key);
}

}  // namespace vse::sort
