#include "base/result.h"

#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "base/memory_reserve.h"

namespace vse {

Error make_error(Fault fault, fmt::string_view format, fmt::format_args args) {
  return {fault, fmt::vformat(format, args)};
}

Error system_failure(std::string_view action, int code) {
  return fail(Fault::host_io, "{}: {}", action, std::generic_category().message(code));
}

// Moving a Result calls this, and must not throw.
Error* clone_error(const Error& error) {
  const MemoryShield shield;
  return new Error(error);
}

void delete_error(Error* error) noexcept { delete error; }

void abort_for_missing_value(const Error& error) {
  std::fprintf(stderr, "a failure was taken for a value: %s\n", error.detail.c_str());
  std::abort();
}

}  // namespace vse
