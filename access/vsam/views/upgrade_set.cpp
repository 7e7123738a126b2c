#include "access/vsam/views/upgrade_set.h"

namespace vse::vsam {
namespace {

// A failure in a step that cannot be undone must not be reported as a refusal, which promises that
// nothing changed.
Result<> as_hard_failure(Result<> outcome) {
  if (outcome || !refusal_in(outcome.error())) return outcome;
  return fail(Fault::damaged, "an alternate index could not be kept in step: {}. {}",
              explain(*refusal_in(outcome.error())), outcome.error().detail);
}

}  // namespace

Result<> UpgradeSet::read_old(RecordStore& base, Bytes key) {
  if (empty()) return {};
  Cursor old;
  if (!TRY(base.find(old, key))) return refuse(Feedback::not_found, {});
  old_.assign(old.record.begin(), old.record.end());
  return {};
}

// Adds the alternate keys that `record` has and `old` lacks.
Result<bool> UpgradeSet::add_pointers(Bytes key, Bytes record, Bytes old) {
  bool shared = false;
  for (std::size_t done = 0; done < indexes_.size(); ++done) {
    AlternateIndex& index = *indexes_[done];
    const Bytes added = alternate_key(index.cluster(), record);
    if (added.empty() || same_bytes(added, alternate_key(index.cluster(), old))) continue;
    auto outcome = index.add(added, key);
    if (!outcome) {
      if (refusal_in(outcome.error())) TRY(remove_pointers(key, record, old, done));
      return outcome;
    }
    shared |= *outcome;
  }
  return shared;
}

// Removes the alternate keys that `record` has and `staying` lacks, from the first indexes.
Result<> UpgradeSet::remove_pointers(Bytes key, Bytes record, Bytes staying,
                                     std::size_t index_count) {
  for (AlternateIndex* index : std::span(indexes_).first(index_count)) {
    const Bytes removed = alternate_key(index->cluster(), record);
    if (removed.empty() || same_bytes(removed, alternate_key(index->cluster(), staying))) continue;
    TRY(as_hard_failure(index->remove(removed, key)));
  }
  return {};
}

Result<bool> UpgradeSet::insert(RecordStore& base, Bytes key, Bytes record, Insertion insertion,
                                Cursor& placed) {
  TRY(base.insert(key, record, insertion, placed));
  if (empty()) return false;
  auto shared = add_pointers(placed.key, record, {});
  if (!shared && refusal_in(shared.error())) TRY(as_hard_failure(base.erase(placed.key)));
  return shared;
}

Result<bool> UpgradeSet::replace(RecordStore& base, Bytes key, Bytes record) {
  TRY(read_old(base, key));
  const bool shared = TRY(add_pointers(key, record, old_));
  if (auto replaced = base.replace(key, record); !replaced) {
    if (refusal_in(replaced.error())) TRY(remove_pointers(key, record, old_, indexes_.size()));
    return replaced.error();
  }
  TRY(remove_pointers(key, old_, record, indexes_.size()));
  return shared;
}

Result<> UpgradeSet::erase(RecordStore& base, Bytes key) {
  TRY(read_old(base, key));
  TRY(base.erase(key));
  return remove_pointers(key, old_, {}, indexes_.size());
}

}  // namespace vse::vsam
