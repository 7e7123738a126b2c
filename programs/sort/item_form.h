#pragma once

#include "programs/sort/engine/item_stream.h"
#include "programs/sort/plan/plan.h"

namespace vse::sort {

// Turns a record into a sort item. If its keys already compare as bytes, the record is the item.
// Otherwise the item is an encoded key followed by the record.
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
