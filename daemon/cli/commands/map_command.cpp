#include <boost/json.hpp>

#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

std::string listing_of(const boost::json::value& map, bool in_full) {
  std::string text;
  for (const auto& line : array_in(map, "lines")) {
    if (in_full || text.empty()) text += printable(line.as_string()) + '\n';
  }
  return text;
}

Result<> ask_about_maps(Client& client, Invocation& invocation) {
  const std::vector<std::string>& operands = invocation.operands;
  const bool stores = operands.size() == 2;
  const bool deletes = invocation.has("delete");
  if (deletes && operands.size() != 1) return jcl::invalid("--delete takes just the FILE-ID");
  if (invocation.has("type") && !stores) return jcl::invalid("--type goes with a COPYBOOK");
  Request request{stores ? "PUT" : deletes ? "DELETE" : "GET", {"v1", "maps"}};
  if (!operands.empty()) request.path.push_back(operands[0]);
  if (stores) request.body = TRY(open_input(invocation.terminal, operands[1])).source;
  pass_options(invocation, {"name", "catalog", "type"}, request);
  const boost::json::value answer = TRY(client.call_for_json(request));
  if (const std::string notice = text_in(answer, "notice"); !notice.empty())
    invocation.terminal.note(fmt::format("vse: {}\n", printable(notice)));
  if (invocation.has("json")) return print_json(invocation.terminal, answer);
  std::string text = listing_of(answer, true);
  for (const auto& map : array_in(answer, "")) text += listing_of(map, !operands.empty());
  if (deletes) text = printable(fmt::format("map {} deleted", text_in(answer, "name"))) + '\n';
  return invocation.terminal.print(text.empty() ? "no file has a record map\n" : text);
}

Result<ExitStatus> run_map(Invocation& invocation) {
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       TRY(ask_about_maps(client, invocation));
                       return ExitStatus::good;
                     });
}

}  // namespace

std::vector<Command> map_commands() {
  return {{"map",
           "[FILE-ID] [COPYBOOK]",
           "Store a COBOL copybook as a file's record map, show the map, or list all maps",
           {system_option,
            record_type_option,
            {"name", "NAME", "the map's name, if the file has several (default: DEFAULT)"},
            {"catalog", "NAME", "the map is only for the cluster in this catalog"},
            {"delete", "", "delete the map"},
            json_option},
           {"vse map BANK.ACCOUNTS account.cpy",
            "vse map SHOP.ITEMS item.cpy --type CUSTOMER:KIND=C --type PRODUCT:KIND=P",
            "vse map BANK.ACCOUNTS"},
           run_map}};
}

}  // namespace vse::daemon
