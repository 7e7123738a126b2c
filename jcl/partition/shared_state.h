#pragma once

#include <map>
#include <mutex>
#include <set>

#include "access/library/names.h"
#include "access/piocs/task.h"
#include "channel/device_table.h"
#include "jcl/labels/label_area.h"
#include "jcl/messages/time_text.h"
#include "jcl/partition/installation.h"
#include "jcl/step/program_table.h"

namespace vse::jcl {

using Parameters = std::map<std::string, std::string, std::less<>>;

// Which devices are down, and which partition has each tape drive. Any thread may call.
class DeviceUse {
 public:
  // An Error if the drive is another partition's.
  Result<> claim(channel::Cuu drive, const std::string& partition);
  // Releases the partition's drives, except those in `kept`.
  void release(const std::string& partition, const std::set<channel::Cuu>& kept);
  // Empty if the drive is free.
  std::string owner(channel::Cuu drive) const;
  void set_down(channel::Cuu device, bool down);
  bool is_down(channel::Cuu device) const;

 private:
  mutable std::mutex mutex_;
  std::map<channel::Cuu, std::string> owners_;
  std::set<channel::Cuu> down_;
};

// A value that any thread may read or change.
template <class T>
class Shared {
 public:
  T get() const {
    const std::lock_guard lock(mutex_);
    return value_;
  }
  template <class Edit>
  auto change(Edit edit) {
    const std::lock_guard lock(mutex_);
    return edit(value_);
  }

 private:
  mutable std::mutex mutex_;
  T value_;
};

// What the job control of all partitions has in common.
struct SharedState {
  SharedState(LabelArea configured_labels, LabelArea stored_labels, StandardLabels::Store store,
              std::vector<access::SublibraryName> search, TapeMounts& mounts,
              access::Operator& system_console, const Clock& system_clock,
              const ProgramTable& program_table)
      : labels(std::move(configured_labels), std::move(stored_labels), std::move(store)),
        standard_search(std::move(search)),
        tapes(mounts),
        console(system_console),
        clock(system_clock),
        programs(program_table) {}

  StandardLabels labels;
  std::vector<access::SublibraryName> standard_search;
  TapeMounts& tapes;
  // The console for anything that outlasts the job that started it.
  access::Operator& console;
  const Clock& clock;
  const ProgramTable& programs;
  // EXEC looks here before it looks at the built-in programs. Set before any job runs.
  std::vector<Program> added_programs;
  // Stand-in programs, which EXEC searches before all others. The empty name is for an EXEC without
  // a program name.
  std::map<std::string, std::function<Result<StepOutcome>(Step&)>, std::less<>> stand_ins;
  std::uint64_t program_bytes_max = 0;
  DeviceUse devices;
  Shared<JobOptions> standard_options;
  Shared<Parameters> system_parameters;
};

// The device at `cuu`, or an Error that lists those of the class that was wanted.
Result<channel::Subchannel*> defined_device(const channel::DeviceTable& devices, channel::Cuu cuu,
                                            std::optional<channel::DeviceClass> wanted = {});

}  // namespace vse::jcl
