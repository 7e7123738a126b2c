#include "programs/sort/engine/item_buffer.h"

#include <atomic>
#include <future>
#include <utility>

#include "access/piocs/excp.h"

namespace vse::sort {
namespace {

using Entry = ItemBuffer::Entry;
constexpr std::uint32_t window_bytes = sizeof Entry::window;
// How many items ahead to prefetch.
constexpr std::size_t lookahead = 12;

void load_window(Entry& entry, const std::uint8_t* key, std::uint32_t key_bytes) {
  if (key_bytes >= window_bytes) {
    std::memcpy(entry.window.data(), key, window_bytes);
  } else {
    entry.window = {};
    std::memcpy(entry.window.data(), key, key_bytes);
  }
}

// Most significant byte first. Distribution keeps the order of equal keys.
class RadixSort {
 public:
  // Entries whose keys agree before `depth`.
  struct Group {
    std::size_t first = 0;
    std::size_t count = 0;
    std::uint32_t depth = 0;
    std::uint32_t window_start = 0;
  };

  RadixSort(const std::uint8_t* items, KeyPlace key, Entry* entries, Entry* spare)
      : keys_(items + sizeof(ItemLength) + key.offset),
        key_bytes_(key.length),
        entries_(entries),
        spare_(spare) {}

  void finish(Group whole, const std::atomic<bool>& cancelled) const {
    for (std::vector groups{whole}; !groups.empty() && !cancelled;) {
      const Group group = groups.back();
      groups.pop_back();
      divide(group, groups);
    }
  }

  // Sorts the group by one more byte, and adds the parts that need more.
  void divide(Group group, std::vector<Group>& parts) const {
    constexpr std::size_t few = 24;
    const std::span<Entry> entries(entries_ + group.first, group.count);
    if (group.depth >= key_bytes_) return;
    if (group.depth == group.window_start + window_bytes)
      slide_windows(entries, group.window_start = group.depth);
    if (group.count <= few) return insert_each(entries, group.window_start);
    const std::uint32_t at = group.depth - group.window_start;
    std::array<std::uint32_t, 256> places{};
    for (const Entry& entry : entries) ++places[entry.window[at]];
    if (places[entries[0].window[at]] == group.count) {
      group.depth = group.window_start + first_difference(entries);
      parts.push_back(group);
      return;
    }
    std::uint32_t reached = 0;
    for (std::uint32_t& place : places) {
      if (place > 1)
        parts.push_back({group.first + reached, place, group.depth + 1, group.window_start});
      reached += std::exchange(place, reached);
    }
    Entry* const spare = spare_ + group.first;
    for (const Entry& entry : entries) spare[places[entry.window[at]]++] = entry;
    std::memcpy(entries.data(), spare, entries.size_bytes());
  }

 private:
  static std::uint32_t first_difference(std::span<const Entry> entries) {
    std::array<std::uint8_t, window_bytes> varies{};
    const Entry first = entries[0];
    for (const Entry& entry : entries) {
      for (std::uint32_t at = 0; at < window_bytes; ++at)
        varies[at] |= static_cast<std::uint8_t>(entry.window[at] ^ first.window[at]);
    }
    std::uint32_t at = 0;
    while (at < window_bytes && varies[at] == 0) ++at;
    return at;
  }

  void slide_windows(std::span<Entry> entries, std::uint32_t start) const {
    for (std::size_t index = 0; index < entries.size(); ++index) {
      if (index + lookahead < entries.size())
        __builtin_prefetch(keys_ + entries[index + lookahead].place + start);
      load_window(entries[index], keys_ + entries[index].place + start, key_bytes_ - start);
    }
  }

  bool is_below(const Entry& left, const Entry& right, std::uint32_t window_end) const {
    const std::uint64_t left_start = load_be(left.window, 0, 8);
    const std::uint64_t right_start = load_be(right.window, 0, 8);
    if (left_start != right_start) return left_start < right_start;
    if (be32(left.window, 8) != be32(right.window, 8))
      return be32(left.window, 8) < be32(right.window, 8);
    return window_end < key_bytes_ &&
           std::memcmp(keys_ + left.place + window_end, keys_ + right.place + window_end,
                       key_bytes_ - window_end) < 0;
  }

  void insert_each(std::span<Entry> entries, std::uint32_t window_start) const {
    for (std::size_t index = 1; index < entries.size(); ++index) {
      const Entry entry = entries[index];
      std::size_t to = index;
      for (; to > 0 && is_below(entry, entries[to - 1], window_start + window_bytes); --to)
        entries[to] = entries[to - 1];
      entries[to] = entry;
    }
  }

  const std::uint8_t* keys_;
  std::uint32_t key_bytes_;
  Entry* entries_;
  Entry* spare_;
};

class BufferedItems final : public ItemStream {
 public:
  BufferedItems(const std::uint8_t* items, std::span<const Entry> entries)
      : items_(items), rest_(entries) {}

  Result<Bytes> next() override {
    if (rest_.empty()) return Bytes{};
    const Bytes item = item_at(items_ + rest_[0].place);
    if (rest_.size() > lookahead) prefetch_like(item, items_ + rest_[lookahead].place);
    rest_ = rest_.subspan(1);
    return item;
  }

 private:
  const std::uint8_t* items_;
  std::span<const Entry> rest_;
};

}  // namespace

ItemBuffer::ItemBuffer(std::size_t bytes, KeyPlace key)
    : memory_(mapping_.extend(bytes)), key_(key) {
  assert(bytes <= UINT32_MAX && bytes % sizeof(Entry) == 0);
}

std::span<Entry> ItemBuffer::entries() const {
  return {reinterpret_cast<Entry*>(memory_.data() + memory_.size()) - count_, count_};
}

bool ItemBuffer::add(Bytes item) {
  const std::size_t end = used_ + sizeof(ItemLength) + item.size();
  if (end + 2 * (count_ + 1) * sizeof(Entry) > memory_.size()) return false;
  store_item(item, memory_.data() + used_);
  ++count_;
  Entry& entry = entries()[0];
  entry.place = static_cast<std::uint32_t>(std::exchange(used_, end));
  load_window(entry, item.data() + key_.offset, key_.length);
  return true;
}

Result<> ItemBuffer::sort(bool with_second_thread, const std::atomic<bool>& cancelled) {
  constexpr std::size_t shared_min = 20'000;
  const std::span<Entry> all = entries();
  std::ranges::reverse(all);
  const RadixSort radix(memory_.data(), key_, all.data(), all.data() - count_);
  const bool is_shared = with_second_thread && count_ >= shared_min;
  std::vector<RadixSort::Group> groups{{0, count_}};
  while (is_shared && !cancelled && !groups.empty() && groups.back().count > count_ / 3) {
    const RadixSort::Group largest = groups.back();
    groups.pop_back();
    radix.divide(largest, groups);
    std::ranges::sort(groups, {}, &RadixSort::Group::count);
  }
  std::atomic<std::size_t> taken = 0;
  const auto work = [&] {
    for (std::size_t turn = 0; (turn = ++taken) <= groups.size();)
      radix.finish(groups[groups.size() - turn], cancelled);
  };
  // If no thread can be started, this one does it all.
  std::future<void> second;
  if (is_shared) second = std::async(std::launch::async | std::launch::deferred, work);
  work();
  if (second.valid()) second.get();
  return cancelled ? access::task_cancelled() : Result<>{};
}

std::unique_ptr<ItemStream> ItemBuffer::stream() const {
  return std::make_unique<BufferedItems>(memory_.data(), entries());
}

}  // namespace vse::sort
