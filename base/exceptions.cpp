#include "base/exceptions.h"

#include <new>
#include <system_error>

#include "base/log.h"
#include "base/memory_reserve.h"

namespace vse {

Error error_from_exception() {
  const MemoryShield shield;
  Error error{Fault::host_io, "internal error of an unknown kind", Thrown::other};
  try {
    throw;
  } catch (const std::bad_alloc&) {
    error = {Fault::host_io,
             "out of memory: the host gives this process no more; see ulimit -v and ulimit -d",
             Thrown::out_of_memory};
  } catch (const std::system_error& refusal) {
    error.detail = fmt::format("the host refused: {}", refusal.what());
  } catch (const std::exception& fault) {
    error.detail = fmt::format("internal error: {}", fault.what());
  } catch (...) {  // NOLINT(bugprone-empty-catch): `error` says so already
  }
  log_line(LogLevel::error, "{}", error.detail);
  return error;
}

Error no_thread_for(std::string_view purpose, const std::system_error& refusal) {
  return fail(Fault::host_io, "cannot start a thread for {}: {}; see ulimit -u and ulimit -v",
              purpose, refusal.code().message());
}

Result<std::thread> start_thread(std::string_view purpose, std::function<void()> work) {
  try {
    return std::thread(std::move(work));
  } catch (const std::system_error& refusal) {
    return no_thread_for(purpose, refusal);
  }
}

}  // namespace vse
