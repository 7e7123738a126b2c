#pragma once

#include "access/redirect/capture/capture_exit.h"
#include "access/redirect/tables/record_table.h"
#include "access/vsam/open/acb.h"

namespace vse::redirect {

// Reads a delta cluster in passes, each of which gives what is new.
class DeltaReader {
 public:
  // The last record that was read from a journal. If it is gone, the journal has been emptied.
  struct Mark {
    std::uint64_t count = 0;
    vsam::Rba rba = 0;
    std::uint64_t checksum = 0;
  };
  // The deltas are valid only during the call. In a journal, the last is number `mark().count`.
  using Visit = std::function<Result<>(std::span<const Delta>)>;

  DeltaReader(vsam::Vsam& vsam, vsam::FileName file, std::string password,
              const CaptureClock& clock)
      : vsam_(vsam), file_(std::move(file)), password_(std::move(password)), clock_(clock) {}

  const Mark& mark() const { return mark_; }
  void resume_after(const Mark& mark) { mark_ = mark; }
  // No change was captured anywhere since the last pass began.
  bool is_up_to_date() const { return passed_at_ == clock_.last(); }
  // Visits only changes that are already safe against a crash.
  Result<> pass(access::Task& task, const Visit& visit);

 private:
  vsam::Vsam& vsam_;
  vsam::FileName file_;
  std::string password_;
  const CaptureClock& clock_;
  Mark mark_;
  std::optional<std::uint64_t> passed_at_;
};

// Applies deltas to a table, whose state records the progress. Applying them twice is harmless.
class DeltaApplier {
 public:
  DeltaApplier(DeltaReader& reader, TableChoice choice)
      : reader_(reader), table_(std::move(choice)) {}
  const std::string& table_name() const { return table_.choice().name; }
  // Gives the number of changes.
  Result<std::uint64_t> pass(access::Task& task);

 private:
  Result<> apply(std::span<const Delta> deltas);

  DeltaReader& reader_;
  RecordTable table_;
};

}  // namespace vse::redirect
