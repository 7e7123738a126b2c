#pragma once

#include <condition_variable>
#include <map>

#include "access/vsam/buffers/request_context.h"
#include "access/vsam/stores/record_store.h"

namespace vse::vsam {

// Which task waits for which, over all files. Any thread may call.
class WaitGraph {
 public:
  // False if the wait would deadlock.
  bool begin_wait(const access::Task& waiter, const access::Task& holder);
  void end_wait(const access::Task& waiter);
  // Call after the holder has released something. Tasks that must still wait call begin_wait()
  // again.
  void end_waits_for(const access::Task& holder);

 private:
  std::mutex mutex_;
  std::map<const access::Task*, const access::Task*> waits_;
};

// The records of one sphere that are read for update. A hold covers the record's CI, wherever
// splits have put it. The caller holds the latch.
class ExclusiveControl {
 public:
  // A string of one ACB.
  struct Holder {
    const void* string;
    const void* acb;
    access::Task* task;
    const Cluster* cluster;
  };

  ExclusiveControl(RequestContext& context, WaitGraph& waits) : context_(context), waits_(waits) {}

  // Succeeds when no other string holds the key's CI. Another partition's hold counts only if
  // `across_partitions`, and is waited for unless that would deadlock. True after a wait, when
  // the latch was let go and a new request has begun.
  Result<bool> await(const Holder& asker, RecordStore& store, Bytes key, bool across_partitions);
  bool has_holds() const { return !holds_.empty(); }
  void hold(const Holder& holder, RecordStore& store, Bytes key) {
    holds_.push_back({holder, &store, Key(key)});
  }
  // Of one string, or of all of an ACB's.
  void release(const void* string_or_acb);

 private:
  struct Hold {
    Holder holder;
    RecordStore* store;
    Key key;
  };
  Result<const access::Task*> conflicting_task(const Holder& asker, RecordStore& store, Bytes key,
                                               bool across_partitions);

  RequestContext& context_;
  WaitGraph& waits_;
  std::vector<Hold> holds_;
  std::condition_variable released_;
  std::size_t waiting_ = 0;
};

}  // namespace vse::vsam
