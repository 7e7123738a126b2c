// The manual pages and the completion script are made from the table of commands.
#include <fmt/format.h>

#include "base/text.h"
#include "daemon/cli/options/command_line.h"
#include "daemon/cli/vsed.h"

namespace vse::daemon {
namespace {

std::string roff(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    const bool starts_line = escaped.empty() || escaped.back() == '\n';
    if (starts_line && character == '.') escaped += "\\&";
    escaped += character == '\\'   ? "\\e"
               : character == '-'  ? "\\-"
               : character == '\'' ? "\\(aq"
               : character == '`'  ? "\\(ga"
               : character == '~'  ? "\\(ti"
                                   : std::string(1, character);
  }
  return escaped;
}

std::string command_roff(const Command& command) {
  std::string summary(command.summary);
  // The first line of a command's summary has no period.
  const std::size_t first_end = std::min(summary.find('\n'), summary.size());
  if (!command.name.empty() && summary[first_end - 1] != '.') summary.insert(first_end, ".");
  std::string text = roff(summary) + '\n';
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}\n", roff(option.name),
                        roff(option.value), roff(option.description()));
  }
  text += ".PP\n.EX\n";
  for (const std::string_view example : command.examples) text += roff(example) + '\n';
  return text + ".EE\n";
}

std::string page_around(std::string_view name, std::string_view purpose, std::string_view synopsis,
                        const std::string& body) {
  return fmt::format(
      ".TH {0} 1 \"\" \"vsed " VSED_VERSION
      "\"\n.SH NAME\n{1} \\- {2}\n.SH SYNOPSIS\n.B {1}\n{3}\n{4}"
      ".SH ENVIRONMENT\n.TP\n.B VSE_SYSTEM\nThe system, unless \\-\\-system names it.\n"
      ".TP\n.B TMPDIR\nWhere scratch systems are made.\n"
      ".SH EXIT STATUS\n0 if all is good; 1 if a job failed or a check found something; 2 if the "
      "request was wrong or could not be carried out.\n"
      ".SH SEE ALSO\n.BR {5} (1),\nand the manual in share/doc/vsed.\n",
      upper(name), name, purpose, synopsis, body, name == "vse" ? "vsed" : "vse");
}

Result<ExitStatus> print_manual(Invocation& invocation) {
  const std::string program = invocation.operands.empty() ? "vse" : invocation.operands[0];
  if (program != "vse" && program != "vsed")
    return fail(Fault::bad_request, "there are pages for vse and vsed, and none for '{}'", program);
  std::string commands = ".SH COMMANDS\n";
  for (const Command& command : vse_commands()) {
    commands += fmt::format(".SS vse {} {}\n{}", command.name, roff(command.operands),
                            command_roff(command));
  }
  TRY(invocation.terminal.print(
      program == "vse" ? page_around("vse", "run, check and replay VSE batch jobs",
                                     "COMMAND [OPERAND...] [OPTION...]", commands)
                       : page_around("vsed", "serve a VSE batch system", "[OPTION...]",
                                     ".SH DESCRIPTION\n" + command_roff(vsed_command()))));
  return ExitStatus::good;
}

std::string option_words(const Command& command) {
  std::string words = "--help";
  for (const Option& option : command.options) words += fmt::format(" --{}", option.name);
  return words;
}

Result<ExitStatus> print_completion(Invocation& invocation) {
  std::map<std::string_view, std::string> families;
  std::string cases;
  for (const Command& command : vse_commands()) {
    const auto words = split(command.name, ' ');
    families[words[0]] += words.size() > 1 ? fmt::format("{} ", words[1]) : "";
    cases += fmt::format("    'vse {} '*) words='{}' ;;\n", command.name, option_words(command));
  }
  std::string first_words = "--help --version";
  for (const auto& [word, members] : families) {
    first_words += fmt::format(" {}", word);
    if (!members.empty())
      cases += fmt::format("    'vse {} ') words='{}' names=1 ;;\n", word, members);
  }
  TRY(invocation.terminal.print(fmt::format(
      R"(# Completes the commands and options of vse and vsed. All else is a file name.
_vse() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} before=("${{COMP_WORDS[@]:1:COMP_CWORD-1}}") words= names=
  [[ ${{before[0]-}} == --system ]] && before=("${{before[@]:2}}")
  case "${{1##*/}} ${{before[*]}}${{before[*]:+ }}" in
    'vsed '*) words='{}' ;;
    'vse ') [[ $3 == --system ]] || words='{}' names=1 ;;
{}  esac
  COMPREPLY=()
  if [[ $names || $typed == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
  fi
}}
complete -o default -F _vse vse vsed
)",
      option_words(vsed_command()), first_words, cases)));
  return ExitStatus::good;
}

}  // namespace

std::vector<Command> manual_commands() {
  return {{"manual",
           "[PROGRAM]",
           "Print the manual page of vse or vsed",
           {},
           {"vse manual | man -l -", "vse manual vsed > vsed.1"},
           print_manual},
          {"completion",
           "",
           "Print the script that completes commands and options in bash",
           {},
           {"source <(vse completion)"},
           print_completion}};
}

}  // namespace vse::daemon
