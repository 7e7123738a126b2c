#pragma once

#include "access/vsam/exit/exit.h"

namespace vse::vsam {

// The letters are those of a delta record.
enum class Operation : char { insert = 'I', update = 'U', erase = 'D' };

struct Change {
  Operation operation;
  Bytes key;
  Bytes before;  // empty for an insert
  Bytes after;   // empty for an erase
};

// An exit that leaves the records in VSAM, and is told of each change.
class FollowingExit : public Exit {
 public:
  Result<> attach(const ExitSite& site) override;
  Result<> after_request(bool succeeded) final;

  std::size_t key_bytes() const final { return site_.own->key_bytes(); }
  Result<bool> seek(Cursor& cursor, Bytes key, Match match) final {
    return site_.own->seek(cursor, key, match);
  }
  Result<bool> step(Cursor& cursor, Direction direction) final {
    return site_.own->step(cursor, direction);
  }
  Result<bool> stay(Cursor& cursor, Direction direction) final {
    return site_.own->stay(cursor, direction);
  }
  Result<CiNumber> ci_for(Bytes key) final { return site_.own->ci_for(key); }
  Result<> insert(Bytes key, Bytes record, Insertion insertion, Cursor& placed) final;
  Result<> replace(Bytes key, Bytes record) final;
  Result<> erase(Bytes key) final;

 protected:
  const ExitSite& site() const { return site_; }
  access::Task& task() const { return *site_.context->task; }

  // Once in a request at most. A refusal leaves the cluster as it was.
  virtual Result<> propose(const Change& change) = 0;
  // After each proposal, even a refused one.
  virtual Result<> conclude(bool is_made) = 0;

 private:
  Result<> propose_to_old(Operation operation, Bytes key, Bytes after);

  ExitSite site_;
  Cursor old_;
  bool proposed_ = false;
};

}  // namespace vse::vsam
