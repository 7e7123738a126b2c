#include "programs/sort/engine/sorter.h"

#include <chrono>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "programs/sort/engine/run_io.h"

namespace vse::sort {
namespace {

constexpr std::size_t track_bytes_max = 64 << 10;
constexpr std::size_t tracks_read_at_once_max = 4;
// Below this size, starting a thread costs more than it saves.
constexpr std::size_t prefetched_bytes_min = 1 << 20;

}  // namespace

Sorter::Sorter(access::Task& task, WorkSpace& space, KeyPlace key, std::size_t memory_bytes)
    : task_(task),
      helper_{.partition = task.partition,
              .devices = task.devices,
              .storage_control = task.storage_control,
              .clock = task.clock,
              .code_page = task.code_page,
              .console = task.console,
              .labels = task.labels,
              .tracer = task.tracer,
              .assignments = task.assignments},
      space_(space),
      key_(key),
      buffer_bytes_(memory_bytes / 2) {}

Sorter::~Sorter() {
  const MemoryShield shield;
  helper_.cancelled = true;
  static_cast<void>(await_helper());
  task_.excp_count += helper_.excp_count;
}

// The helper has a task of its own, so a cancel is passed on to it.
Result<> Sorter::await_helper() {
  constexpr std::chrono::milliseconds cancel_check(20);
  if (!helping_.valid()) return {};
  while (helping_.wait_for(cancel_check) == std::future_status::timeout) {
    if (task_.cancelled) helper_.cancelled = true;
  }
  return guarded([&] { return helping_.get(); });
}

// Deferred work is done by the thread that awaits it. That serves when the host has no thread to
// give, and while tracing, so that the order of channel programs is repeatable.
void Sorter::start_helper(const std::function<Result<>()>& work) {
  if (task_.tracer == nullptr) {
    try {
      helping_ = std::async(std::launch::async, work);
      return;
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): it is deferred instead
    }
  }
  helping_ = std::async(std::launch::deferred, work);
}

Result<> Sorter::start_writing_full() {
  runs_.push_back(TRY(space_.take(full_->used_bytes())));
  ++runs_written_;
  start_helper([this] { return write_run(helper_, runs_.back(), *full_->stream()); });
  return {};
}

Result<> Sorter::add_to_new_buffer(Bytes item) {
  if (full_) {
    // Writing a run takes longer than reading one, so this thread sorts.
    TRY(filling_->sort(false, task_.cancelled));
    TRY(await_helper());
    if (runs_.empty()) {
      TRY(start_writing_full());
      TRY(await_helper());
    }
    std::swap(filling_, full_);
    TRY(start_writing_full());
  } else if (filling_) {
    // The first buffer is not written yet: if the rest fits in the second, no work file is needed.
    full_ = std::move(filling_);
    start_helper([this] { return full_->sort(false, helper_.cancelled); });
  }
  if (!filling_) filling_ = std::make_unique<ItemBuffer>(buffer_bytes_, key_);
  filling_->clear();
  if (filling_->add(item)) return {};
  return fail(Fault::bad_request, "a record of {} bytes needs more OPTION STORAGE", item.size());
}

ItemStreams Sorter::streams_of(std::span<const Run> runs, access::Task& reader) const {
  ItemStreams streams;
  for (const Run& run : runs) {
    const std::size_t tracks = std::clamp<std::size_t>(
        buffer_bytes_ / track_bytes_max / runs.size(), 1, tracks_read_at_once_max);
    streams.push_back(read_run(reader, run, narrow<std::uint32_t>(tracks)));
  }
  return streams;
}

// Merges adjacent runs until memory can hold one track of each.
Result<> Sorter::reduce_runs() {
  const std::size_t most = std::max<std::size_t>(buffer_bytes_ / track_bytes_max, 2);
  for (std::size_t first = 0; runs_.size() > most; ++first) {
    if (first + 1 >= runs_.size()) first = 0;
    const std::size_t count = std::min({most, runs_.size() - first, runs_.size() - most + 1});
    const std::span<const Run> group(&runs_[first], count);
    std::uint64_t bytes = 0;
    for (const Run& run : group) bytes += run.bytes;
    Run joined = TRY(space_.take(bytes));
    TRY(write_run(task_, joined, *merged(streams_of(group, task_), key_)));
    ++runs_written_;
    for (const Run& run : group) space_.give_back(run);
    const auto place = runs_.begin() + narrow<std::ptrdiff_t>(first);
    *place = std::move(joined);
    runs_.erase(place + 1, place + narrow<std::ptrdiff_t>(count));
  }
  return {};
}

Result<std::unique_ptr<ItemStream>> Sorter::sorted() {
  if (!filling_) filling_ = std::make_unique<ItemBuffer>(buffer_bytes_, key_);
  TRY(filling_->sort(true, task_.cancelled));
  TRY(await_helper());
  if (!runs_.empty()) full_.reset();
  TRY(reduce_runs());
  ItemStreams streams = streams_of(runs_, task_.tracer != nullptr ? task_ : helper_);
  if (full_) streams.push_back(full_->stream());
  streams.push_back(filling_->stream());
  const bool is_small = streams.size() == 1 && filling_->used_bytes() < prefetched_bytes_min;
  auto all = merged(std::move(streams), key_);
  return is_small || task_.tracer != nullptr ? std::move(all)
                                             : prefetched(std::move(all), task_.cancelled);
}

}  // namespace vse::sort
