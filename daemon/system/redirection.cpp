#include "daemon/system/redirection.h"

#include "access/redirect/exits/verification.h"
#include "base/paths.h"

namespace vse::daemon {
namespace {

using Handler = conf::RedirectRule::Handler;

redirect::Handling handling_of(const conf::RedirectRule& given) {
  if (given.handler == Handler::none) return redirect::Handling::none;
  if (given.handler == Handler::capture) return redirect::Handling::capture;
  return given.owner == conf::RedirectRule::Owner::vsam ? redirect::Handling::mirror
                                                        : redirect::Handling::owner;
}

redirect::Target target_of(const conf::RedirectRule& given, const std::string& folder) {
  const auto in_folder = [&](const std::string& path) {
    return path.empty() ? path : path_within(folder, path);
  };
  const bool is_sqlite = given.handler != Handler::postgresql;
  return {is_sqlite ? redirect::Engine::sqlite : redirect::Engine::postgresql,
          is_sqlite ? in_folder(given.database.empty() ? "redirect.db" : given.database)
                    : given.database,
          given.password_env, in_folder(given.password_file),
          std::chrono::seconds(given.timeout_seconds)};
}

}  // namespace

Result<std::vector<redirect::Rule>> redirect_rules(const conf::Configuration& configuration,
                                                   const std::string& folder) {
  std::vector<redirect::Rule> rules;
  for (const conf::RedirectRule& given : configuration.redirect) {
    redirect::Rule& rule = rules.emplace_back(redirect::Rule{
        given.catalog,
        given.cluster,
        handling_of(given),
        given.map,
        target_of(given, folder),
        given.table,
        given.ignore_error,
        given.put_requests_only,
        given.is_cumulative ? redirect::CaptureMode::cumulative : redirect::CaptureMode::journal,
        given.delta,
        given.origin,
        {{}, given.changed, given.where, given.ignore_jobs}});
    for (const char letter : given.operations)
      rule.filter.operations.push_back(vsam::Operation{letter});
    if (const auto checked = check_target(rule.target); !checked)
      return fail(Fault::bad_request, "{}/vse.yaml line {}: {}", folder, given.line,
                  checked.error().detail);
  }
  return rules;
}

// Connects to each database first, so that an unreachable one does not flood the console.
bool deliver_all(redirect::Redirector& redirector, access::Task& task) {
  const auto all = redirector.list(task);
  const auto reach = [&](const redirect::Rule& rule) {
    return redirect::Database::connect(rule.target, [&] { return task.cancelled.load(); });
  };
  std::map<const redirect::Rule*, bool> is_there;
  for (const redirect::Redirected& one : all ? *all : std::vector<redirect::Redirected>{}) {
    if (task.cancelled || !redirector.is_behind(one)) continue;
    if (!is_there.contains(one.rule)) is_there[one.rule] = bool(reach(*one.rule));
    if (!is_there[one.rule]) continue;
    const Result<> delivered = redirect::deliver(redirector, task, one);
    if (task.cancelled) continue;
    if (!delivered) task.console.tell(delivered.error().detail);
    is_there[one.rule] = bool(reach(*one.rule));
  }
  return std::ranges::all_of(is_there, [](const auto& tried) { return tried.second; });
}

}  // namespace vse::daemon
