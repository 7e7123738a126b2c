#pragma once

#include "access/redirect/tables/comparison.h"
#include "access/redirect/tables/loader.h"
#include "access/vsam/exit/following_exit.h"

namespace vse::redirect {

struct MirrorOptions {
  bool ignore_error = false;
  bool put_requests_only = false;
  // Called if the cluster is closed while its table is out of date.
  std::function<void()> left_behind;
};

// Owner VSAM: the table follows the cluster.
//
// Both sides carry a token, which is the same only while they are known to agree. An OPEN for
// output clears the cluster's, and the last CLOSE writes a new one to the table and then to the
// cluster. After a crash or an outage they differ, and the table is repaired from the cluster.
class MirrorExit final : public vsam::FollowingExit {
 public:
  MirrorExit(TableChoice choice, MirrorOptions options)
      : table_(std::move(choice)), options_(std::move(options)) {}
  ~MirrorExit() override;

  Result<> attach(const vsam::ExitSite& site) override;
  Result<> before_request(std::string_view filename, bool changes) override;
  Result<> after_read(const void* string, Bytes key, Bytes record) override;
  Result<> settle(bool has_writer) override;

  // Brings the table up to date, whatever the options, and calls `work` with the cluster's records
  // and the table.
  Result<> with_cluster_and_table(
      const std::function<Result<>(const RecordFeed&, RecordTable&)>& work);

 private:
  Result<> propose(const vsam::Change& change) override;
  Result<> conclude(bool is_made) override;
  std::string state_with(std::uint64_t token) const;
  Result<> catch_up();
  Result<> need_table();
  Result<> tolerate(Result<> outcome);
  Result<> flush_load();
  Result<> end_load();
  Result<> write_token();
  Result<const StoredRecord*> row_for(Bytes key);
  void tell(std::string_view news) const;

  RecordTable table_;
  MirrorOptions options_;
  Loader loader_{table_};
  bool is_attached_ = false;
  bool may_load_ = false;
  bool has_staged_ = false;
  // Zero once the cluster has changed since the token was written.
  std::uint64_t token_ = 0;
  // With ignore-error: the table lacks rows that it refused, or the next try to reach it is due.
  bool is_incomplete_ = false;
  std::optional<std::chrono::steady_clock::time_point> retry_at_;
  // Rows that are fetched to check reads against.
  StoredRecords ahead_;
  std::size_t ahead_used_ = 0;
  unsigned differences_told_ = 0;
};

}  // namespace vse::redirect
