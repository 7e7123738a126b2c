#pragma once

#include <fmt/core.h>

#include <cassert>
#include <cerrno>
#include <cstdint>
#include <new>
#include <optional>
#include <string>
#include <typeinfo>
#include <utility>
#include <variant>

namespace vse {

enum class Fault {
  host_io,      // Linux refused: a full disk, a missing file
  damaged,      // stored data is not what its format allows
  unsupported,  // valid on a real VSE, refused here by name
  bad_request,  // the deck, command or call is wrong
  cancelled,    // the operator or a shutdown ended the work
};

// A value of any enumeration, together with its type. Each layer has its own, such as
// vsam::OpenCode, and equal numbers of two types are different conditions.
class ErrorCondition {
 public:
  ErrorCondition() = default;
  template <class Enum>
  requires std::is_enum_v<Enum> ErrorCondition(Enum value)
      : type_(&typeid(Enum)), value_(static_cast<std::uint32_t>(value)) {}

  // Nothing if the condition is of another type.
  template <class Enum>
  std::optional<Enum> as() const {
    if (type_ == nullptr || *type_ != typeid(Enum)) return std::nullopt;
    return static_cast<Enum>(value_);
  }
  template <class Enum>
  bool is(Enum value) const {
    return as<Enum>() == value;
  }

 private:
  const std::type_info* type_ = nullptr;
  std::uint32_t value_ = 0;
};

struct Error {
  Fault fault;
  // For the user: it names the cause and, if there is one, the remedy. No outcome depends on it.
  std::string detail;
  // For code that must tell one failure from another. Most errors have none.
  ErrorCondition condition = {};
};

// Out of line, as is all that only a failure needs: there is one at nearly every call.
[[gnu::cold]] Error make_error(Fault fault, fmt::string_view format, fmt::format_args args);
[[gnu::cold, gnu::returns_nonnull]] Error* clone_error(const Error& error);
[[gnu::cold]] void delete_error(Error* error) noexcept;
[[noreturn]] void abort_for_missing_value(const Error& error);

template <class... Args>
Error fail(Fault fault, fmt::format_string<Args...> format, Args&&... args) {
  return make_error(fault, format, fmt::make_format_args(args...));
}

template <class... Args>
Error fail(Fault fault, ErrorCondition condition, fmt::format_string<Args...> format,
           Args&&... args) {
  Error error = make_error(fault, format, fmt::make_format_args(args...));
  error.condition = condition;
  return error;
}

// "`action`: " and the text of an errno value.
[[gnu::cold]] Error system_failure(std::string_view action, int code = errno);

// A value, or why there is none. What a program may test for, such as a unit status or a
// feedback code, is a value; our own bugs are assertions.
//
// It is no std::variant because hundreds of kinds of those take a large part of the build's time.
template <class T = std::monostate>
class [[nodiscard]] Result {
 public:
  Result() requires std::same_as<T, std::monostate> : value_() {}
  template <class U = T>
  requires std::convertible_to<U, T> Result(U&& value)  // NOLINT(*-forwarding-reference-overload)
      : value_(std::forward<U>(value)) {}
  Result(const Error& error) : error_(clone_error(error)) {}
  Result(const Result& other) {
    if (other) ::new (&value_) T(other.value_);
    if (!other) error_ = clone_error(*other.error_);
  }
  Result(Result&& other) noexcept {
    if (other) ::new (&value_) T(std::move(other.value_));
    if (!other) error_ = clone_error(*other.error_);
  }
  Result& operator=(Result other) noexcept {
    this->~Result();
    ::new (this) Result(std::move(other));
    return *this;
  }
  ~Result() { error_ == nullptr ? value_.~T() : delete_error(error_); }

  explicit operator bool() const { return error_ == nullptr; }
  T& operator*() & { return *operator->(); }
  T&& operator*() && { return static_cast<T&&>(*operator->()); }
  const T& operator*() const& { return *operator->(); }
  T* operator->() {
    if (error_ != nullptr) abort_for_missing_value(*error_);
    return &value_;
  }
  const T* operator->() const { return const_cast<Result*>(this)->operator->(); }
  const Error& error() const {
    assert(error_ != nullptr);
    return *error_;
  }

 private:
  union {
    T value_;
  };
  Error* error_ = nullptr;
};

}  // namespace vse

// Yields the value of a Result, or returns its Error from the enclosing function.
// Never use it inside a braced initializer: on that return, GCC does not destroy the members that
// are already built. .ci/check-try refuses such a use.
#define TRY(...) VSE_TRY_AS(VSE_JOIN(tried_, __COUNTER__), __VA_ARGS__)
#define VSE_JOIN(left, right) VSE_PASTE(left, right)
#define VSE_PASTE(left, right) left##right
// NOLINTBEGIN(bugprone-macro-parentheses)
#define VSE_TRY_AS(name, ...)                              \
  ({                                                       \
    auto name = (__VA_ARGS__);                             \
    if (__builtin_expect(!name, 0)) return (name).error(); \
    *std::move(name);                                      \
  })
// NOLINTEND(bugprone-macro-parentheses)
