#pragma once

#include "daemon/replay/site/system_copy.h"
#include "daemon/replay/site/tape_library.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// The original systems, which each SiteSystem overlays. Each is opened once. Any thread may call.
class OriginalSystems {
 public:
  // What to do if the original is running. It may then change while it is read, which is acceptable
  // only for `vse check`.
  enum class InUse { refuse, read };
  // The default system is made at `default_folder` when it is first needed.
  OriginalSystems(std::string default_folder, InUse in_use)
      : default_folder_(std::move(default_folder)), in_use_(in_use) {}
  // With no folder, the default system.
  Result<const Original*> find(const std::string& folder);

 private:
  std::string default_folder_;
  InUse in_use_;
  std::mutex mutex_;
  std::map<std::string, Original> opened_;
  std::vector<Descriptor> holds_;
};

// A file that a step opened. On tape, `place` is the path of the image.
using FileUse = access::OpenedFile;

struct StepRun {
  jcl::StepRecord record;  // with the real elapsed time
  std::vector<FileUse> files;
};

// One entry of the reader queue, after its run.
struct JobRun {
  std::string name;
  std::string deck;
  unsigned max_return_code = 0;
  bool cancelled = false;
  bool is_held = false;  // a punched job that waits for a release, and so did not run
  std::vector<StepRun> steps;
  std::vector<FileUse> files;  // those that job control opened
  std::string listing;
  std::string punch;  // 80-byte cards
  std::string log;
};

// A scratch system without an operator, set up as a site file describes. It never changes the
// original system or tapes. Jobs run on it one at a time.
class SiteSystem final : private SystemObserver {
 public:
  // `tapes` are available in addition to the site's. `folder` must be new.
  static Result<std::unique_ptr<SiteSystem>> open(OriginalSystems& originals,
                                                  const conf::Site& site,
                                                  const std::vector<std::string>& tapes,
                                                  const std::string& folder);
  ~SiteSystem() override;

  const conf::Site& site() const { return site_; }
  System& system() { return *system_; }
  TapeLibrary& tapes() { return *tapes_; }

  Result<std::vector<JobRun>> run(const std::string& deck_name, std::string_view deck,
                                  const conf::DeckSettings& settings = {});
  // Calls the API, and drops its answer.
  Result<> call(Request request);

 private:
  explicit SiteSystem(conf::Site site) : site_(std::move(site)), clock_(site_.clock) {}
  Result<> prepare_for(const conf::DeckSettings& settings);
  Result<JobRun> await(JobNumber number, std::vector<JobNumber>& generated);

  void job_begins(const Job& job) override;
  void job_ends(JobNumber job) override;
  void step_begins() override;
  void step_ends() override;
  void opened(const access::OpenedFile& file) override;
  Result<> provide(const access::WantedTape& wanted) override { return tapes_->provide(wanted); }
  std::optional<std::string> reply_to(std::string_view message) override;

  conf::Site site_;
  FixedClock clock_;
  std::unique_ptr<TapeLibrary> tapes_;
  std::unique_ptr<System> system_;

  // Used only by the thread of the running job.
  JobRun running_;
  std::optional<std::chrono::steady_clock::time_point> step_start_;
  std::set<std::string, std::less<>> answered_;

  std::mutex mutex_;
  std::map<JobNumber, JobRun> ended_;
  std::size_t job_count_ = 0;
};

// Creates the site's catalogs, libraries, programs and files, and runs its setup decks.
Result<> set_up_site(SiteSystem& site_system);

}  // namespace vse::daemon
