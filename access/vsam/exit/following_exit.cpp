#include "access/vsam/exit/following_exit.h"

namespace vse::vsam {

Result<> FollowingExit::attach(const ExitSite& site) {
  site_ = site;
  return {};
}

Result<> FollowingExit::after_request(bool succeeded) {
  return std::exchange(proposed_, false) ? conclude(succeeded) : Result<>{};
}

// The store is changed first here, because it detects duplicates and assigns the RBA.
Result<> FollowingExit::insert(Bytes key, Bytes record, Insertion insertion, Cursor& placed) {
  TRY(site_.own->insert(key, record, insertion, placed));
  proposed_ = true;
  Result<> outcome = propose({Operation::insert, placed.key, {}, record});
  if (!outcome) TRY(site_.own->erase(placed.key));
  return outcome;
}

Result<> FollowingExit::propose_to_old(Operation operation, Bytes key, Bytes after) {
  if (!TRY(site_.own->find(old_, key))) return refuse(Feedback::not_found, {});
  proposed_ = true;
  return propose({operation, key, old_.record, after});
}

Result<> FollowingExit::replace(Bytes key, Bytes record) {
  TRY(propose_to_old(Operation::update, key, record));
  return site_.own->replace(key, record);
}

// If propose() has been called in this request, an alternate index is undoing an insert.
Result<> FollowingExit::erase(Bytes key) {
  if (!proposed_) TRY(propose_to_old(Operation::erase, key, {}));
  return site_.own->erase(key);
}

}  // namespace vse::vsam
