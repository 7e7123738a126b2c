#include "access/redirect/exits/row_holds.h"

namespace vse::redirect {

Result<vsam::Exit::Hold> RowHolds::hold(const void* acb, const void* string, Bytes key) {
  auto entry = std::ranges::find(entries_, string, &Entry::string);
  if (entry == entries_.end() || entry->key != chars_of(key)) {
    release(string);
    entry = entries_.insert(entries_.end(), {acb, string, std::string(chars_of(key))});
  }
  if (entry->is_locked) return vsam::Exit::Hold::had;
  entry->is_locked = TRY(table_.try_lock(key));
  if (entry->is_locked) return vsam::Exit::Hold::taken;
  if (std::chrono::steady_clock::now() - entry->asked < table_.choice().target.timeout)
    return vsam::Exit::Hold::busy;
  return vsam::refuse(vsam::Feedback::held_exclusively,
                      fmt::format("another system holds {} for update", table_.describe(key)));
}

void RowHolds::note_read(const void* string, Bytes record) {
  const auto entry = std::ranges::find(entries_, string, &Entry::string);
  if (entry != entries_.end()) entry->record = to_vector(record);
}

bool RowHolds::was_read_as(Bytes key, Bytes record) const {
  return std::ranges::all_of(entries_, [&](const Entry& entry) {
    return entry.key != chars_of(key) || !entry.is_locked || same_bytes(entry.record, record);
  });
}

void RowHolds::release(const void* string_or_acb) {
  std::erase_if(entries_, [&](const Entry& entry) {
    const bool ends = entry.string == string_or_acb || entry.acb == string_or_acb;
    if (ends && entry.is_locked) released_.push_back(entry.key);
    return ends;
  });
  if (!table_.is_writing()) unlock_released();
}

void RowHolds::unlock_released() {
  for (const std::string& key : std::exchange(released_, {})) table_.unlock(bytes_of(key));
}

}  // namespace vse::redirect
