#include "daemon/cli/options/command_line.h"

#include "base/exceptions.h"
#include "base/host_limits.h"
#include "base/text.h"

namespace vse::daemon {
namespace {

std::string full_name(std::string_view program, const Command& command) {
  return command.name.empty() ? std::string(program) : fmt::format("{} {}", program, command.name);
}

std::string command_help(const std::string& name, const Command& command) {
  std::string text = fmt::format("usage: {}{}{} [OPTION...]\n{}\n\n{}\nexamples:\n", name,
                                 command.operands.empty() ? "" : " ", command.operands,
                                 command.summary, describe_options(command));
  for (const std::string_view example : command.examples) text += fmt::format("  {}\n", example);
  return text;
}

std::string overview(const std::vector<Command>& commands, std::string_view family) {
  std::string text = "usage: vse COMMAND [OPERAND...] [OPTION...]\n\ncommands:\n";
  for (const Command& command : commands) {
    if (!command.name.starts_with(family)) continue;
    text += fmt::format("  {:<15} {}\n", command.name, split(command.summary, '\n').front());
  }
  return text +
         "\n`vse COMMAND --help` shows a command's options, with examples.\n"
         "Exit status: 0 good; 1 a job failed or a check found something; 2 the request failed.\n";
}

ExitStatus refuse(Terminal& terminal, std::string_view name, std::string_view why) {
  std::string text;
  for (const std::string_view line : split(why, '\n')) text += printable(line) + '\n';
  if (!why.empty()) terminal.note(fmt::format("{}: {}", name, text));
  return ExitStatus::refused;
}

ExitStatus show(Terminal& terminal, std::string_view text) {
  return terminal.print(text) ? ExitStatus::good : ExitStatus::refused;
}

// Lets `vse --system DIR jobs` mean `vse jobs --system DIR`.
Arguments take_leading_system(Arguments& arguments) {
  std::size_t count = 0;
  if (arguments.size() > 2 && arguments[0] == "--system") count = 2;
  if (arguments.size() > 1 && arguments[0].starts_with("--system=")) count = 1;
  Arguments taken(arguments.begin(), arguments.begin() + count);
  arguments.erase(arguments.begin(), arguments.begin() + count);
  return taken;
}

}  // namespace

ExitStatus run_command(std::string_view program, const Command& command, const Arguments& arguments,
                       Terminal& terminal) {
  const std::string name = full_name(program, command);
  Invocation invocation{terminal};
  if (const auto parsed = parse_arguments(command, arguments, invocation); !parsed) {
    return refuse(terminal, name, fmt::format("{}; see `{} --help`", parsed.error().detail, name));
  }
  if (invocation.has("help")) return show(terminal, command_help(name, command));
  const auto status = guarded([&] { return command.run(invocation); });
  return status ? *status : refuse(terminal, name, status.error().detail);
}

ExitStatus run_vse(const Arguments& arguments, Terminal& terminal) {
  const std::vector<Command> commands = vse_commands();
  Arguments words = arguments;
  Arguments rest = take_leading_system(words);
  if (words.size() > 1 && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty()) {
    terminal.note(overview(commands, ""));
    return ExitStatus::refused;
  }
  const auto asks_help = [](std::string_view word) { return word == "--help" || word == "-h"; };
  if (asks_help(words[0]) || words[0] == "help") return show(terminal, overview(commands, ""));
  if (words[0] == "--version") return show(terminal, "vse " VSED_VERSION "\n");

  const std::string family = words[0] + ' ';
  const std::string two_words = words.size() > 1 ? family + words[1] : words[0];
  std::vector<std::string_view> names;
  bool is_family = false;
  for (const Command& command : commands) {
    names.push_back(command.name);
    is_family = is_family || command.name.starts_with(family);
    if (command.name != words[0] && command.name != two_words) continue;
    rest.insert(rest.end(), words.begin() + (command.name == words[0] ? 1 : 2), words.end());
    return run_command("vse", command, rest, terminal);
  }
  if (is_family && words.size() == 1) {
    terminal.note(overview(commands, family));
    return ExitStatus::refused;
  }
  if (is_family && asks_help(words[1])) return show(terminal, overview(commands, family));
  const std::string& typed = is_family ? two_words : words[0];
  const auto nearest = nearest_word(typed, names);
  return refuse(terminal, "vse",
                fmt::format("there is no command '{}'{}; see `vse --help`", typed,
                            nearest ? fmt::format(" (did you mean vse {}?)", *nearest) : ""));
}

int vse_main(const Arguments& arguments) {
  prepare_for_host_limits();
  return static_cast<int>(run_vse(arguments, host_terminal()));
}

}  // namespace vse::daemon
