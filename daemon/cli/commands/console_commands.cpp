#include <unistd.h>

#include <boost/json.hpp>
#include <thread>

#include "base/exceptions.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

Result<boost::json::value> send_command(Client& client, const std::string& text) {
  return client.call_for_json(
      {.method = "POST", .path = {"v1", "commands"}, .body = source_of(text)});
}

Result<ExitStatus> give_one_command(Invocation& invocation) {
  std::string text;
  for (const std::string& word : invocation.operands) text += word + ' ';
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       const auto answer = TRY(send_command(client, text));
                       std::string lines;
                       for (const auto& line : array_in(answer, "lines")) {
                         if (line.is_string()) lines.append(line.get_string()) += '\n';
                       }
                       TRY(print_answer(invocation, answer, lines));
                       return ExitStatus::good;
                     });
}

class PlainConsole {
 public:
  PlainConsole(Client& client, Terminal& terminal) : client_(client), terminal_(terminal) {}

  Result<> run() {
    const auto start = TRY(client_.call_for_json({"GET", {"v1", "console"}, {{"last", "20"}}}));
    for (const auto& line : array_in(start, "lines")) {
      if (!is_true_in(line, "awaits_reply")) TRY(show(line));
      last_line_ = number_in(line, "id");
    }
    for (const auto& line : array_in(start, "open_replies")) TRY(show(line));
    if (is_on_screen_) {
      terminal_.note(
          "HELP lists the commands. QUEUES shows the queues, and BROWSE job a listing. Ctrl-D "
          "leaves.\n");
    }
    std::thread follower = TRY(start_thread("the console", [this] {
      const auto followed = guarded([&] { return follow(); });
      if (!followed && !input_ended_) show_error(followed.error());
    }));
    auto outcome = guarded([&] { return run_typed_lines(); });
    input_ended_ = true;
    follower.join();
    return outcome;
  }

 private:
  Result<> show(const boost::json::value& line) {
    const std::string text = text_in(line, "text");
    const bool is_bold = is_on_screen_ && is_true_in(line, "awaits_reply");
    return terminal_.print(is_bold ? "\x1B[1m" + text + "\x1B[0m\n" : text + '\n');
  }

  void show_error(const Error& error) {
    terminal_.note("vse console: " + printable(error.detail) + '\n');
  }

  Result<> follow() {
    for (bool more = true; more;) {
      more = !input_ended_;
      const auto news = TRY(client_.call_for_json(
          {"GET",
           {"v1", "console"},
           {{"after", std::to_string(last_line_)}, {"wait", more ? "1" : "0"}}}));
      for (const auto& line : array_in(news, "lines")) {
        TRY(show(line));
        last_line_ = number_in(line, "id");
      }
    }
    return {};
  }

  Result<> run_typed_lines() {
    std::string typed;
    for (bool more = true; more;) {
      const std::string piece = TRY(terminal_.read());
      more = !piece.empty();
      typed += more ? piece : "\n";
      for (std::size_t end = 0; (end = typed.find('\n')) != std::string::npos;
           typed.erase(0, end + 1)) {
        TRY(run_line(std::string(trim(typed.substr(0, end)))));
      }
    }
    return {};
  }

  // A command's answer, or its refusal, comes back among the console's lines.
  Result<> run_line(const std::string& command) {
    std::string_view rest = command;
    const std::string verb = upper(jcl::take_word(rest));
    if (verb.empty()) return {};
    if (jcl::is_one_of(verb, {"BROWSE", "B"})) {
      const auto shown = client_.call({"GET", {"v1", "jobs", std::string(rest), "listing"}},
                                      standard_output(terminal_));
      if (!shown) show_error(shown.error());
      return {};
    }
    const auto sent =
        send_command(client_, jcl::is_one_of(verb, {"QUEUES", "Q"}) ? "D ALL" : command);
    return !sent && sent.error().fault == Fault::host_io ? sent.error() : Result<>{};
  }

  Client& client_;
  Terminal& terminal_;
  bool is_on_screen_ = terminal_.notes_reach_a_screen() && ::isatty(STDOUT_FILENO) != 0;
  std::uint64_t last_line_ = 0;
  std::atomic<bool> input_ended_ = false;
};

Result<ExitStatus> live_console(Invocation& invocation) {
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        if (!client.has_daemon())
          return jcl::invalid("no daemon runs there; start vsed, or use `vse command`");
        TRY(PlainConsole(client, invocation.terminal).run());
        return ExitStatus::good;
      });
}

}  // namespace

std::vector<Command> console_commands() {
  return {
      {"command",
       "TEXT...",
       "Give one operator command or reply",
       {system_option, json_option},
       {"vse command HELP", "vse command 'R RDR,NIGHTLY'", "vse command 0 DELETE"},
       give_one_command},
      {"console",
       "",
       "Show the daemon's console, and give it the commands that are typed",
       {system_option},
       {"vse console --system ~/vse"},
       live_console},
  };
}

}  // namespace vse::daemon
