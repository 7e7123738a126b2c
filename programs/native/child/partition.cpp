#include "programs/native/child/partition.h"

#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <ctime>

#include "programs/native/interface/descriptor_message.h"

namespace vse::host {
namespace {

// Asynchronous requests wake the partition only after this many bytes have accumulated.
constexpr std::size_t waking_bytes = 32 << 10;

struct Link {
  native::SharedArea* area = nullptr;
  native::Start start;
  native::Spinner spinner;
  std::uint64_t posted_bytes = 0;
  std::uint64_t woken_at = 0;
  std::size_t offset = 0;
  std::uint32_t answers = 0;
};
// Never destroyed, because the program's static destructors may still use it.
Link& the_link = *new Link;

void wake_partition() {
  the_link.woken_at = the_link.posted_bytes;
  the_link.area->announced_bytes = the_link.posted_bytes;
  auto& sleeps = the_link.area->partition_sleeps;
  if (sleeps.load() != 0 && sleeps.exchange(0) != 0)
    send(native::wakeup_descriptor, "", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

// Prefetches cache lines for writing. The partition's core holds them, and each store would
// otherwise stall in turn.
void prefetch_for_write(Buffer place) {
  for (std::size_t at = 0; at < place.size(); at += native::cache_line_bytes) {
#if defined(__x86_64__)
    __asm__ volatile("prefetchw %0" : : "m"(place[at]));
#else
    __builtin_prefetch(&place[at], 1);
#endif
  }
}

void add_request(Op op, bool awaits_answer, Bytes head, Bytes rest) {
  const std::size_t length = head.size() + rest.size();
  if (length > native::message_bytes_max) abend("a request has more than 2 MB of data");
  const native::Frame frame{op, awaits_answer, static_cast<std::uint32_t>(length)};
  const Buffer place = Buffer(the_link.area->requests).subspan(the_link.offset);
  copy_bytes(native::raw_bytes(frame), place);
  copy_bytes(head, place.subspan(sizeof frame));
  copy_bytes(rest, place.subspan(sizeof frame + head.size()));
  const std::size_t whole = sizeof frame + round_up(length, sizeof frame);
  the_link.offset += whole;
  the_link.posted_bytes += whole;
  the_link.area->posted_bytes.store(the_link.posted_bytes, std::memory_order_release);
}

}  // namespace

void connect_to_partition() {
  void* area = mmap(nullptr, sizeof(native::SharedArea), PROT_READ | PROT_WRITE, MAP_SHARED,
                    native::shared_area_descriptor, 0);
  if (area == MAP_FAILED) {
    std::fputs("This runs a phase for vsed, and is not a command.\n", stderr);
    _exit(2);
  }
  close(native::shared_area_descriptor);
  the_link.area = static_cast<native::SharedArea*>(area);
  the_link.start = native::decoded<native::Start>(call(Op::start)).value();
}

const native::Start& start() { return the_link.start; }

Bytes call(Op op, Bytes head, Bytes rest) {
  native::SharedArea& area = *the_link.area;
  add_request(op, true, head, rest);
  wake_partition();
  const auto is_answered = [&] { return area.answers.load() != the_link.answers; };
  if (!the_link.spinner.spin(is_answered)) {
    for (area.program_sleeps = 1; !is_answered(); area.program_sleeps = 1) {
      std::array<char, 64> rings;
      const ssize_t count = read(native::wakeup_descriptor, rings.data(), rings.size());
      if (count == 0 || (count < 0 && errno != EINTR)) _exit(1);
    }
    area.program_sleeps = 0;
  }
  ++the_link.answers;
  the_link.offset = 0;
  return Bytes(area.answer).first(area.answer_length);
}

void post(Op op, Bytes head, Bytes rest) {
  constexpr std::size_t claimed_bytes = 2 << 10;
  const std::size_t start = the_link.offset;
  add_request(op, false, head, rest);
  if (the_link.offset >= native::message_bytes_max) {
    call(Op::catch_up);
    return;
  }
  prefetch_for_write(
      Buffer(the_link.area->requests)
          .subspan(start + claimed_bytes, std::min(the_link.offset - start, claimed_bytes)));
  if (the_link.posted_bytes - the_link.woken_at >= waking_bytes) wake_partition();
}

int call_for_descriptor(Op op, Bytes request) {
  call(op, request);
  int descriptor = -1;
  if (!native::DescriptorMessage::receive(native::module_descriptor, descriptor))
    abend("the program has too many files open to load a module");
  return descriptor;
}

void add_abend_message(std::string_view text) {
  auto& words = the_link.area->abend_message;
  const std::size_t used = strnlen(words.data(), words.size());
  text.copy(words.data() + used, words.size() - used);
}

void abend(std::string_view why) {
  add_abend_message(why);
  _exit(1);
}

void end_step(int return_code) {
  call(Op::end, native::raw_bytes(return_code));
  _exit(0);
}

}  // namespace vse::host

// These replace the C library's functions, so that all dates come from the job's clock.
extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  if ((clock != CLOCK_REALTIME && clock != CLOCK_REALTIME_COARSE) ||
      vse::host::the_link.area == nullptr) {
    return static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  }
  vse::Bytes answer = vse::host::call(vse::native::Op::now);
  const auto microseconds = vse::native::take_raw<std::int64_t>(answer);
  *time = {microseconds / 1'000'000, microseconds % 1'000'000 * 1000};
  return 0;
}

extern "C" int gettimeofday(timeval* time, void* /*zone*/) noexcept {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  *time = {now.tv_sec, now.tv_nsec / 1000};
  return 0;
}

extern "C" time_t time(time_t* result) noexcept {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  if (result != nullptr) *result = now.tv_sec;
  return now.tv_sec;
}
