#include "access/redirect/capture/capture_exit.h"

namespace vse::redirect {

std::uint64_t CaptureClock::next(std::uint64_t now) {
  std::uint64_t before = last_;
  while (!last_.compare_exchange_weak(before, std::max(now, before + 1))) {
  }
  return std::max(now, before + 1);
}

Result<> CaptureExit::before_request(std::string_view filename, bool /*changes*/) {
  filename_ = filename;
  return {};
}

Result<> CaptureExit::write(Bytes key) {
  vsam::RecordStore& store = *site().companion_records;
  replaced_.clear();
  if (site().companion->has_index() && TRY(store.find(written_, key))) {
    replaced_ = to_vector(written_.record);
    return store.replace(key, record_);
  }
  return store.insert(key, record_, vsam::Insertion::normal, written_);
}

Result<> CaptureExit::propose(const vsam::Change& change) {
  if (!filter_.counts(change, task().job_name)) return {};
  const vsam::Cluster& delta = *site().companion;
  const bool is_keyed = site().cluster->organisation == vsam::Organisation::ksds;
  if (!is_keyed && vsam::number_in(change.key) > UINT32_MAX)
    return vsam::refuse(vsam::Feedback::four_gigabytes,
                        "a delta record has four bytes for the RBA");
  Delta{clock_.next(task().clock.now().tod()),
        task().job_name,
        task().phase_name,
        origin_.empty() ? std::string(filename_) : origin_,
        task().partition,
        change.operation,
        is_keyed ? std::nullopt : std::optional(narrow<std::uint32_t>(vsam::number_in(change.key))),
        change.operation == vsam::Operation::erase ? change.before : change.after}
      .encode(task().code_page, record_);
  Result<> outcome = write(Bytes(record_).subspan(delta.key_offset, delta.key_bytes));
  has_written_ = bool(outcome);
  if (outcome) return {};
  Error error = outcome.error();
  error.detail = fmt::format("this is about its delta cluster {}{}{}", delta_,
                             error.detail.empty() ? "" : ": ", error.detail);
  return error;
}

Result<> CaptureExit::conclude(bool is_made) {
  if (!std::exchange(has_written_, false)) return {};
  vsam::RecordStore& store = *site().companion_records;
  if (is_made) {
    vsam::Statistics& statistics = site().companion->data.statistics;
    ++(replaced_.empty() ? statistics.records : statistics.updated);
    return {};
  }
  Result<> undone =
      replaced_.empty() ? store.erase(written_.key) : store.replace(written_.key, replaced_);
  // Reported as a failure, not a refusal, so that no part of the request is ever committed.
  return undone ? undone
                : fail(Fault::damaged, "a change could not be taken back from {}: {}", delta_,
                       undone.error().detail);
}

}  // namespace vse::redirect
