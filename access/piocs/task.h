#pragma once

#include <atomic>
#include <string>

#include "access/piocs/assignments.h"
#include "base/clock.h"
#include "base/code_page.h"
#include "channel/device_table.h"
#include "channel/write_group.h"

namespace vse::access {

class LabelSource;
class ManagedSpace;

// The console, as one partition sees it.
class Operator {
 public:
  virtual ~Operator() = default;
  virtual void tell(std::string_view message) = 0;
  // Gives the reply in upper case. With nobody to ask, the reply is `safe_reply`.
  virtual std::string ask(std::string_view message, std::string_view safe_reply) = 0;
};

// The system as the program in one partition sees it. It belongs to that partition's thread;
// other threads touch only `cancelled`.
struct Task {
  std::string partition;  // "BG"
  channel::DeviceTable devices;
  channel::StorageControl& storage_control;
  const Clock& clock;
  const CodePage& code_page;
  Operator& console;
  const LabelSource& labels;
  // Opens sequential files whose DLBL says VSAM. Null where there is no VSAM.
  ManagedSpace* managed_space = nullptr;
  channel::Tracer* tracer = nullptr;
  // The value that `tracer` takes if the job itself asks for a trace.
  channel::Tracer* job_log = nullptr;

  Assignments assignments;
  // If not empty, find_volume() finds only the serials that are keys here. Each is found,
  // read-only, on the disk whose real serial is the mapped value.
  std::map<std::string, std::string, std::less<>> volume_synonyms;
  std::string job_name;
  std::string phase_name;
  std::atomic<bool> cancelled = false;
  // While this is above zero, EXCP goes on in a cancelled task.
  int cancel_shields = 0;
  std::uint64_t excp_count = 0;
};

// Lets I/O that must not stop half way, such as CLOSE, finish in a cancelled task.
class CancelShield {
 public:
  explicit CancelShield(Task& task) : task_(task) { ++task_.cancel_shields; }
  CancelShield(const CancelShield&) = delete;
  CancelShield& operator=(const CancelShield&) = delete;
  ~CancelShield() { --task_.cancel_shields; }

 private:
  Task& task_;
};

}  // namespace vse::access
