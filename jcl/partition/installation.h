#pragma once

#include <chrono>
#include <memory>

#include "base/file.h"
#include "channel/subchannel.h"
#include "jcl/power/jecl.h"

namespace vse::jcl {

enum class TapeAccess { read, write, scratch };

// Mounts and unloads tapes, as an operator would. Any thread may call.
class TapeMounts {
 public:
  virtual ~TapeMounts() = default;
  // Mounts the file of that name from the system's tapes folder.
  virtual Result<> mount_virtual(channel::Cuu drive, const std::string& name,
                                 TapeAccess access) = 0;
  // Mounts a tape image that is not a host file.
  virtual Result<> mount_image(channel::Cuu drive, std::unique_ptr<File> image,
                               TapeAccess access) = 0;
  virtual Result<> unload(channel::Cuu drive) = 0;

  struct Mounted {
    std::string name;
    bool read_only = false;
  };
  virtual std::optional<Mounted> mounted(channel::Cuu drive) = 0;
  // Empty if the drive has no labelled tape. The tape does not move.
  virtual std::string volser(channel::Cuu drive) = 0;
};

enum class PowerCondition {
  nothing_selected,  // 1R88I: a command found no queue entry to work on
};

// The POWER services that one partition's job control uses.
class Spooler {
 public:
  virtual ~Spooler() = default;
  // Releases what the printer or punch at `device` has spooled, and starts a new queue entry.
  virtual Result<> begin_output(channel::Cuu device, const OutputAttributes& attributes) = 0;
  // Queues the jobs that have been punched under DISP=I. If the entry `is_flushed`, a last job
  // without its end is held.
  virtual Result<> submit_punched_jobs(bool /*is_flushed*/) { return {}; }
  // The time limit starts again at each of these.
  virtual void begin_step() = 0;
  virtual void end_step() = 0;

  struct Cancellation {
    std::string message;
    bool flushes = false;   // ends the whole queue entry, whatever ON $CANCEL says
    bool is_abend = false;  // the step caused it, for example by looping
  };
  // Says why the task was cancelled, and lets it do I/O again.
  virtual Cancellation take_cancellation() = 0;
  // The queue entry's console messages so far, one per line.
  virtual std::string console_log() = 0;
  // Runs a POWER command, whose answer goes to the console.
  virtual Result<> power_command(const std::string& command) = 0;
};

}  // namespace vse::jcl
