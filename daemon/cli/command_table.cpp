#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/images/image_commands.h"
#include "daemon/cli/options/command_line.h"
#include "daemon/cli/replay/site_commands.h"

namespace vse::daemon {

std::vector<Command> vse_commands() {
  using Family = std::vector<Command> (*)();
  const std::vector<Family> families{
      job_commands,      check_commands,  replay_commands,  system_commands,  salvage_commands,
      record_commands,   map_commands,    compile_commands, console_commands, catalog_commands,
      redirect_commands, volume_commands, tape_commands,    excp_commands,    manual_commands};
  std::vector<Command> all;
  for (const Family family : families) {
    for (Command& command : family()) all.push_back(std::move(command));
  }
  return all;
}

}  // namespace vse::daemon
