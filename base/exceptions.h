#pragma once

#include <functional>
#include <string_view>
#include <system_error>
#include <thread>

#include "base/result.h"

// Our code throws nothing, but the standard library does, above all when memory runs out. Each
// thread turns an exception into an Error, which ends one job or request.
namespace vse {

// The condition of an Error that was an exception. What the work was changing may be half changed.
enum class Thrown { out_of_memory, other };

// Call it only in a catch block.
[[gnu::cold]] Error error_from_exception();

inline bool was_thrown(const Error& error) { return error.condition.as<Thrown>().has_value(); }

// Calls `work`, which gives a Result or nothing. An exception becomes the Error.
template <class Work>
auto guarded(const Work& work) {
  if constexpr (std::is_void_v<decltype(work())>) {
    return guarded([&] {
      work();
      return Result<>{};
    });
  } else {
    try {
      return work();
    } catch (...) {
      return decltype(work())(error_from_exception());
    }
  }
}

// `purpose` is as in "partition BG", and `refusal` what std::thread or std::async threw.
Error no_thread_for(std::string_view purpose, const std::system_error& refusal);
// `work` must let no exception out.
Result<std::thread> start_thread(std::string_view purpose, std::function<void()> work);

}  // namespace vse
