#pragma once

#include "daemon/system/request/request.h"
#include "daemon/system/system.h"

namespace vse::daemon {

constexpr std::string_view plain_text = "text/plain; charset=utf-8";

// Answers a request of the API, which docs/http-api.md describes. Any thread may call.
Result<> handle_request(System& system, Request& request, Response& response);
// The same, but instead of waiting it leaves a continuation in the response.
Result<> start_request(System& system, Request& request, Response& response);
// Refuses an unknown path, method or parameter, and does nothing else.
Result<> check_request(Request& request, Response& response);

// Whether it stores or deletes a file, a record map or a phase.
bool stores_data(const Request& request);

// The routes' handlers. `name` is the part of the path that varies, if there is one.
struct Call {
  System& system;
  Request& request;
  Response& response;
  std::string name;

  Result<> answer(const boost::json::value& value) const;
  // Calls `finish` once `is_ready` gives true or the request's `wait` seconds have passed.
  // `watch` must call request.wake whenever `is_ready` may have changed.
  Result<> wait_then(Watch watch, std::function<bool()> is_ready,
                     std::function<Result<>(Call&)> finish) const;
  // HEAD is answered by GET's handler, which must then change nothing and follow nothing.
  bool is_head() const { return request.method == "HEAD"; }
};

Result<> submit_jobs(Call& call);
Result<> list_jobs(Call& call);
Result<> show_job(Call& call);
Result<> delete_job(Call& call);
Result<> send_listing(Call& call);
Result<> send_punch(Call& call);
Result<> send_log(Call& call);
Result<> list_events(Call& call);

Result<> put_file(Call& call);
Result<> get_file(Call& call);
Result<> list_maps(Call& call);
Result<> put_map(Call& call);
Result<> delete_map(Call& call);
Result<> put_members(Call& call);
Result<> list_members(Call& call);
Result<> list_entries(Call& call);
Result<> show_entry(Call& call);

Result<> list_redirected(Call& call);
Result<> verify_redirected(Call& call);
Result<> send_deltas(Call& call);
Result<> apply_deltas(Call& call);

// Compiles COBOL, or takes a shared object, and catalogs the phase.
Result<> put_phase(Call& call);

}  // namespace vse::daemon
