#pragma once

#include <cstdint>
#include <mutex>

#include "access/piocs/task.h"

namespace vse::vsam {

// What the clusters of one sphere share. A request holds the latch from start to end.
struct RequestContext {
  std::mutex latch;
  // The task that runs the channel programs.
  access::Task* task = nullptr;
  // A buffer that the current request has touched stays in place until the next.
  std::uint32_t request = 0;

  // Incremented before each change to a record. It is read without the latch.
  std::atomic<std::uint64_t> changes = 0;

  void note_change() {
    changes.store(changes.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }
  void begin(access::Task& requester) {
    task = &requester;
    ++request;
  }
};

}  // namespace vse::vsam
