#pragma once

#include "access/vsam/exit/following_exit.h"
#include "base/code_page.h"

namespace vse::redirect {

// | TOD (8) | job (8) | phase (8) | origin (8) | partition (2) | I, U or D (1) | flags (1) |
// | record length (2) | with flag X'01', the record number or RBA (4) | the record |
struct Delta {
  static constexpr std::uint32_t header_bytes = 38;
  static constexpr std::uint32_t number_bytes = 4;
  static constexpr std::uint32_t record_bytes_max = 65'535;

  std::uint64_t tod = 0;
  std::string job;
  std::string phase;
  std::string origin;
  std::string partition;
  vsam::Operation operation = vsam::Operation::insert;
  std::optional<std::uint32_t> number;
  // After the change; for an erase, before it.
  Bytes record;

  Moment time() const;
  void encode(const CodePage& code_page, ByteVector& into) const;
  static std::optional<Delta> decode(Bytes bytes, const CodePage& code_page);
};

enum class CaptureMode {
  journal,     // an ESDS with every change
  cumulative,  // a KSDS with the last change to each record
};

// The definition of a new delta cluster for `source`.
vsam::Cluster delta_definition(const vsam::Cluster& source, const std::string& name,
                               CaptureMode mode);
// Checks that an existing delta cluster is compatible with `wanted`.
Result<> check_delta(const vsam::Cluster& delta, const vsam::Cluster& wanted);

}  // namespace vse::redirect
