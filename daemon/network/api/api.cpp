#include "daemon/network/api/api.h"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <condition_variable>
#include <mutex>
#include <set>

#include "base/text.h"
#include "daemon/system/operator_commands.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

constexpr std::uint64_t wait_seconds_max = 1'000'000'000;

json::value tape_to_json(System& system, channel::Cuu drive) {
  json::object object;
  object["drive"] = to_string(drive);
  const auto tape = system.tapes().mounted(drive);
  object["file"] = tape ? json::value(printable(tape->name)) : nullptr;
  object["volser"] = system.tapes().volser(drive);
  object["read_only"] = tape && tape->read_only;
  return object;
}

Result<> show_system(Call& call) {
  json::object object;
  object["version"] = VSED_VERSION;
  object["folder"] = printable(call.system.folder());
  object["code_page"] = call.system.code_page().number();
  json::array& partitions = object["partitions"].emplace_array();
  for (const PartitionState& state : call.system.spool().partitions()) {
    json::object& partition = partitions.emplace_back(nullptr).emplace_object();
    partition["name"] = state.name;
    partition["classes"] = state.classes;
    partition["started"] = state.started;
    partition["job"] = state.job != 0 ? json::value(state.job) : nullptr;
  }
  json::array& tapes = object["tapes"].emplace_array();
  for (const conf::Address address : call.system.configuration().tapes) {
    tapes.push_back(tape_to_json(call.system, channel::Cuu{address}));
  }
  return call.answer(object);
}

// A job that waits at an empty drive may be given a tape. One that has a tape keeps it.
Result<channel::Cuu> drive_to_handle(Call& call) {
  const auto drive = channel::parse_cuu(call.name);
  if (!drive) return jcl::invalid("'{}' is not a device address such as 181", call.name);
  const std::string owner = call.system.shared().devices.owner(*drive);
  const auto partitions = call.system.spool().partitions();
  const auto user = std::ranges::find(partitions, owner, &PartitionState::name);
  if (user != partitions.end() && user->job != 0 && call.system.tapes().mounted(*drive) &&
      !call.system.console().awaits_reply(owner)) {
    call.response.status = 409;
    return jcl::invalid("drive {} is in use by the job in {}; use another drive, or wait",
                        call.name, owner);
  }
  return *drive;
}

Result<> mount_tape(Call& call) {
  const channel::Cuu drive = TRY(drive_to_handle(call));
  const Request& request = call.request;
  const std::string file = request.value("file").value_or("");
  if (!file.starts_with('/')) return jcl::invalid("file= must be a path that starts with /");
  TRY(check_same_file(request, file));
  const std::string mode = request.value("mode").value_or("write");
  if (!jcl::is_one_of(mode, {"read", "write", "scratch"})) {
    return jcl::invalid("mode= is read, write or scratch, not '{}'", mode);
  }
  const auto access = mode == "read"    ? jcl::TapeAccess::read
                      : mode == "write" ? jcl::TapeAccess::write
                                        : jcl::TapeAccess::scratch;
  const auto duration = request.flag("stack")       ? TapeDrives::MountDuration::stacked
                        : request.flag("temporary") ? TapeDrives::MountDuration::temporary
                                                    : TapeDrives::MountDuration::remembered;
  TRY(call.system.tapes().mount_file(drive, file, access, duration));
  return call.answer(tape_to_json(call.system, drive));
}

Result<> unload_tape(Call& call) {
  const channel::Cuu drive = TRY(drive_to_handle(call));
  TapeDrives& tapes = call.system.tapes();
  TRY(call.request.flag("temporary") ? tapes.restore(drive) : tapes.unload(drive));
  return call.answer(tape_to_json(call.system, drive));
}

Result<> give_command(Call& call) {
  const std::string text = TRY(read_until_past(call.request.body, 1 << 16));
  json::object object;
  json::array& lines = object["lines"].emplace_array();
  for (const std::string& line : TRY(run_operator_command(call.system, text)))
    lines.emplace_back(line);
  return call.answer(object);
}

json::array lines_to_json(const std::vector<ConsoleLine>& lines) {
  json::array array;
  for (const ConsoleLine& line : lines) {
    json::object& object = array.emplace_back(nullptr).emplace_object();
    object["id"] = line.id;
    object["time"] = jcl::iso_text(line.time);
    object["text"] = line.text;
    object["awaits_reply"] = line.awaits_reply;
  }
  return array;
}

Result<> show_console(Call& call) {
  Console& console = call.system.console();
  const std::uint64_t after = TRY(call.request.number("after", 0, UINT64_MAX));
  const std::uint64_t last = TRY(call.request.number("last", 0, SIZE_MAX));
  const auto has_lines = [&console, after, last] {
    const std::vector<ConsoleLine> newest = console.last_lines(1);
    return (!newest.empty() && (last > 0 || newest[0].id > after)) || console.is_closed();
  };
  const bool waits = call.request.value("wait").value_or("0") != "0";
  return call.wait_then(console.watch(call.request.wake), has_lines, [=, &console](Call& ready) {
    const bool gives_last = last > 0 || (ready.request.value("last") && !waits);
    json::object object;
    object["lines"] =
        lines_to_json(gives_last ? console.last_lines(last) : console.lines_after(after));
    object["open_replies"] = lines_to_json(console.open_replies());
    return ready.answer(object);
  });
}

struct Route {
  std::string_view method;
  std::string_view path;  // * is the call's name
  std::string_view parameters;
  Result<> (*run)(Call&);
};

constexpr std::array routes{
    Route{"GET", "v1/system", "", show_system},
    Route{"POST", "v1/jobs", "source run unattended clock trace reply", submit_jobs},
    Route{"GET", "v1/jobs", "", list_jobs},
    Route{"GET", "v1/jobs/*", "wait", show_job},
    Route{"DELETE", "v1/jobs/*", "", delete_job},
    Route{"GET", "v1/jobs/*/listing", "wait", send_listing},
    Route{"GET", "v1/jobs/*/punch", "wait raw", send_punch},
    Route{"GET", "v1/jobs/*/log", "follow", send_log},
    Route{"GET", "v1/events", "after wait", list_events},
    Route{"GET", "v1/console", "after last wait", show_console},
    Route{"POST", "v1/commands", "", give_command},
    Route{"PUT", "v1/tapes/*", "file identity mode temporary stack", mount_tape},
    Route{"DELETE", "v1/tapes/*", "temporary", unload_tape},
    Route{"PUT", "v1/files/*",
          "as catalog volume member password record-size block-size extent replace data map "
          "copybook-bytes type raw",
          put_file},
    Route{"GET", "v1/files/*",
          "as catalog volume member password record-size map copybook-bytes type raw view",
          get_file},
    Route{"GET", "v1/maps", "name catalog", list_maps},
    Route{"GET", "v1/maps/*", "name catalog", list_maps},
    Route{"PUT", "v1/maps/*", "name catalog type", put_map},
    Route{"DELETE", "v1/maps/*", "name catalog", delete_map},
    Route{"POST", "v1/phases/*", "language name search options", put_phase},
    Route{"GET", "v1/sublibraries/*", "", list_members},
    Route{"PUT", "v1/sublibraries/*", "as record-size replace data map copybook-bytes type raw",
          put_members},
    Route{"GET", "v1/entries", "name catalog password", list_entries},
    Route{"GET", "v1/entries/*", "catalog password", show_entry},
    Route{"GET", "v1/redirected", "catalog", list_redirected},
    Route{"POST", "v1/redirected/*/verify", "catalog password with with-catalog repair",
          verify_redirected},
    Route{"GET", "v1/deltas/*", "catalog password after follow", send_deltas},
    Route{"POST", "v1/deltas/*/apply",
          "catalog password database identity table password-file follow", apply_deltas},
};

// The call's name, if the path is the route's.
std::optional<std::string> match_route(const Route& route, const std::vector<std::string>& path) {
  const auto pattern = split(route.path, '/');
  if (pattern.size() != path.size()) return std::nullopt;
  std::string name;
  for (std::size_t index = 0; index < path.size(); ++index) {
    if (pattern[index] == "*") name = path[index];
    if (pattern[index] != "*" && pattern[index] != path[index]) return std::nullopt;
  }
  return name;
}

Result<> check_query(const Route& route, const Request& request) {
  const auto known = split(route.parameters, ' ');
  for (const auto& [name, value] : request.query) {
    if (name.empty() || std::ranges::count(known, name) == 0)
      return jcl::invalid("there is no parameter '{}' here{}", name,
                          jcl::did_you_mean(name, known));
    const bool is_switch =
        jcl::is_one_of(name, {"run", "unattended", "trace", "raw", "follow", "temporary", "stack",
                              "replace", "data", "member", "repair"});
    if (is_switch && !jcl::is_one_of(value, {"", "1", "true", "0", "false"}))
      return jcl::invalid("{}= takes 1, true, 0 or false, not '{}'", name, value);
  }
  return {};
}

// As in "GET, HEAD, OPTIONS". Empty if no route has the path. OPTIONS * asks about all routes.
std::string allowed_methods(const Request& request) {
  const bool means_all =
      request.method == "OPTIONS" && request.path == std::vector<std::string>{"*"};
  std::set<std::string_view> methods;
  for (const Route& route : routes) {
    if (means_all || match_route(route, request.path)) methods.insert(route.method);
  }
  if (methods.contains("GET")) methods.insert("HEAD");
  std::string text;
  for (const std::string_view method : methods) text += fmt::format("{}, ", method);
  return text.empty() ? text : text + "OPTIONS";
}

// Null for OPTIONS, which needs no handler.
Result<const Route*> find_route(const Request& request, Response& response) {
  const std::string method = request.method == "HEAD" ? "GET" : request.method;
  for (const Route& route : routes) {
    if (route.method != method || !match_route(route, request.path)) continue;
    TRY(check_query(route, request));
    return &route;
  }
  response.allow = allowed_methods(request);
  if (response.allow.empty()) {
    response.status = 404;
    std::string all;
    for (const Route& route : routes) all += fmt::format(", {} /{}", route.method, route.path);
    return jcl::invalid("there is no such path; the routes are{}", all.substr(1));
  }
  response.status = method == "OPTIONS" ? 204 : 405;
  if (method == "OPTIONS") return nullptr;
  return jcl::invalid("this path takes {}, not {}", response.allow, request.method);
}

// Lets a thread sleep until Request::wake is called.
class WakeSignal {
 public:
  void wake() {
    const std::lock_guard lock(mutex_);
    is_woken_ = true;
    woken_.notify_one();
  }
  void wait_until(Deadline deadline) {
    std::unique_lock lock(mutex_);
    woken_.wait_until(lock, deadline, [&] { return is_woken_; });
    is_woken_ = false;
  }

 private:
  std::mutex mutex_;
  std::condition_variable woken_;
  bool is_woken_ = false;
};

}  // namespace

Result<> Call::answer(const json::value& value) const {
  return response.write(serialize(value) + '\n');
}

Result<> Call::wait_then(Watch watch, std::function<bool()> is_ready,
                         std::function<Result<>(Call&)> finish) const {
  const bool without_end = request.value("wait") == "";
  const auto seconds =
      without_end ? wait_seconds_max : TRY(request.number("wait", 0, wait_seconds_max));
  const Deadline deadline = Deadline::clock::now() + std::chrono::seconds(seconds);
  response.continuation = [call = *this, deadline, kept = std::move(watch),
                           ready = std::move(is_ready),
                           last = std::move(finish)]() mutable -> Result<std::optional<Deadline>> {
    if (Deadline::clock::now() < deadline && !ready()) return deadline;
    kept = nullptr;
    TRY(last(call));
    return std::nullopt;
  };
  return {};
}

bool stores_data(const Request& request) {
  return jcl::is_one_of(request.method, {"PUT", "POST", "DELETE"}) && request.path.size() > 1 &&
         jcl::is_one_of(request.path[1], {"files", "maps", "phases", "sublibraries"});
}

Result<> check_request(Request& request, Response& response) {
  TRY(find_route(request, response));
  return {};
}

Result<> start_request(System& system, Request& request, Response& response) {
  if (!request.body) request.body = source_of("");
  const Route* route = TRY(find_route(request, response));
  if (route == nullptr) return {};
  Call call{system, request, response, match_route(*route, request.path).value_or("")};
  if (system.observer() == nullptr || !stores_data(request)) return route->run(call);
  return system.observer()->serve(request, [&] { return route->run(call); });
}

Result<> handle_request(System& system, Request& request, Response& response) {
  const auto signal = std::make_shared<WakeSignal>();
  request.wake = [signal] { signal->wake(); };
  TRY(start_request(system, request, response));
  const auto continuation = std::exchange(response.continuation, nullptr);
  if (!continuation) return {};
  while (const std::optional<Deadline> until = TRY(continuation())) signal->wait_until(*until);
  return {};
}

}  // namespace vse::daemon
