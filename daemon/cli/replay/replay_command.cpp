#include <fnmatch.h>

#include <condition_variable>
#include <filesystem>
#include <fstream>
#include <thread>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "daemon/cli/client/scratch_folder.h"
#include "daemon/cli/replay/site_commands.h"
#include "daemon/replay/case_run.h"
#include "daemon/replay/report/reports.h"

namespace vse::daemon {
namespace {

bool passes_filter(const std::string& name, const std::vector<std::string>& filters) {
  return filters.empty() || std::ranges::any_of(filters, [&](const std::string& filter) {
           return name.find(filter) != std::string::npos ||
                  ::fnmatch(filter.c_str(), name.c_str(), 0) == 0;
         });
}

// Cases are dealt out in turn, so each is in just one shard.
Result<std::vector<CaseFolder>> shard_of(std::vector<CaseFolder> cases, const std::string& shard) {
  const auto parts = split(shard, '/');
  const std::uint64_t own = parse_number(parts.front()).value_or(0);
  const std::uint64_t count = parse_number(parts.back()).value_or(0);
  if (parts.size() != 2 || own < 1 || own > count)
    return jcl::invalid("--shard takes K/N with K from 1 to N, as in 2/4, not '{}'", shard);
  std::vector<CaseFolder> chosen;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    if (index % count == own - 1) chosen.push_back(std::move(cases[index]));
  }
  return chosen;
}

Result<std::vector<CaseFolder>> chosen_cases(const Invocation& invocation) {
  const std::string& folder = invocation.operands[0];
  const std::string site_file = invocation.value("site").value_or("");
  if (!site_file.empty()) TRY(load_site(site_file));
  std::vector<CaseFolder> cases = TRY(find_cases(folder, site_file));
  if (cases.empty())
    return jcl::invalid("{} holds no case; a case is a folder with decks, such as *.jcl", folder);
  std::erase_if(cases, [&](const CaseFolder& each) {
    return !passes_filter(each.name, invocation.values("filter"));
  });
  if (cases.empty()) return jcl::invalid("no case's name matches --filter");
  for (CaseFolder& each : cases) {
    if (each.settings) use_named_system(invocation, *each.settings);
  }
  return shard_of(std::move(cases), invocation.value("shard").value_or("1/1"));
}

// Prints each outcome once those before it are known, so that the order never varies.
Result<CaseOutcomes> replay_all(const Invocation& invocation, const std::vector<CaseFolder>& cases,
                                const std::string& scratch, std::size_t thread_count) {
  const CaseOptions options{invocation.has("record"), invocation.has("keep")};
  OriginalSystems originals(scratch + "/default", OriginalSystems::InUse::refuse);
  std::vector<std::optional<CaseOutcome>> finished(cases.size());
  std::vector<std::string> folders;
  while (folders.size() < cases.size())
    folders.push_back(fmt::format("{}/{:04}", scratch, folders.size() + 1));
  std::mutex mutex;
  std::condition_variable changed;
  std::size_t done = 0;
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t index = 0; (index = next++) < cases.size();) {
      fill_memory_reserve();
      CaseOutcome outcome = replay_case(cases[index], originals, folders[index], options);
      const std::lock_guard lock(mutex);
      finished[index] = std::move(outcome);
      ++done;
      changed.notify_one();
    }
  };
  std::vector<std::jthread> threads;
  try {
    while (threads.size() < std::min(thread_count, cases.size())) threads.emplace_back(work);
  } catch (const std::system_error& refusal) {
    if (threads.empty()) return no_thread_for("the cases", refusal);
  }
  CaseOutcomes outcomes;
  Progress progress(invocation.terminal, "cases");
  while (outcomes.size() < cases.size()) {
    std::unique_lock lock(mutex);
    std::optional<CaseOutcome>& awaited = finished[outcomes.size()];
    if (!awaited) changed.wait_for(lock, std::chrono::milliseconds(200));
    const std::size_t count = done;
    const bool has_ended = awaited.has_value();
    lock.unlock();
    if (has_ended) {
      CaseOutcome& outcome = outcomes.emplace_back(std::move(*awaited));
      for (JobRun& job : outcome.jobs) {
        if (outcome.is_good()) job.listing = job.log = job.punch = {};
      }
      progress.clear();
      const auto printed = invocation.terminal.print(case_text(outcome));
      if (!printed) next = cases.size();
      if (!printed) return printed.error();
    }
    if (outcomes.size() < cases.size()) progress.report(count, cases.size());
  }
  return outcomes;
}

// In place, since it may be a pipe or a device.
Result<> write_report(const std::string& path, const std::string& text) {
  const std::string folder = std::filesystem::path(path).parent_path();
  if (!folder.empty()) TRY(host_files().make_folder(folder));
  std::ofstream file(path, std::ios::binary);
  if (!(file << text).flush()) return system_failure("cannot write " + path);
  return {};
}

Result<ExitStatus> replay_folder(Invocation& invocation) {
  const std::uint64_t threads = invocation.number_or("jobs", std::thread::hardware_concurrency());
  const std::vector<CaseFolder> cases = TRY(chosen_cases(invocation));
  // A path that cannot be written should not cost a whole run.
  for (const char* report : {"junit", "html"}) {
    if (const auto path = invocation.value(report)) TRY(write_report(*path, ""));
  }
  const auto scratch = TRY(ScratchFolder::make());
  if (invocation.has("keep")) scratch->keep();
  const CaseOutcomes outcomes =
      TRY(replay_all(invocation, cases, scratch->path(), std::max<std::size_t>(threads, 1)));
  if (const auto path = invocation.value("junit")) TRY(write_report(*path, junit_report(outcomes)));
  if (const auto path = invocation.value("html")) {
    const std::string title = file_name_of(absolute_path(invocation.operands[0]));
    TRY(write_report(*path, html_report(outcomes, title)));
  }
  TRY(invocation.terminal.print(summary_text(outcomes) + '\n'));
  if (std::ranges::count(outcomes, Verdict::broken, &CaseOutcome::verdict) != 0)
    return ExitStatus::refused;
  return std::ranges::all_of(outcomes, &CaseOutcome::is_good) ? ExitStatus::good
                                                              : ExitStatus::found_fault;
}

}  // namespace

std::vector<Command> replay_commands() {
  return {{"replay",
           "FOLDER",
           "Run archived job streams, and compare with their recorded results\n"
           "A case is a folder with decks, which run in the order of their names on a scratch "
           "system\nwith a fixed clock. FOLDER is one case or a tree of them.",
           {{"record", "", "store the results in each case's expected/"},
            {"filter", "TEXT", "only cases whose name has TEXT, or matches it with * and ?", true},
            {"shard", "K/N", "only the Kth of N shares of the cases"},
            number_option("jobs", "N", "run N cases at a time, by default one for each processor",
                          {0, 1024}),
            {"keep", "", "leave each case's system to look into"},
            {"junit", "FILE", "write a report for a CI server"},
            {"html", "FILE", "write a report as one page"},
            site_option,
            {"system", "DIR", "run on overlays of this system, which must not be in use"}},
           {"vse replay cases/nightly --record", "vse replay cases --html report.html",
            "vse replay cases --shard 2/4 --junit results.xml"},
           replay_folder}};
}

}  // namespace vse::daemon
