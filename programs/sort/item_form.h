#pragma once

#include "programs/sort/engine/item_stream.h"
#include "programs/sort/plan/plan.h"

namespace vse::sort {

// How a record becomes an item. One whose keys already compare as bytes is its own item; any other
// follows a key that does.
class ItemForm {
 public:
  explicit ItemForm(const Plan& plan);

  KeyPlace key() const { return key_; }
  // The item may lie in `room`.
  Bytes item_of(Bytes record, ByteVector& room) const {
    return prefix_bytes_ == 0 ? record : with_prefix(record, room);
  }
  template <class Span>
  Span record_of(Span item) const {
    return item.subspan(prefix_bytes_);
  }

 private:
  Bytes with_prefix(Bytes record, ByteVector& room) const;

  const Plan& plan_;
  KeyPlace key_;
  std::uint32_t prefix_bytes_ = 0;
};

}  // namespace vse::sort
