#include "base/clock.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

// Waits for jobs, and shows their logs and listings.
class JobFollower {
 public:
  JobFollower(Client& client, Invocation& invocation, std::uint64_t max_rc)
      : client_(client),
        terminal_(invocation.terminal),
        as_json_(invocation.has("json")),
        max_rc_(max_rc) {}

  Result<> follow(const json::array& submitted, bool with_generated) {
    std::vector<std::uint64_t> numbers;
    for (const json::value& job : submitted) numbers.push_back(number_in(job, "number"));
    for (std::size_t index = 0; index < numbers.size(); ++index) {
      const json::value job =
          TRY(follow_job(std::to_string(numbers[index]), index >= submitted.size()));
      for (const json::value& number :
           with_generated ? array_in(job, "generated") : json::array{}) {
        numbers.push_back(number.is_int64() ? number.get_int64() : 0);
      }
    }
    return {};
  }

  Result<ExitStatus> finish() {
    if (as_json_) TRY(print_json(terminal_, results_));
    return status_;
  }

 private:
  Result<json::value> follow_job(const std::string& number, bool is_generated) {
    json::value job = TRY(client_.call_for_json({"GET", {"v1", "jobs", number}}));
    // Without a daemon nobody can release it, and a held job that another job punched stays held.
    if (text_in(job, "state") == "held" && (!client_.has_daemon() || is_generated)) {
      terminal_.note(
          fmt::format("vse: job {} {} is held, and has not run\n", text_in(job, "name"), number));
      if (!is_generated) status_ = ExitStatus::found_fault;
      results_.push_back(job);
      return job;
    }
    TRY(client_.call({"GET", {"v1", "jobs", number, "log"}, {{"follow", "1"}}},
                     [&](std::string_view text) -> Result<> {
                       terminal_.note(text);
                       return {};
                     }));
    job = TRY(client_.call_for_json({"GET", {"v1", "jobs", number}}));
    if (is_true_in(job, "cancelled") || number_in(job, "max_return_code") > max_rc_) {
      status_ = ExitStatus::found_fault;
    }
    if (const std::string reason = text_in(job, "hold_reason"); !reason.empty()) {
      terminal_.note(
          fmt::format("vse: job {} {} is held: {}\n", text_in(job, "name"), number, reason));
    }
    std::string listing;
    if (!as_json_ && std::exchange(has_printed_, true)) TRY(terminal_.print("\f\n"));
    TRY(client_.call({"GET", {"v1", "jobs", number, "listing"}},
                     as_json_ ? sink_into(listing) : standard_output(terminal_)));
    if (as_json_ && job.is_object()) results_.emplace_back(job).get_object()["listing"] = listing;
    return job;
  }

  Client& client_;
  Terminal& terminal_;
  bool as_json_;
  std::uint64_t max_rc_;
  bool has_printed_ = false;
  json::array results_;
  ExitStatus status_ = ExitStatus::good;
};

Result<Request> submission(Invocation& invocation, const std::string& deck) {
  const Input input = TRY(open_input(invocation.terminal, deck));
  return Request{.method = "POST",
                 .path = {"v1", "jobs"},
                 .query = {{"source", deck == "-" ? "standard input" : deck}},
                 .body = input.source};
}

// Adds each drive to `drives` once it has a tape.
Result<> mount_for_run(Client& client, Invocation& invocation, std::vector<std::string>& drives) {
  for (const std::string& option : invocation.values("tape")) {
    const std::size_t equals = option.find('=');
    if (equals == std::string::npos || equals + 1 == option.size()) {
      return fail(Fault::bad_request, "--tape takes CUU=FILE, as in 181=daily.aws, not '{}'",
                  option);
    }
    const std::string drive = upper(option.substr(0, equals));
    const std::string file = option.substr(equals + 1);
    const bool is_new = !host_files().exists(file);
    const bool is_first = std::ranges::find(drives, drive) == drives.end();
    TRY(client.call_for_json({"PUT",
                              {"v1", "tapes", drive},
                              {{"file", absolute_path(file)},
                               {"identity", path_identity(absolute_path(file))},
                               {is_first ? "temporary" : "stack", "1"}}}));
    if (is_first) drives.push_back(drive);
    if (is_new)
      invocation.terminal.note(fmt::format("vse: {} is a new scratch tape\n", printable(file)));
  }
  return {};
}

Result<ExitStatus> run_decks(Invocation& invocation) {
  const std::uint64_t max_rc = invocation.number("max-rc");
  if (const auto time = invocation.value("clock")) TRY(Moment::parse(*time));
  std::vector<Request> requests;
  for (const std::string& deck : invocation.operands) {
    requests.push_back(TRY(submission(invocation, deck)));
    requests.back().query.emplace("run", "1");
    pass_options(invocation, {"clock", "trace", "reply"}, requests.back());
  }
  return with_client(invocation, Client::WithoutSystem::use_scratch, [&](Client& client) {
    std::vector<std::string> drives;
    const auto run_all = [&]() -> Result<ExitStatus> {
      TRY(mount_for_run(client, invocation, drives));
      JobFollower follower(client, invocation, max_rc);
      for (const Request& request : requests) {
        TRY(follower.follow(array_in(TRY(client.call_for_json(request)), ""), true));
      }
      return follower.finish();
    };
    Result<ExitStatus> status = run_all();
    std::optional<Error> failure;
    for (const std::string& drive : drives) {
      const auto unloaded =
          client.call_for_json({"DELETE", {"v1", "tapes", drive}, {{"temporary", "1"}}});
      if (!failure && !unloaded) failure = unloaded.error();
    }
    if (status && failure) return Result<ExitStatus>(*failure);
    return status;
  });
}

Result<ExitStatus> submit_deck(Invocation& invocation) {
  const std::uint64_t max_rc = invocation.number("max-rc");
  Request request = TRY(submission(invocation, invocation.operands[0]));
  const bool waits = invocation.has("wait");
  Terminal& terminal = invocation.terminal;
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        if (waits && !client.has_daemon()) request.query.emplace("unattended", "1");
        const json::array jobs = array_in(TRY(client.call_for_json(request)), "");
        for (const json::value& job : jobs) {
          if (const std::string notice = text_in(job, "notice"); !notice.empty())
            terminal.note(printable(notice) + '\n');
          if (waits || invocation.has("json")) continue;
          TRY(terminal.print(
              fmt::format("{} {}\n", number_in(job, "number"), text_in(job, "name"))));
        }
        if (!waits && invocation.has("json")) TRY(print_json(terminal, jobs));
        if (!waits) return ExitStatus::good;
        JobFollower follower(client, invocation, max_rc);
        TRY(follower.follow(jobs, false));
        return follower.finish();
      });
}

std::string job_row(const json::value& job) {
  std::string result;
  if (!text_in(job, "ended").empty()) {
    result = is_true_in(job, "cancelled")
                 ? "CANCELED"
                 : fmt::format("RC={:04}", number_in(job, "max_return_code"));
  }
  const std::string row = fmt::format(
      "{:6}  {:8}  {:5}  {:3}  {:4}  {:7}  {:4}  {:8}  {}  {}", number_in(job, "number"),
      text_in(job, "name"), text_in(job, "class"), number_in(job, "priority"),
      text_in(job, "disposition"), text_in(job, "state"), text_in(job, "partition"), result,
      text_in(job, "submitted"), text_in(job, "hold_reason"));
  return std::string(trim_right(row)) + '\n';
}

Result<ExitStatus> show_jobs(Invocation& invocation) {
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        const json::value jobs = TRY(client.call_for_json({"GET", {"v1", "jobs"}}));
        std::string table =
            "NUMBER  NAME      CLASS  PRI  DISP  STATE    PART  RESULT    SUBMITTED\n";
        for (const json::value& job : array_in(jobs, "")) table += job_row(job);
        TRY(print_answer(invocation, jobs, table));
        return ExitStatus::good;
      });
}

Result<ExitStatus> show_output(Invocation& invocation) {
  const bool wants_log = invocation.has("log");
  const bool wants_punch = invocation.has("punch") || invocation.has("raw");
  if (wants_log && wants_punch)
    return fail(Fault::bad_request, "choose --log or --punch, not both");
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       Request request{"GET",
                                       {"v1", "jobs", invocation.operands[0],
                                        wants_log     ? "log"
                                        : wants_punch ? "punch"
                                                      : "listing"}};
                       pass_options(invocation, {"raw"}, request);
                       if (invocation.has("wait") && client.has_daemon())
                         request.query.emplace(wants_log ? "follow" : "wait", "");
                       TRY(client.call(request, standard_output(invocation.terminal)));
                       return ExitStatus::good;
                     });
}

}  // namespace

std::vector<Command> job_commands() {
  const Option max_rc =
      number_option("max-rc", "N", "exit with 1 if a return code is above N", {0, 4095, 4});
  return {
      {"run",
       "DECK...",
       "Run decks and print their listings\n"
       "Jobs run one after another, whatever their class or disposition, with no operator. "
       "Without\n"
       "a system they run on a new scratch one. - is standard input.",
       {system_option,
        {"tape", "CUU=FILE", "mount a tape, or a drive's next volume; a missing file is a new tape",
         true},
        {"site", "FILE", "run on a scratch system that this site file sets up"},
        {"clock", "ISO-TIME", "stop the clock at a time such as 2026-01-31T23:00"},
        {"reply", "[ID=]TEXT", "answer the next message, or the next with that number", true},
        {"trace", "", "show each channel program on standard error"},
        max_rc,
        json_option},
       {"vse run load.jcl --tape 181=daily.aws",
        "vse run --system ~/vse unload.jcl --reply 4433D=DELETE"},
       run_decks},
      {"submit",
       "DECK",
       "Queue a deck's jobs, and print their numbers and names",
       {system_option,
        {"wait", "", "wait for the jobs, and print their listings instead"},
        max_rc,
        json_option},
       {"vse submit --system ~/vse nightly.jcl --wait"},
       submit_deck},
      {"jobs",
       "",
       "List the jobs in the spool",
       {system_option, json_option},
       {"vse jobs --system ~/vse --json"},
       show_jobs},
      {"output",
       "JOB",
       "Print a job's listing, punched cards or console log\nJOB is a number, or a name for the "
       "newest job that has it.",
       {system_option,
        {"punch", "", "the punched cards, as text"},
        {"raw", "", "the punched cards, as 80 bytes of EBCDIC each"},
        {"log", "", "the console messages"},
        {"wait", "", "wait for the job to end"}},
       {"vse output 12", "vse output NIGHTLY --log"},
       show_output},
  };
}

}  // namespace vse::daemon
