#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace vse::jcl {

struct StepRecord {
  std::string job;
  std::string program;
  std::optional<unsigned> return_code;  // none after an abend
  std::uint64_t excp_count = 0;
  std::int64_t microseconds = 0;
  bool stood_in = false;
};

// The outcome of one reader queue entry, which may hold several jobs.
struct JobResult {
  unsigned max_return_code = 0;
  bool cancelled = false;
  std::vector<StepRecord> steps;
};

// "0004". For a cancelled job, "0008, CANCELED", or "NONE, CANCELED" in place of a zero that could
// pass for success.
std::string return_code_text(unsigned max_return_code, bool cancelled);

}  // namespace vse::jcl
