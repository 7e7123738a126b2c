#pragma once

#include "access/liocs/common/block_file.h"
#include "access/vsam/catalog/store/catalogs.h"
#include "access/vsam/open/exclusive_control.h"
#include "access/vsam/views/open_cluster.h"
#include "base/exceptions.h"

namespace vse::vsam {

// How one ACB has a cluster open.
struct ClusterUse {
  const void* acb;
  const access::Task* task;
  bool output;
  bool exclusive;  // as SHAREOPTIONS(1), whatever the cluster's are
  bool name_sharing;
  bool fills_sam_esds;
};

// A base cluster and its alternate indexes, as far as they are open. All partitions share its
// buffers, and its changes are committed together. Every call needs the context's latch.
class Sphere {
 public:
  struct Member {
    std::unique_ptr<OpenCluster> open;
    std::vector<ClusterUse> uses;
    bool has_failed_writer = false;  // of a SAM ESDS

    bool has_writer() const { return std::ranges::any_of(uses, &ClusterUse::output); }
  };

  Sphere(Catalogs& catalogs, std::string catalog, std::shared_ptr<BufferPool> pool,
         WaitGraph& waits);

  RequestContext& context() { return context_; }
  ExclusiveControl& control() { return control_; }
  BufferPool& pool() const { return *pool_; }

  // Null if it is not open.
  const Member* find(std::string_view name) const;
  // The open cluster that would rule out this use; see SHAREOPTIONS.
  const ClusterUse* conflict(const Cluster& cluster, const ClusterUse& use) const;
  // `cluster` is the catalog's entry, which counts only if the cluster is not open yet.
  Result<OpenCluster*> join(const Cluster& cluster, const ClusterUse& use);
  // Ends the ACB's uses, and commits unless other ACBs will.
  Result<> leave(const void* acb, bool commits, access::StepEnd end);

  // Before each request: keeps memory within its limits, and returns any earlier permanent failure.
  Result<> prepare(bool for_change) {
    const bool is_crowded =
        for_change && pool_->changed_bytes.load(std::memory_order_relaxed) > pool_->bytes_max() / 3;
    if (!failure_ && !is_crowded && std::ranges::none_of(members_, [](const Member& member) {
          return member.open->needs_trim();
        }))
      return {};
    return make_room(is_crowded);
  }
  Result<> commit();
  // Differs once any member has changed.
  std::uint64_t version() const {
    std::uint64_t sum = 0;
    for (const Member& member : members_) sum += member.open->version();
    return sum;
  }
  // After a failure in mid-change: drops all that is not committed, and refuses all requests.
  void fail_permanently(const Error& cause);
  // Does work on the buffers. After an exception they may be half changed, so the sphere fails.
  template <class Work>
  auto guard(const Work& work) -> decltype(work()) {
    try {
      return work();
    } catch (...) {
      return fail_after_exception();
    }
  }

 private:
  [[gnu::cold]] Error fail_after_exception();
  Result<> write_and_commit();
  Result<> extend(const Cluster& cluster, Component& component, std::uint32_t key_range);
  Result<> make_room(bool is_crowded);
  Result<> commit_if_pool_full();

  Catalogs& catalogs_;
  std::string catalog_;
  std::shared_ptr<BufferPool> pool_;

  RequestContext context_;
  ExclusiveControl control_;
  std::vector<Member> members_;
  std::optional<Error> failure_;
  bool has_thrown_ = false;
};

}  // namespace vse::vsam
