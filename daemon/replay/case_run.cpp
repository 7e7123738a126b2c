#include "daemon/replay/case_run.h"

#include <filesystem>

#include "base/exceptions.h"
#include "base/former_code_pages.h"
#include "base/memory_reserve.h"
#include "base/paths.h"
#include "base/whole_files.h"
#include "daemon/replay/compare/expected_folder.h"
#include "daemon/replay/compare/written_files.h"

namespace vse::daemon {
namespace {

// The scratch folder's name differs from run to run, so it must not appear in compared output.
void hide_folder(std::string& text, const std::string& folder) {
  for (std::size_t at = 0; (at = text.find(folder, at)) != std::string::npos;)
    text.replace(at, folder.size(), "SYSTEM");
}

Result<> run_decks_of(const CaseFolder& folder, SiteSystem& site_system,
                      std::vector<JobRun>& jobs) {
  std::map<std::string, conf::DeckSettings> settings = site_system.site().decks;
  std::map<std::string, unsigned> name_counts;
  for (const auto& [name, unused] : settings) {
    if (std::ranges::count(folder.decks, name, file_name_of) == 0)
      return jcl::invalid("`decks:` names {}, which is no deck of this case", name);
  }
  for (const std::string& path : folder.decks) {
    const std::string name = file_name_of(path);
    for (JobRun& job : TRY(site_system.run(name, TRY(read_bytes(path)), settings[name]))) {
      if (const unsigned count = ++name_counts[job.name]; count > 1)
        job.name += fmt::format("~{}", count);
      hide_folder(job.listing, site_system.system().folder());
      hide_folder(job.log, site_system.system().folder());
      jobs.push_back(std::move(job));
    }
  }
  return {};
}

Result<> run_and_judge(const CaseFolder& folder, OriginalSystems& originals,
                       const std::string& scratch, const CaseOptions& options,
                       CaseOutcome& outcome) {
  if (!folder.settings) return folder.settings.error();
  if (folder.decks.empty())
    return jcl::invalid(
        "the folder has no deck: no *.jcl, and no file that starts with a JOB card");
  conf::Site site = *folder.settings;
  if (!options.records && ExpectedFolder::has_former_code_pages(folder.path + "/expected")) {
    const Original& original = *TRY(originals.find(site.system));
    site.code_page = as_first_released(site.code_page.value_or(original.configuration.code_page));
  }
  const auto site_system = TRY(SiteSystem::open(originals, site, folder.tapes, scratch));
  const ClusterNames old_clusters = clusters_of(site_system->system());
  TRY(run_decks_of(folder, *site_system, outcome.jobs));
  const std::vector<WrittenFile> files =
      TRY(written_files(*site_system, outcome.jobs, old_clusters));
  outcome.file_count = files.size();
  ExpectedFolder expected(folder.path + "/expected", *site_system, files, outcome);
  TRY(options.records ? expected.record() : expected.compare());
  return site_system->system().close();
}

}  // namespace

CaseOutcome replay_case(const CaseFolder& folder, OriginalSystems& originals,
                        const std::string& scratch, const CaseOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  CaseOutcome outcome;
  const Result<> ran = guarded([&] {
    outcome.name = folder.name;
    return run_and_judge(folder, originals, scratch, options, outcome);
  });
  const MemoryShield shield;
  if (!ran) {
    outcome.verdict = Verdict::broken;
    outcome.reason = ran.error().detail;
    hide_folder(outcome.reason, scratch);
  }
  std::error_code ignored;
  if (!options.keeps_system) std::filesystem::remove_all(scratch, ignored);
  if (System::exists(host_files(), scratch)) outcome.kept_system = scratch;
  outcome.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return outcome;
}

}  // namespace vse::daemon
