#include "base/result.h"

#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace vse {

Error make_error(Fault fault, fmt::string_view format, fmt::format_args args) {
  return {fault, fmt::vformat(format, args)};
}

Error system_failure(std::string_view action, int code) {
  return fail(Fault::host_io, "{}: {}", action, std::generic_category().message(code));
}

Error* clone_error(const Error& error) { return new Error(error); }

void delete_error(Error* error) noexcept { delete error; }

void abort_for_missing_value(const Error& error) {
  std::fprintf(stderr, "a failure was taken for a value: %s\n", error.detail.c_str());
  std::abort();
}

}  // namespace vse
