#pragma once

#include <map>

#include "programs/native/process/program_link.h"

namespace vse::native {

// A program's open files or RPLs, by handles that are never zero and never reused.
template <class T>
class Handles {
 public:
  static constexpr std::size_t count_max = 1000;

  // Call before opening what is to be added.
  Result<> check_room() const {
    if (held_.size() < count_max) return {};
    return fail(Fault::bad_request, "the program has {} files or RPLs open", count_max);
  }
  std::uint32_t add(T value) { return add(std::move(value), ++last_); }
  // For tables that share one sequence of handles.
  std::uint32_t add(T value, std::uint32_t handle) {
    return held_.emplace(handle, std::move(value)).first->first;
  }
  Result<T*> find(std::uint32_t handle) {
    const auto found = held_.find(handle);
    if (found == held_.end())
      return Error{Fault::bad_request, "it used a file or RPL that is not open"};
    return &found->second;
  }
  std::map<std::uint32_t, T>& all() { return held_; }

 private:
  std::map<std::uint32_t, T> held_;
  std::uint32_t last_ = 0;
};

}  // namespace vse::native
