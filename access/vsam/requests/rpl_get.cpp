#include "access/vsam/open/sphere.h"
#include "access/vsam/requests/rpl.h"
#include "access/vsam/views/upgrade_set.h"

namespace vse::vsam {

bool Rpl::take_from_lookahead() {
  const std::size_t slot = ahead_.slot + 1;
  if (slot == ahead_.layout.count() || options.processing != Processing::sequential ||
      options.direction != Direction::forward || options.intent != Intent::no_update ||
      options.access != position_access_ || options.last_record || !acb_.sphere_ ||
      acb_.sphere_->context().changes.load(std::memory_order_acquire) != *ahead_since_) {
    return false;
  }
  const Bytes found = ahead_.layout.record(ahead_.ci, slot);
  if (!area.empty() && found.size() > area.size()) return false;
  if (!area.empty()) copy_bytes(found, area);
  record_ = area.empty() ? found : area.first(found.size());
  rba_ = ahead_.ci_rba + ahead_.layout.offset(slot);
  ahead_.slot = slot;
  ++acb_.retrieved_ahead_;
  return true;
}

// Puts the cursor at the record that was last taken.
void Rpl::leave_lookahead() {
  ahead_since_.reset();
  cursor_.slot = ahead_.slot;
  cursor_.rba = rba_;
  if (ahead_.key_bytes == 0) return cursor_.key.assign_number(rba_, rba_key_bytes);
  cursor_.key.assign(
      ahead_.layout.record(ahead_.ci, ahead_.slot).subspan(ahead_.key_offset, ahead_.key_bytes));
}

Result<Feedback> Rpl::retrieve() {
  const bool scans = position_ == Position::beyond &&
                     options.processing == Processing::sequential &&
                     options.direction == Direction::forward && options.intent == Intent::no_update;
  if (acb_.loading_) return Feedback::not_allowed_in_load;
  let_go();
  const Feedback found = TRY(options.processing == Processing::sequential ? advance() : search());
  if (found != Feedback::ok) {
    if (options.processing == Processing::direct) keep_position(Position::none);
    const bool skipped_past_end = options.processing == Processing::skip_sequential &&
                                  found == Feedback::not_found && position_ == Position::beyond;
    return skipped_past_end && options.greater_or_equal && !options.generic ? Feedback::end_of_data
                                                                            : found;
  }
  // Until the record is delivered, a repeated request finds it again.
  const bool keeps_position =
      options.processing != Processing::direct || options.intent != Intent::no_update;
  keep_position(keeps_position ? Position::at : Position::none);
  if (options.intent == Intent::update) {
    if (const Feedback held = TRY(hold_for_update()); held != Feedback::ok) return held;
  }
  if (acb_.exit_ != nullptr) TRY(show_to_exit());
  const Feedback delivered = deliver();
  if (!succeeded(delivered)) {
    let_go();
  } else if (keeps_position) {
    position_ = Position::beyond;
    if (scans && view().look_ahead(cursor_, ahead_))
      ahead_since_ = acb_.sphere_->context().changes.load();
  }
  return delivered;
}

Result<Feedback> Rpl::advance() {
  const Direction direction = options.direction;
  if (position_ == Position::none || direction != position_direction_) return Feedback::no_position;
  RecordView& records = view();
  const Result<bool> found =
      position_ == Position::beyond ? records.step(cursor_, direction)
      : position_ == Position::at
          ? records.stay(cursor_, direction)
          : records.seek(cursor_, Key({}, records.key_bytes(), 0), Match::at_least);
  if (found) return *found ? Feedback::ok : Feedback::end_of_data;
  // The next GET continues past a dangling alternate index pointer.
  if (refusal_in(found.error()) == Feedback::dangling_pointer) keep_position(Position::beyond);
  return found.error();
}

Feedback Rpl::make_search_key(Key& full) const {
  const std::size_t length = view().key_bytes();
  if (options.last_record) {
    full = Key({}, length, 0xFF);
  } else if (options.access != Access::keyed) {
    full.assign_number(number, length);
  } else if (acb_.cluster().is_numbered()) {
    if (number == 0 || number > UINT32_MAX) return Feedback::invalid_record_number;
    full.assign_number(number, length);
  } else {
    if (key.empty() || key.size() > length || (key.size() < length && !options.generic))
      return Feedback::invalid_key_length;
    full = Key(key, length, options.direction == Direction::forward ? 0x00 : 0xFF);
  }
  return Feedback::ok;
}

// Going backward, "greater or equal" finds the nearest record in that direction.
Result<Feedback> Rpl::search() {
  Key wanted;
  if (const Feedback made = make_search_key(wanted); made != Feedback::ok) return made;
  const bool skips = options.processing == Processing::skip_sequential;
  if (skips && position_ == Position::beyond && chars_of(wanted) < chars_of(cursor_.key) &&
      !(options.generic && chars_of(cursor_.key).starts_with(chars_of(key)))) {
    return Feedback::out_of_sequence;
  }
  const bool keyed = options.access == Access::keyed;
  const bool found = TRY(view().seek(cursor_, wanted, from(options.direction)));
  const Bytes significant =
      Bytes(wanted).first(options.generic && keyed ? key.size() : Bytes(wanted).size());
  if (found && (options.last_record || (options.greater_or_equal && keyed) ||
                chars_of(cursor_.key).starts_with(chars_of(significant)))) {
    return Feedback::ok;
  }
  // Skip-sequential processing goes on from where the record would have been.
  if (skips) {
    if (!found) cursor_ = {.key = wanted};
    keep_position(found ? Position::at : Position::beyond);
  }
  return keyed || options.last_record ? Feedback::not_found : Feedback::invalid_rba;
}

Key Rpl::key_in_store() const {
  if (acb_.is_path()) return cursor_.base->key;
  const Cluster& cluster = acb_.cluster();
  if (options.access != Access::addressed || !cluster.has_index()) return cursor_.key;
  return Key(cursor_.record.subspan(cluster.key_offset, cluster.key_bytes));
}

Result<Feedback> Rpl::hold_for_update() {
  held_key_ = key_in_store();
  while (TRY(await_control(held_key_)) || TRY(await_exit(held_key_))) {
    // The holder may have changed or erased the record.
    const Key awaited = cursor_.key;
    const bool exact = options.processing != Processing::sequential && !options.greater_or_equal;
    const std::size_t significant = options.generic ? key.size() : Bytes(awaited).size();
    const bool found = TRY(view().stay(cursor_, options.direction));
    if (!found || (exact && !same_bytes(Bytes(cursor_.key).first(significant),
                                        Bytes(awaited).first(significant)))) {
      return options.processing == Processing::sequential ? Feedback::end_of_data
                                                          : Feedback::not_found;
    }
    held_key_ = key_in_store();
  }
  acb_.sphere_->control().hold(holder(), store(), held_key_);
  holding_ = true;
  held_bytes_ = cursor_.record.size();
  return Feedback::ok;
}

Feedback Rpl::deliver() {
  const Bytes found = cursor_.record;
  rba_ = cursor_.rba;
  if (area.empty()) {
    if (own_area_.size() < found.size()) own_area_.resize(found.size());
    record_ = Bytes(own_area_).first(found.size());
    copy_bytes(found, own_area_);
  } else if (found.size() <= area.size()) {
    record_ = area.first(found.size());
    copy_bytes(found, area);
  } else {
    record_ = own_area_ = to_vector(found);
    return Feedback::area_too_small;
  }
  ++acb_.target_->statistics().retrieved;
  return acb_.is_path() && AlternateIndex::has_duplicate(cursor_, options.direction)
             ? Feedback::ok_duplicate_key
             : Feedback::ok;
}

}  // namespace vse::vsam
