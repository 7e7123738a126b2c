#include <boost/json/value.hpp>
#include <filesystem>

#include "access/redirect/sql/database.h"
#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"

namespace vse::daemon {
namespace {

using Json = boost::json::value;

std::string redirect_table(const Json& clusters) {
  std::string text;
  for (const Json& one : array_in(clusters, "")) {
    text += fmt::format("{:44} {:10} {:10} {}{}{}\n", text_in(one, "cluster"),
                        text_in(one, "owner"), text_in(one, "handler"), text_in(one, "table"),
                        text_in(one, "delta"), is_true_in(one, "behind") ? " (behind)" : "");
  }
  if (text.empty()) return "No rule in vse.yaml covers a cluster.\n";
  return fmt::format("{:44} {:10} {:10} TABLE OR DELTA\n{}", "CLUSTER", "OWNER", "HANDLER", text);
}

Result<ExitStatus> show_redirected(Invocation& invocation) {
  Request request{"GET", {"v1", "redirected"}};
  pass_options(invocation, {"catalog"}, request);
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       const Json answer = TRY(client.call_for_json(request));
                       TRY(print_answer(invocation, answer, redirect_table(answer)));
                       return ExitStatus::good;
                     });
}

std::string verdict_text(const Json& verdict) {
  const std::uint64_t count = number_in(verdict, "difference_count");
  const boost::json::array differences = array_in(verdict, "differences");
  std::string text = fmt::format(
      "{} and table {}: {} records, {} {}{}\n", text_in(verdict, "cluster"),
      text_in(verdict, "table"), number_in(verdict, "records"), count,
      is_true_in(verdict, "compared") ? "different" : "unreadable (the table is the only copy)",
      is_true_in(verdict, "repaired") ? ", now repaired" : "");
  for (const Json& difference : differences)
    text += "  " + printable(text_in(difference, "")) + '\n';
  if (count > differences.size())
    text += fmt::format("  and {} more\n", count - differences.size());
  return text;
}

Result<std::vector<Request>> verify_requests(Invocation& invocation, Client& client) {
  std::vector<Request> requests;
  for (const std::string& name : invocation.operands)
    requests.push_back({"POST", {"v1", "redirected", name, "verify"}});
  if (requests.empty()) {
    Request listing{"GET", {"v1", "redirected"}};
    pass_options(invocation, {"catalog"}, listing);
    for (const Json& one : array_in(TRY(client.call_for_json(listing)), "")) {
      if (text_in(one, "table").empty()) continue;
      requests.push_back({"POST",
                          {"v1", "redirected", text_in(one, "cluster"), "verify"},
                          {{"catalog", text_in(one, "catalog")}}});
    }
  }
  if (requests.empty())
    return fail(Fault::bad_request, "no rule in vse.yaml gives a cluster a table");
  for (Request& request : requests)
    pass_options(invocation, {"catalog", "with", "with-catalog", "password", "repair"}, request);
  return requests;
}

Result<ExitStatus> verify_tables(Invocation& invocation) {
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        ExitStatus status = ExitStatus::good;
        boost::json::array verdicts;
        for (const Request& request : TRY(verify_requests(invocation, client))) {
          const Json& verdict = verdicts.emplace_back(TRY(client.call_for_json(request)));
          if (number_in(verdict, "difference_count") > 0 && !is_true_in(verdict, "repaired"))
            status = ExitStatus::found_fault;
          if (!invocation.has("json")) TRY(invocation.terminal.print(verdict_text(verdict)));
        }
        if (invocation.has("json")) TRY(print_json(invocation.terminal, verdicts));
        return status;
      });
}

// The daemon has another working folder.
std::string whole_path(const std::string& path) {
  std::error_code unknown;
  return std::filesystem::absolute(path, unknown);
}

Result<> make_apply_request(Invocation& invocation, const std::string& database, Request& request) {
  const bool is_postgresql = redirect::is_connection_string(database);
  if (is_postgresql) TRY(redirect::check_target({redirect::Engine::postgresql, database}));
  request.method = "POST";
  request.path.emplace_back("apply");
  request.query.emplace("database", is_postgresql ? database : whole_path(database));
  const auto password_file = invocation.value("password-file");
  if (password_file) request.query.emplace("password-file", whole_path(*password_file));
  if (!is_postgresql || password_file)
    request.query.emplace("identity",
                          path_identity(whole_path(is_postgresql ? *password_file : database)));
  pass_options(invocation, {"table"}, request);
  return {};
}

Result<ExitStatus> show_deltas(Invocation& invocation) {
  Request request{"GET", {"v1", "deltas", invocation.operands[0]}};
  pass_options(invocation, {"catalog", "password", "after", "follow"}, request);
  const auto database = invocation.value("apply");
  if (database ? invocation.has("after")
               : invocation.has("table") || invocation.has("password-file"))
    return fail(Fault::bad_request,
                "--table and --password-file go with --apply, and --after does not");
  if (database) TRY(make_apply_request(invocation, *database, request));

  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        if (invocation.has("follow") && !client.has_daemon())
          return fail(Fault::bad_request,
                      "--follow needs a running vsed: without one, nothing can change");
        TRY(client.call(request, standard_output(invocation.terminal)));
        return ExitStatus::good;
      });
}

}  // namespace

std::vector<Command> redirect_commands() {
  const Option catalog{"catalog", "NAME", "look in this catalog only"};
  const Option password{"password", "WORD", "the cluster's password"};
  return {{"redirect list",
           "",
           "List the clusters that have a table, or whose changes are captured",
           {system_option, catalog, json_option},
           {"vse redirect list"},
           show_redirected},
          {"redirect verify",
           "[CLUSTER]",
           "Compare a cluster with its table, or all with theirs\nA table that is "
           "behind is repaired first.",
           {system_option,
            catalog,
            password,
            {"with", "CLUSTER", "compare the table with this other cluster"},
            {"with-catalog", "NAME", "that cluster's catalog, if it is another"},
            {"repair", "", "make the table agree with a cluster that has owner: vsam"},
            json_option},
           {"vse redirect verify", "vse redirect verify BANK.NEW --with BANK.OLD"},
           verify_tables},
          {"delta",
           "CLUSTER",
           "Print a cluster's captured changes as JSON Lines, or apply them to a database",
           {system_option,
            catalog,
            password,
            {"follow", "", "go on as changes come"},
            number_option("after", "N", "leave out the first N of a journal", {}),
            {"apply", "DATABASE", "a SQLite file, or a PostgreSQL connection string"},
            {"table", "NAME", "the table to apply to (default: after the cluster)"},
            {"password-file", "FILE", "has the PostgreSQL password"}},
           {"vse delta BANK.ACCOUNTS --follow", "vse delta BANK.ACCOUNTS --apply bank.db",
            "vse delta BANK.ACCOUNTS --apply postgresql://vse@localhost/bank --follow"},
           show_deltas}};
}

}  // namespace vse::daemon
