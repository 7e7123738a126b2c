#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "access/labels/label_information.h"
#include "access/piocs/task.h"
#include "devices/dasd/journal/journal.h"
#include "devices/tape/tape_drive.h"
#include "tests/support/memory_files.h"

namespace vse::test {

// Returns the scripted replies in order, and after them each message's safe reply.
class ScriptedOperator final : public access::Operator {
 public:
  void tell(std::string_view message) override;
  std::string ask(std::string_view message, std::string_view safe_reply) override;
  void will_reply(std::string reply);
  // Every message so far, one a line.
  std::string log() const;

 private:
  mutable std::mutex mutex_;
  std::deque<std::string> replies_;
  std::string log_;
};

class TestLabels final : public access::LabelSource {
 public:
  std::optional<access::Label> find(std::string_view filename) const override;
  void add(const access::DiskLabel& label) { set_[label.filename] = label; }
  void add(const access::TapeLabel& label) { set_[label.filename] = label; }

 private:
  access::LabelSet set_;
};

struct RigDisk {
  std::string volser;
  std::uint32_t cylinders = 20;
  std::string model = "3390";
};

// Disks at 140, 141 and so on behind a journal, and empty tape drives at 180 and 181. A disk is
// the file FOLDER/VOLSER.ckd, and is made and initialised only if that is missing: a second rig
// over the same files is the system after a restart. Every task has SYS000 and so on assigned to
// the disks, and SYS010 and SYS011 to the tape drives.
class IoRig {
 public:
  static constexpr access::LogicalUnit disk_unit(unsigned index = 0) {
    return access::LogicalUnit::programmer(index);
  }
  static constexpr access::LogicalUnit tape_unit(unsigned index = 0) {
    return access::LogicalUnit::programmer(10 + index);
  }

  explicit IoRig(FileSystem& files, const std::vector<RigDisk>& disks = {{"WORK01"}},
                 const std::string& folder = ".");

  // The task of partition BG.
  access::Task& task() { return *tasks_.front(); }
  access::Task& add_task(std::string partition);
  devices::Journal& journal() { return *journal_; }
  devices::TapeDrive& drive(std::size_t index = 0) { return *drives_.at(index); }
  void mount(const std::string& path, devices::TapeMode mode = devices::TapeMode::write,
             std::size_t drive_index = 0);

  FixedClock clock;  // 2026-03-01T12:00
  ScriptedOperator console;
  TestLabels labels;

 private:
  FileSystem& files_;
  std::unique_ptr<devices::Journal> journal_;
  std::vector<std::shared_ptr<devices::TapeDrive>> drives_;
  channel::DeviceTable devices_;
  access::Assignments assignments_;
  std::vector<std::unique_ptr<access::Task>> tasks_;
};

}  // namespace vse::test
