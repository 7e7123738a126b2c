#include "programs/sort/item_form.h"

namespace vse::sort {

ItemForm::ItemForm(const Plan& plan) : plan_(plan) {
  bool is_plain = !plan.allows_short_records;
  key_.offset = plan.keys.empty() ? 0 : plan.keys[0].field.offset;
  for (const auto& [field, descends] : plan.keys) {
    is_plain = is_plain && !descends && field.offset == key_.offset + key_.length &&
               (field.format == Format::character || field.format == Format::binary);
    key_.length += field.collating_bytes();
  }
  if (is_plain) return;
  key_.offset = 0;
  prefix_bytes_ = key_.length;
}

Bytes ItemForm::with_prefix(Bytes record, ByteVector& room) const {
  room.resize(prefix_bytes_ + record.size());
  Buffer rest = room;
  ByteVector padded;
  for (const auto& [field, descends] : plan_.keys) {
    if (field.end() > record.size()) {
      padded = to_vector(record);
      padded.resize(field.end());
    }
    field.collate(field.in(field.end() > record.size() ? padded : record), plan_.collation, rest);
    if (descends) {
      for (std::uint8_t& byte : rest.first(field.collating_bytes())) byte ^= 0xFF;
    }
    rest = rest.subspan(field.collating_bytes());
  }
  copy_bytes(record, rest);
  return room;
}

}  // namespace vse::sort
