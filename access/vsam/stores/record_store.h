#pragma once

#include <array>
#include <memory>

#include "access/vsam/format/aix_record.h"
#include "access/vsam/format/control_interval.h"
#include "access/vsam/index/index_path.h"
#include "access/vsam/model/feedback.h"

namespace vse::vsam {

// What orders the records of a store: a key, or a big-endian RBA or record number.
class Key {
 public:
  Key() = default;
  explicit Key(Bytes bytes) { assign(bytes); }
  // A generic key, completed with `filler`.
  Key(Bytes prefix, std::size_t length, std::uint8_t filler) : length_(length) {
    std::fill_n(bytes_.begin(), length, filler);
    copy_bytes(prefix, bytes_);
  }

  void assign(Bytes bytes) {
    copy_bytes(bytes, bytes_);
    length_ = bytes.size();
  }
  void assign_number(std::uint64_t number, std::size_t length) {
    store_be(bytes_, 0, length, number);
    length_ = length;
  }
  operator Bytes() const { return {bytes_.data(), length_}; }

 private:
  std::array<std::uint8_t, key_bytes_max> bytes_;
  std::size_t length_ = 0;
};

constexpr std::size_t rba_key_bytes = 8;
inline std::uint64_t number_in(Bytes key) { return load_be(key, 0, key.size()); }

// A place in a store, which stays meaningful however the store changes.
struct Cursor {
  Key key;
  // Good until the request ends or changes the store.
  Bytes record;
  Rba rba = 0;

  // The rest belongs to the stores. While `version` is the store's, the record is at `slot` of
  // `ci`.
  std::uint64_t version = UINT64_MAX;
  CiNumber ci = 0;
  std::size_t slot = 0;
  IndexPath path;
  bool is_ci_checked = false;  // the keys of `ci` are known to rise
  ByteVector assembled;
  ByteVector expanded;
  // For a path: `key` is the alternate key, and `base` is at pointer `slot` of `pointers`.
  std::unique_ptr<Cursor> base;
  AixRecord pointers;
};

// A copy of the CI that a cursor is in, from which a scan takes records without the latch.
struct Lookahead {
  ByteVector ci;
  CiLayout layout;
  Rba ci_rba = 0;
  std::size_t slot = 0;  // of the record last taken
  // If the key length is zero, a record's key is its RBA.
  std::size_t key_offset = 0;
  std::size_t key_bytes = 0;
};

enum class Match { at_least, above, at_most, below };
constexpr Direction direction_of(Match match) {
  return match == Match::at_least || match == Match::above ? Direction::forward
                                                           : Direction::backward;
}
constexpr Match from(Direction direction) {
  return direction == Direction::forward ? Match::at_least : Match::at_most;
}
constexpr Match beyond(Direction direction) {
  return direction == Direction::forward ? Match::above : Match::below;
}

enum class Insertion {
  normal,      // a full CI or CA splits in the middle
  sequential,  // it splits at the new record, and FREESPACE is kept
};

// Records in the order of their keys. A call that gives false or a refusal (see refuse()) has
// changed no record, and leaves the cursor's key alone. The caller holds the latch.
class RecordView {
 public:
  virtual ~RecordView() = default;
  virtual std::size_t key_bytes() const = 0;
  // To the nearest record that matches `key`, which has the full length and may be the cursor's.
  virtual Result<bool> seek(Cursor& cursor, Bytes key, Match match) = 0;
  virtual Result<bool> step(Cursor& cursor, Direction direction) {
    return seek(cursor, cursor.key, beyond(direction));
  }
  // To the cursor's own record once more or, if that is gone, to the next.
  virtual Result<bool> stay(Cursor& cursor, Direction direction) {
    return seek(cursor, cursor.key, from(direction));
  }

  // Call directly after a step. False if the view has no more records to offer as a Lookahead.
  virtual bool look_ahead(const Cursor& /*cursor*/, Lookahead& /*ahead*/) { return false; }

  Result<bool> find(Cursor& cursor, Bytes key) {
    return TRY(seek(cursor, key, Match::at_least)) && same_bytes(cursor.key, key);
  }
};

// A view that can be changed. The caller has checked the record's length.
class RecordStore : public RecordView {
 public:
  // Sets the key and RBA of `placed`. A store that fills at its end ignores `key`.
  virtual Result<> insert(Bytes key, Bytes record, Insertion insertion, Cursor& placed) = 0;
  virtual Result<> replace(Bytes key, Bytes record) = 0;
  virtual Result<> erase(Bytes key) = 0;
  // The CI where that key is or would go: the unit of exclusive control.
  virtual Result<CiNumber> ci_for(Bytes key) = 0;
};

}  // namespace vse::vsam
