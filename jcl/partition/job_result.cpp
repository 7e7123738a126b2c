#include "jcl/partition/job_result.h"

#include <fmt/core.h>

namespace vse::jcl {

std::string return_code_text(unsigned max_return_code, bool cancelled) {
  if (cancelled && max_return_code == 0) return "NONE, CANCELED";
  return fmt::format("{:04}{}", max_return_code, cancelled ? ", CANCELED" : "");
}

}  // namespace vse::jcl
