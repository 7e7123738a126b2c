#pragma once

#include "access/labels/open_observer.h"
#include "daemon/system/hardware/tape_drives.h"
#include "daemon/system/request/request.h"
#include "daemon/system/spool/job.h"

namespace vse::daemon {

// Is told of a system's jobs, steps, OPENs and mounts, for replay and recording. Each partition
// calls from its own thread.
class SystemObserver {
 public:
  virtual ~SystemObserver() = default;
  virtual void job_begins(const Job& job) = 0;
  virtual void job_ends(JobNumber /*job*/) {}
  virtual void step_begins() {}
  virtual void step_ends() {}
  virtual void opened(const access::OpenedFile& file) = 0;
  virtual Result<> provide(const access::WantedTape& /*wanted*/) { return {}; }
  // Supplies a reply when the job has no operator and no reply of its own for the message.
  virtual std::optional<std::string> reply_to(std::string_view /*message*/) { return {}; }
  virtual void replied(JobNumber /*job*/, std::string_view /*message*/,
                       const std::string& /*reply*/) {}

  using Mount = TapeDrives::Mount;
  // Before the tape is opened. Any thread may call.
  virtual void mounting(const Mount& /*mount*/) {}
  // Wraps each API call that stores something. It must call `handle`.
  virtual Result<> serve(Request& /*request*/, const std::function<Result<>()>& handle) {
    return handle();
  }
};

}  // namespace vse::daemon
