#include <atomic>

#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/network/users/credentials.h"
#include "daemon/system/folder_lock.h"
#include "daemon/system/system.h"

namespace vse::daemon {
namespace {

Result<ExitStatus> init_system(Invocation& invocation) {
  const auto named =
      invocation.operands.empty() ? invocation.system_folder() : invocation.operands[0];
  if (!named) return jcl::invalid("name the folder to make the system in");
  const std::string folder = absolute_path(*named);
  TRY(host_files().make_folder(folder));
  const auto lock = TRY(try_to_lock_folder(folder));
  if (!lock) return jcl::invalid("{} holds a system already, and it is in use", folder);
  TRY(TRY(System::create(host_files(), folder, {}))->close());
  TRY(invocation.terminal.print(
      fmt::format("{} is a new system; its settings are in vse.yaml\n", printable(folder))));
  return ExitStatus::good;
}

Result<ExitStatus> mount_file(Invocation& invocation) {
  const bool unloads = invocation.has("unload");
  if (unloads != (invocation.operands.size() == 1))
    return jcl::invalid("give either FILE or --unload");
  if (invocation.has("read-only") && invocation.has("scratch")) {
    return jcl::invalid("choose --read-only or --scratch, not both");
  }
  Request request{unloads ? "DELETE" : "PUT", {"v1", "tapes", upper(invocation.operands[0])}};
  const bool is_new = !unloads && !host_files().exists(invocation.operands[1]);
  if (!unloads) {
    const std::string file = absolute_path(invocation.operands[1]);
    request.query = {{"file", file},
                     {"identity", path_identity(file)},
                     {"mode", invocation.has("read-only") ? "read"
                              : invocation.has("scratch") ? "scratch"
                                                          : "write"}};
  }
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        const auto tape = TRY(client.call_for_json(request));
        const std::string volser = text_in(tape, "volser");
        const std::string what =
            unloads ? "empty"
                    : fmt::format("{} ({}{})", text_in(tape, "file"),
                                  is_new           ? "a new scratch tape"
                                  : volser.empty() ? "no label"
                                                   : "volume " + volser,
                                  is_true_in(tape, "read_only") ? ", read-only" : "");
        TRY(print_answer(invocation, tape, fmt::format("{}: {}\n", text_in(tape, "drive"), what)));
        return ExitStatus::good;
      });
}

Result<ExitStatus> write_credential(Invocation& invocation) {
  Terminal& terminal = invocation.terminal;
  const std::string name =
      TRY(jcl::name_up_to(upper(invocation.operands[0]), 8, "the user's name"));
  if (!invocation.has("password")) {
    const std::string token = TRY(new_token());
    terminal.note(fmt::format("The token of {}, which is not kept anywhere: {}\n", name, token));
    TRY(terminal.print(
        fmt::format("  - {{name: {}, token_sha256: {}}}\n", name, hash_token(token))));
    return ExitStatus::good;
  }
  std::string typed;
  for (std::string piece; typed.find('\n') == std::string::npos && typed.size() < 4096 &&
                          !(piece = TRY(terminal.read())).empty();) {
    typed += piece;
  }
  const std::string password(trim(split(typed, '\n')[0]));
  if (password.size() < 8 || password.size() > 64) {
    return jcl::invalid("standard input must give a password of 8 to 64 characters");
  }
  TRY(terminal.print(
      fmt::format("  - {{name: {}, password_hash: '{}'}}\n", name, TRY(hash_password(password)))));
  return ExitStatus::good;
}

}  // namespace

std::vector<Command> system_commands() {
  return {
      {"init",
       "[DIR]",
       "Create a system in a new or empty folder",
       {system_option},
       {"vse init ~/vse"},
       init_system},
      {"mount",
       "CUU [FILE]",
       "Mount a tape image on a drive\nIt stays mounted through restarts. A missing file is a new "
       "scratch tape.",
       {system_option,
        {"read-only", "", "protect the tape"},
        {"scratch", "", "empty the tape"},
        {"unload", "", "take the tape off the drive"},
        json_option},
       {"vse mount 181 daily.aws --read-only", "vse mount 181 --unload"},
       mount_file},
      {"credential",
       "NAME",
       "Write a line for the users in vse.yaml\nIt makes a random token, or hashes a password.",
       {{"password", "", "hash the password on standard input"}},
       {"vse credential CI", "vse credential ANNA --password < secret.txt"},
       write_credential},
  };
}

}  // namespace vse::daemon
