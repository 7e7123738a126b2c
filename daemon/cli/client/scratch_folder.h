#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <thread>

#include "base/descriptor.h"
#include "base/temporary_folder.h"

namespace vse::daemon {

// A TemporaryFolder that is also removed when a signal ends the process. Make it before
// any thread is started, and only one at a time.
class ScratchFolder {
 public:
  static Result<std::unique_ptr<ScratchFolder>> make();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return folder_.path(); }
  void keep() { is_kept_ = true; }

 private:
  explicit ScratchFolder(TemporaryFolder folder);
  Result<> watch_signals();

  TemporaryFolder folder_;
  std::atomic<bool> is_kept_ = false;
  Descriptor released_;
  Descriptor pending_;
  std::thread signal_watcher_;
};

}  // namespace vse::daemon
