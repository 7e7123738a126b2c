#include "access/vsam/open/index_catch_up.h"

#include "base/checksum.h"
#include "base/text.h"

namespace vse::vsam {
namespace {

class CatchUp {
 public:
  CatchUp(OpenCluster& index, OpenCluster& base, const std::function<Result<>()>& release_buffers)
      : index_(index), base_(base), path_(index, base), release_buffers_(release_buffers) {}

  Result<> run() {
    TRY(each_keyed_record([&](Bytes key, Bytes base_key) -> Result<> {
      wanted_.push_back(pair_hash(key, pointer_to(base_.cluster(), base_key)));
      return {};
    }));
    std::ranges::sort(wanted_);
    present_.resize(wanted_.size());
    TRY(each_record(index_.records(), [&](const Cursor& at) { return drop_stale_pointers(at); }));
    if (std::ranges::find(present_, false) == present_.end()) return {};
    return each_keyed_record([&](Bytes key, Bytes base_key) { return add_missing(key, base_key); });
  }

 private:
  static std::uint64_t pair_hash(Bytes key, Bytes pointer) {
    return checksum(pointer, checksum(key));
  }

  std::optional<std::size_t> place_of(Bytes key, Bytes pointer) const {
    const std::uint64_t hash = pair_hash(key, pointer);
    const auto found = std::ranges::lower_bound(wanted_, hash);
    if (found == wanted_.end() || *found != hash) return std::nullopt;
    return found - wanted_.begin();
  }

  Result<> each_record(RecordView& view, const std::function<Result<>(const Cursor&)>& visit) {
    Cursor cursor;
    for (bool found = TRY(view.seek(cursor, Key({}, view.key_bytes(), 0), Match::at_least)); found;
         found = TRY(view.step(cursor, Direction::forward))) {
      TRY(visit(cursor));
      TRY(release_buffers_());
    }
    return {};
  }

  Result<> each_keyed_record(const std::function<Result<>(Bytes key, Bytes base_key)>& visit) {
    return each_record(base_.records(), [&](const Cursor& at) {
      const Bytes key = alternate_key(index_.cluster(), at.record);
      return key.empty() ? Result<>{} : visit(key, at.key);
    });
  }

  Result<> drop_stale_pointers(const Cursor& at) {
    const auto record = AixRecord::decode(at.record);
    if (!record) return fail(Fault::damaged, "{} is damaged; rebuild it", index_.cluster().name());
    for (std::size_t number = 0; number < record->count(); ++number) {
      const Bytes pointer = record->pointer(number);
      const auto place = place_of(record->key(), pointer);
      if (place) present_[*place] = true;
      if (!place) TRY(path_.remove(record->key(), pointer));
    }
    return {};
  }

  Result<> add_missing(Bytes key, Bytes base_key) {
    const auto place = place_of(key, pointer_to(base_.cluster(), base_key));
    if (!place || present_[*place]) return {};
    const auto added = path_.add(key, base_key);
    if (added) return {};
    return fail(added.error().fault, "the record with key X'{}' cannot enter {}: {}",
                to_hex(base_key), index_.cluster().name(), added.error().detail);
  }

  OpenCluster& index_;
  OpenCluster& base_;
  AlternateIndex path_;
  const std::function<Result<>()>& release_buffers_;
  std::vector<std::uint64_t> wanted_;
  std::vector<bool> present_;
};

}  // namespace

Result<> catch_up(OpenCluster& index, OpenCluster& base,
                  const std::function<Result<>()>& release_buffers) {
  return CatchUp(index, base, release_buffers).run();
}

}  // namespace vse::vsam
