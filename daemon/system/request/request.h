#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/byte_flow.h"
#include "base/result.h"

namespace vse::daemon {

// A call on the API, whether it crosses a socket or not.
struct Request {
  std::string method;
  std::vector<std::string> path;  // {"v1", "jobs", "12"}
  std::multimap<std::string, std::string, std::less<>> query;
  ByteSource body;  // may be empty
  // Has the answer's continuation called again. Any thread may call, and it does not block.
  std::function<void()> wake;
  // False if the client gets nothing until the answer is complete.
  bool can_stream_answer = true;

  std::optional<std::string> value(std::string_view name) const;
  // True for `name`, `name=1` and `name=true`.
  bool flag(std::string_view name) const;
  Result<std::uint64_t> number(std::string_view name, std::uint64_t otherwise,
                               std::uint64_t highest) const;

  // The escaped path and query, such as "/v1/jobs?run=1".
  std::string target() const;
  Result<> set_target(std::string_view target);
};

using Deadline = std::chrono::steady_clock::time_point;

// Where a handler writes its answer. If the handler returns an Error, that becomes the answer, or
// ends one that has begun.
struct Response {
  unsigned status = 0;  // zero: 200, or the status for the Error's Fault
  std::string_view content_type = "application/json";
  ByteSink write;
  std::string allow;  // the methods that the path takes, for OPTIONS and for a 405
  // A handler that has to wait sets this and returns. It is called at once, and then after each
  // Request::wake or at the time that it gave, until it gives nothing.
  std::function<Result<std::optional<Deadline>>()> continuation;
};

using Handler = std::function<Result<>(Request&, Response&)>;

// A client that names a host file sends its path_identity() as the parameter `identity`. An Error
// if this process finds another file at `path`.
Result<> check_same_file(const Request& request, const std::string& path);

}  // namespace vse::daemon
