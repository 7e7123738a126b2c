#include "tests/support/system/system_rig.h"

#include <boost/json.hpp>

#include "base/text.h"
#include "daemon/system/operator_commands.h"
#include "tests/support/system/probe_program.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

const std::string rig_folder = "/vse";

std::vector<daemon::JobNumber> numbers_in(const std::string& answer) {
  std::vector<daemon::JobNumber> numbers;
  const boost::json::value jobs = boost::json::parse(answer);
  for (const auto& job : jobs.as_array()) {
    numbers.push_back(job.at("number").to_number<daemon::JobNumber>());
  }
  return numbers;
}

}  // namespace

Texts RunResult::said() const {
  Texts lines;
  for (const std::string_view line : split(listing, '\n')) {
    if (line.starts_with(trim(probe_mark))) {
      lines.emplace_back(line.substr(std::min(line.size(), probe_mark.size())));
    }
  }
  return lines;
}

SystemRig::SystemRig()
    : clock_(must(Moment::parse("2026-03-01T12:00"))),
      options_{.clock = &clock_, .added_programs = {{"PROBE", run_probe}}},
      system_(must(daemon::System::create(*files_, rig_folder, options_))) {}

void SystemRig::restart(const std::string& from, const std::string& to) {
  system_.reset();
  const std::string path = rig_folder + "/vse.yaml";
  std::string text = content_of(*files_, path);
  set_content(*files_, path, text.replace(text.find(from), from.size(), to));
  system_ = must(daemon::System::open(*files_, rig_folder, options_));
}

void SystemRig::lose_power() {
  files_->fail_from(files_->changes());
  system_.reset();
  files_->restart(MemoryFiles::Loss::all, 0);
  restart();
}

RunResult SystemRig::run(const std::string& deck, const Texts& replies) {
  Query query{{"run", "1"}};
  for (const std::string& reply : replies) query.emplace("reply", reply);
  std::vector<daemon::JobNumber> numbers = numbers_in(must(call("POST", "jobs", query, deck)));
  RunResult all;
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    const RunResult one = await_end(numbers[index]);
    all = {all.listing + one.listing, all.log + one.log, all.punch + one.punch,
           std::max(all.max_return_code, one.max_return_code), all.cancelled || one.cancelled};
    const std::vector<daemon::JobNumber> generated = job(numbers[index]).generated;
    numbers.insert(numbers.end(), generated.begin(), generated.end());
  }
  return all;
}

RunResult SystemRig::run_job(const std::string& cards, const Texts& replies) {
  return run("// JOB TEST\n" + cards + "/&\n", replies);
}

std::string SystemRig::cancelled_job(const std::string& cards) {
  const RunResult ran = run_job(cards);
  EXPECT_TRUE(ran.cancelled) << ran.listing;
  return ran.listing;
}

daemon::JobNumber SystemRig::submit(const std::string& deck) {
  must(system().spool().serve_classes());
  return numbers_in(must(call("POST", "jobs", {}, deck))).front();
}

RunResult SystemRig::await_end(daemon::JobNumber number, unsigned run) {
  const daemon::Job ended = system().spool().wait_for_end(number, run, [] { return true; }).value();
  const auto part = [&](const char* name) {
    return must(call("GET", fmt::format("jobs/{}/{}", number, name)));
  };
  return {part("listing"), part("log"), part("punch"), ended.result.max_return_code,
          ended.result.cancelled};
}

void SystemRig::await_question(std::size_t count) {
  daemon::Console& console = system().console();
  for (std::uint64_t seen = 0; console.open_replies().size() < count;) {
    for (const auto& line : console.lines_after(seen, std::chrono::seconds(1))) seen = line.id;
  }
}

std::string SystemRig::command(const std::string& text) {
  const auto lines = daemon::run_operator_command(system(), text);
  if (!lines) return lines.error().detail;
  std::string answer;
  for (const std::string& line : *lines) answer += line + '\n';
  return answer;
}

Result<std::string> SystemRig::call(const std::string& method, const std::string& path,
                                    const Query& query, const std::string& body) {
  daemon::Request request{.method = method, .query = query, .body = source_of(body)};
  TRY(request.set_target("/v1/" + path));
  std::string answer;
  daemon::Response response{.write = sink_into(answer)};
  TRY(daemon::handle_request(system(), request, response));
  return answer;
}

void SystemRig::put(const std::string& name, const std::string& content, const Query& query) {
  must(call("PUT", "files/" + name, query, content));
}

std::string SystemRig::get(const std::string& name, const Query& query) {
  return must(call("GET", "files/" + name, query));
}

std::string probe(const std::string& words) { return "// EXEC PROBE,PARM='" + words + "'\n"; }

std::string continued(const std::string& text) { return fmt::format("{:71}X\n{:15}", text, ""); }

}  // namespace vse::test
