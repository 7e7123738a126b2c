#pragma once

#include "access/records/record_stream.h"
#include "daemon/system/spool/spool.h"

namespace vse::daemon {

// The records of an upload, kept in the spool's folder until all have arrived. So the whole input
// is checked, and its size is known, before any file is changed.
class StagedRecords {
 public:
  explicit StagedRecords(Spool& spool) : spool_(spool), writer_(spool.new_content()) {}
  StagedRecords(const StagedRecords&) = delete;
  StagedRecords& operator=(const StagedRecords&) = delete;
  ~StagedRecords() { writer_.discard(); }

  Result<> add(Bytes record);
  // Puts them all into `file`, and stops at the first that it refuses.
  Result<> write_to(access::RecordStream& file);

  std::uint64_t count() const { return count_; }
  // How many write_to() has written.
  std::uint64_t written() const { return written_; }
  std::uint64_t bytes() const { return bytes_; }
  std::uint32_t longest() const { return longest_; }

 private:
  Spool& spool_;
  ContentWriter writer_;
  std::uint64_t count_ = 0;
  std::uint64_t written_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint32_t longest_ = 0;
};

}  // namespace vse::daemon
