#pragma once

#include <atomic>
#include "access/redirect/exits/kept_load.h"
#include "access/vsam/exit/exit.h"

namespace vse::redirect {

// True while an exit serves the cluster and has claimed its table. A further OPEN will share that
// exit, so it needs no connection of its own.
using InUse = std::shared_ptr<std::atomic<bool>>;

// Owner REDIRECTOR: the table holds the only copy of the records. `left_behind` is called if
// records stay undelivered.
Result<std::unique_ptr<vsam::Exit>> open_owner_exit(access::Task& task, TableChoice choice,
                                                    KeptLoad kept, InUse in_use,
                                                    std::function<void()> left_behind);

// True if the cluster's volumes hold records that no table has: restored ones, or ones older than
// the rule.
inline bool has_records_to_move(const vsam::Cluster& cluster) {
  return !cluster.is_empty() && cluster.exit_token != vsam::owned_token;
}

}  // namespace vse::redirect
