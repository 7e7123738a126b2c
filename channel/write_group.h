#pragma once

#include <optional>

#include "base/result.h"

namespace vse::channel {

// The storage control behind all the disks of a system. It moves no data of its own: it decides
// when the writes of channel programs become permanent. Any thread may call.
class StorageControl {
 public:
  virtual ~StorageControl() = default;
  // Makes all earlier disk writes outside a WriteGroup safe against a crash.
  virtual Result<> make_durable() = 0;

  // Volumes are named by their serials. Until the snapshot is dropped, `target` is read-only and
  // shows, under its own serial, what `source` holds now. Its own tracks are not harmed.
  virtual Result<> take_snapshot(const std::string& source, const std::string& target) = 0;
  virtual Result<> drop_snapshot(const std::string& target) = 0;
  // Nothing if `target` shows no snapshot.
  virtual std::optional<std::string> snapshot_source(const std::string& target) = 0;

 private:
  friend class WriteGroup;
  virtual void begin_group() = 0;
  virtual Result<> commit_group() = 0;
  virtual void abandon_group() = 0;
};

// The disk writes that this thread makes while the group exists are committed atomically, and only
// after all earlier writes. Only one thread can have a group, so it also serves as the lock for a
// read-modify-write of shared records such as a VTOC's. A nested group is part of the outer one,
// which fails if the nested one is abandoned after writing.
class WriteGroup {
 public:
  explicit WriteGroup(StorageControl& control) : control_(&control) { control.begin_group(); }
  WriteGroup(const WriteGroup&) = delete;
  WriteGroup& operator=(const WriteGroup&) = delete;
  ~WriteGroup() {
    if (control_ != nullptr) control_->abandon_group();
  }

  // Once the outermost commit has succeeded, no crash undoes the writes.
  Result<> commit() { return std::exchange(control_, nullptr)->commit_group(); }

 private:
  StorageControl* control_;
};

}  // namespace vse::channel
