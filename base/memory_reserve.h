#pragma once

// Address space that is set aside, so that work which has run out of memory can still close its
// files and say why it ended. Any thread may call.
//
// When `new` fails, the thread gets one slice of the reserve, in case another thread caused the
// shortage. If it fails again, it gets std::bad_alloc.
namespace vse {

// Sets the reserve aside, or takes back what was drawn from it. Call it between pieces of work.
void fill_memory_reserve();

// While it exists, and while an exception unwinds the stack, this thread draws on all of the
// reserve, and then waits up to a second for other threads to free memory. It is for destructors,
// and for short changes to shared state that must not stop half way.
class MemoryShield {
 public:
  MemoryShield();
  MemoryShield(const MemoryShield&) = delete;
  MemoryShield& operator=(const MemoryShield&) = delete;
  ~MemoryShield();
};

}  // namespace vse
