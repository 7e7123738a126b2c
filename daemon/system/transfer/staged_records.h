#pragma once

#include "daemon/system/forms/record_forms.h"
#include "daemon/system/spool/spool.h"

namespace vse::daemon {

// Records that wait in the spool's folder, so that all of an input is known to be sound, and its
// size is known, before any file is touched.
class StagedRecords {
 public:
  explicit StagedRecords(Spool& spool) : spool_(spool), writer_(spool.new_content()) {}
  StagedRecords(const StagedRecords&) = delete;
  StagedRecords& operator=(const StagedRecords&) = delete;
  ~StagedRecords() { writer_.discard(); }

  Result<> add(Bytes record);
  Result<> replay(const RecordSink& sink);

  std::uint64_t count() const { return count_; }
  std::uint64_t bytes() const { return bytes_; }
  std::uint32_t longest() const { return longest_; }

 private:
  Spool& spool_;
  ContentWriter writer_;
  std::uint64_t count_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint32_t longest_ = 0;
};

}  // namespace vse::daemon
