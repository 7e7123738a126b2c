#pragma once

#include "access/redirect/capture/change_filter.h"
#include "access/redirect/capture/delta_record.h"

namespace vse::redirect {

// Issues a unique TOD for each change that a system captures. Any thread may call.
class CaptureClock {
 public:
  explicit CaptureClock(std::uint64_t tod) : last_(tod) {}
  std::uint64_t last() const { return last_; }
  std::uint64_t next(std::uint64_t now);

 private:
  std::atomic<std::uint64_t> last_;
};

// Writes each change to the delta cluster, which is the exit's companion and so is committed with
// the change.
class CaptureExit final : public vsam::FollowingExit {
 public:
  // An empty `origin` defaults to the filename of the DLBL.
  CaptureExit(std::string delta, std::string origin, ChangeFilter filter, CaptureClock& clock)
      : delta_(std::move(delta)),
        origin_(std::move(origin)),
        filter_(std::move(filter)),
        clock_(clock) {}

  std::string companion() const override { return delta_; }
  Result<> before_request(std::string_view filename, bool changes) override;

 private:
  Result<> propose(const vsam::Change& change) override;
  Result<> conclude(bool is_made) override;
  Result<> write(Bytes key);

  std::string delta_;
  std::string origin_;
  ChangeFilter filter_;
  CaptureClock& clock_;
  std::string_view filename_;
  ByteVector record_;
  // What the current request has written, and what was there before.
  bool has_written_ = false;
  vsam::Cursor written_;
  ByteVector replaced_;
};

}  // namespace vse::redirect
