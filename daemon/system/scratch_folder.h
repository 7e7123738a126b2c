#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <thread>

#include "daemon/host/descriptor.h"

namespace vse::daemon {

// A temporary folder, removed with its owner, or when a signal ends the process. Make it before
// any thread is started, and only one at a time.
class ScratchFolder {
 public:
  static Result<std::unique_ptr<ScratchFolder>> make();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }
  void keep() { is_kept_ = true; }

 private:
  explicit ScratchFolder(std::string path);
  void remove() const;

  std::string path_;
  std::atomic<bool> is_kept_ = false;
  Descriptor released_;
  std::thread signal_watcher_;
};

}  // namespace vse::daemon
