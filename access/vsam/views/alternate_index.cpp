#include "access/vsam/views/alternate_index.h"

#include "base/text.h"

namespace vse::vsam {

Bytes alternate_key(const Cluster& aix, Bytes base_record) {
  const std::size_t offset = aix.relation->key_offset;
  return base_record.size() < offset + aix.key_bytes ? Bytes{}
                                                     : base_record.subspan(offset, aix.key_bytes);
}

Bytes pointer_to(const Cluster& base, Bytes base_key) {
  return base.has_index() ? base_key : base_key.last(AixRecord::rba_pointer_bytes);
}

Result<AixRecord> AlternateIndex::decode(const Cursor& cursor) const {
  auto record = AixRecord::decode(cursor.record);
  const Cluster& base = base_.cluster();
  if (record && record->pointer_bytes() ==
                    (base.has_index() ? base.key_bytes : AixRecord::rba_pointer_bytes)) {
    return *std::move(record);
  }
  return refuse(Feedback::invalid_ci,
                fmt::format("the record at RBA {} of {} is no alternate index record", cursor.rba,
                            cluster().name()));
}

Result<std::optional<AixRecord>> AlternateIndex::read(Bytes key) {
  if (!TRY(index_.records().find(scratch_, key))) return std::nullopt;
  return TRY(decode(scratch_));
}

Result<bool> AlternateIndex::follow(Cursor& cursor, std::size_t pointer) {
  cursor.slot = pointer;
  cursor.version = index_.version();
  if (!cursor.base) cursor.base = std::make_unique<Cursor>();
  const Bytes stored = cursor.pointers.pointer(pointer);
  Key key(stored);
  if (!base_.cluster().has_index()) key.assign_number(number_in(stored), rba_key_bytes);
  if (!TRY(base_.records().find(*cursor.base, key)) ||
      !same_bytes(alternate_key(cluster(), cursor.base->record), cursor.key)) {
    return refuse(Feedback::dangling_pointer,
                  fmt::format("{} points at X'{}'", cluster().name(), to_hex(stored)));
  }
  cursor.record = cursor.base->record;
  cursor.rba = cursor.base->rba;
  return true;
}

// Starts on the pointers of the record that `scratch_` is at.
Result<bool> AlternateIndex::enter(Cursor& cursor, Direction direction) {
  cursor.pointers = TRY(decode(scratch_));
  cursor.key = scratch_.key;
  ++index_.statistics().retrieved;
  return follow(cursor, direction == Direction::forward ? 0 : cursor.pointers.count() - 1);
}

Result<bool> AlternateIndex::seek(Cursor& cursor, Bytes key, Match match) {
  if (!TRY(index_.records().seek(scratch_, key, match))) return false;
  return enter(cursor, direction_of(match));
}

Result<bool> AlternateIndex::step(Cursor& cursor, Direction direction) {
  return resume(cursor, direction, cursor.slot + (direction == Direction::forward ? 1 : 0));
}

Result<bool> AlternateIndex::stay(Cursor& cursor, Direction direction) {
  return resume(cursor, direction, cursor.slot + (direction == Direction::forward ? 0 : 1));
}

// Goes on from the gap before the cursor's pointer number `boundary`.
Result<bool> AlternateIndex::resume(Cursor& cursor, Direction direction, std::size_t boundary) {
  const bool forward = direction == Direction::forward;
  if (cursor.version == index_.version()) {
    if (forward ? boundary < cursor.pointers.count() : boundary > 0)
      return follow(cursor, forward ? boundary : boundary - 1);
  } else if (auto now = TRY(read(cursor.key))) {
    // Pointers keep their order and new ones come last, so those before the gap can be counted off.
    std::size_t before = 0;
    for (std::size_t old = 0; old < boundary && before < now->count(); ++old) {
      if (same_bytes(cursor.pointers.pointer(old), now->pointer(before))) ++before;
    }
    if (forward ? before < now->count() : before > 0) {
      cursor.pointers = *std::move(now);
      return follow(cursor, forward ? before : before - 1);
    }
  }
  if (!same_bytes(scratch_.key, cursor.key)) return seek(cursor, cursor.key, beyond(direction));
  return TRY(index_.records().step(scratch_, direction)) ? enter(cursor, direction) : false;
}

bool AlternateIndex::has_duplicate(const Cursor& cursor, Direction direction) {
  return direction == Direction::forward ? cursor.slot + 1 < cursor.pointers.count()
                                         : cursor.slot > 0;
}

Result<bool> AlternateIndex::add(Bytes key, Bytes base_key) {
  const Bytes pointer = pointer_to(base_.cluster(), base_key);
  auto record = TRY(read(key));
  const bool exists = record.has_value();
  if (exists && cluster().relation->unique_key) {
    return refuse(Feedback::duplicate_key,
                  fmt::format("the key is the unique one of {}", cluster().name()));
  }
  if (!exists) record.emplace(key, pointer.size(), base_.cluster().has_index());
  if (!record->add(pointer, cluster().record_bytes_max)) {
    const std::string_view remedy =
        record->count() == AixRecord::pointers_max
            ? "no RECORDSIZE allows more, so define it with a key that fewer records share"
            : "define it with a larger RECORDSIZE";
    return refuse(
        Feedback::too_many_pointers,
        fmt::format("{} holds {} for this key; {}", cluster().name(), record->count(), remedy));
  }
  if (exists) {
    TRY(index_.records().replace(key, record->bytes()));
    ++index_.statistics().updated;
  } else {
    Cursor placed;
    TRY(index_.records().insert(key, record->bytes(), Insertion::normal, placed));
    ++index_.statistics().inserted;
    ++index_.statistics().records;
  }
  return exists;
}

Result<> AlternateIndex::remove(Bytes key, Bytes base_key) {
  auto record = TRY(read(key));
  const std::size_t at = record ? record->index_of(pointer_to(base_.cluster(), base_key)) : 0;
  // An index that was not upgraded for a while may lack the pointer already.
  if (!record || at == record->count()) return {};
  record->remove(at);
  if (record->count() > 0) {
    ++index_.statistics().updated;
    return index_.records().replace(key, record->bytes());
  }
  ++index_.statistics().deleted;
  --index_.statistics().records;
  return index_.records().erase(key);
}

}  // namespace vse::vsam
