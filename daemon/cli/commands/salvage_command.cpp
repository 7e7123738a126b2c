#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/system/folder_lock.h"
#include "daemon/system/salvage.h"
#include "daemon/system/system.h"

namespace vse::daemon {
namespace {

Result<ExitStatus> salvage(Invocation& invocation) {
  const auto named = invocation.system_folder();
  if (!named) return jcl::invalid("name the system with --system");
  const std::string folder = absolute_path(*named);
  const auto lock = TRY(try_to_lock_folder(folder));
  if (!lock) return jcl::invalid("{} is in use; stop the daemon first", folder);
  const bool accepts_loss = invocation.has("accept-loss");
  const std::vector<std::string> lines = TRY(salvage_system(host_files(), folder, accepts_loss));
  for (const std::string& line : lines) TRY(invocation.terminal.print(printable(line) + '\n'));
  if (lines.empty())
    TRY(invocation.terminal.print("The journal and the spool's queues are sound\n"));
  return lines.empty() || accepts_loss ? ExitStatus::good : ExitStatus::found_fault;
}

}  // namespace

std::vector<Command> salvage_commands() {
  return {
      {"salvage",
       "",
       "Make a system with a damaged journal or spool start again\n"
       "It drops the damaged part, so the work of some jobs may be lost. Without --accept-loss, "
       "it only says what it would drop.",
       {system_option,
        {"accept-loss", "", "make the change, and keep a copy of each damaged file"}},
       {"vse salvage --system ~/vse", "vse salvage --system ~/vse --accept-loss"},
       salvage}};
}

}  // namespace vse::daemon
