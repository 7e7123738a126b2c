#include "daemon/replay/site/site_system.h"

#include "access/record_map/map_store.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/network/api/api.h"
#include "daemon/replay/site/stand_in.h"
#include "daemon/system/jobs/deck_intake.h"
#include "daemon/system/jobs/job_output.h"

namespace vse::daemon {
namespace {

constexpr std::size_t staged_jobs_max = 10'000;

}  // namespace

Result<const Original*> OriginalSystems::find(const std::string& folder) {
  const std::lock_guard lock(mutex_);
  if (const auto known = opened_.find(folder); known != opened_.end()) return &known->second;
  if (folder.empty()) {
    const FixedClock clock(conf::Site{}.clock);
    TRY(TRY(System::create(host_files(Durability::scratch), default_folder_, {.clock = &clock}))
            ->close());
  }
  Original original = TRY(Original::read(folder.empty() ? default_folder_ : folder));
  if (in_use_ == InUse::refuse) holds_.push_back(TRY(original.hold()));
  return &opened_.emplace(folder, std::move(original)).first->second;
}

Result<std::unique_ptr<SiteSystem>> SiteSystem::open(OriginalSystems& originals,
                                                     const conf::Site& site,
                                                     const std::vector<std::string>& tapes,
                                                     const std::string& folder) {
  const Original& original = *TRY(originals.find(site.system));
  TRY(lay_out_overlay(original, site, folder));
  std::unique_ptr<SiteSystem> site_system(new SiteSystem(site));
  site_system->system_ =
      TRY(System::open(host_files(Durability::scratch), folder,
                       {.clock = &site_system->clock_, .observer = site_system.get()}));
  System& system = site_system->system();
  for (const auto& [name, stand_in] : site_system->site_.stand_ins) {
    system.shared().stand_ins[name == conf::linked_program_name ? "" : name] =
        [shown = name, &settings = stand_in](jcl::Step& step) {
          return run_stand_in(step, shown, settings);
        };
  }
  site_system->tapes_ =
      std::make_unique<TapeLibrary>(system.tapes(), folder + "/tapes", system.code_page());
  const std::string system_tapes = original.folder + "/tapes";
  if (host_files().exists(system_tapes)) {
    for (const std::string& name : TRY(host_files().list(system_tapes)))
      site_system->tapes().add(path_within(system_tapes, name)).was_mounted = true;
  }
  for (const auto& [volser, path] : site.tapes) site_system->tapes().add(path, volser);
  for (const std::string& path : tapes) site_system->tapes().add(path);
  TRY(set_up_site(*site_system));
  TRY(site_system->prepare_for({.mounts = site.mounts}));
  return site_system;
}

SiteSystem::~SiteSystem() { system_.reset(); }

Result<> SiteSystem::call(Request request) {
  Response response{.write = [](std::string_view) { return Result<>{}; }};
  return handle_request(*system_, request, response);
}

Result<> SiteSystem::prepare_for(const conf::DeckSettings& settings) {
  site_.clock = settings.clock.value_or(site_.clock);
  for (const conf::StoredRequest& stored : settings.requests) {
    Request request{.method = stored.method};
    TRY(request.set_target(stored.target));
    if (!stores_data(request))
      return jcl::invalid("{} {} stores no file, map or phase", stored.method, stored.target);
    request.body = source_of(stored.body_path.empty() ? "" : TRY(read_bytes(stored.body_path)));
    if (const auto done = call(std::move(request)); !done)
      return fail(done.error().fault, "{} {}: {}", stored.method, stored.target,
                  done.error().detail);
  }
  for (const auto& [drive, tapes] : settings.mounts) TRY(tapes_->mount(channel::Cuu{drive}, tapes));
  return {};
}

Result<std::vector<JobRun>> SiteSystem::run(const std::string& deck_name, std::string_view deck,
                                            const conf::DeckSettings& settings) {
  const auto read = read_whole_deck(*system_, source_of(std::string(deck)), deck_name);
  if (!read) return read.error();
  TRY(prepare_for(settings));
  const Origin origin{
      .source = deck_name,
      .batch = std::make_shared<Batch>(Batch{.clock = site_.clock, .replies = settings.replies})};
  std::vector<JobRun> runs;
  for (const jcl::ReadJob& job : *read) {
    const auto submitted = TRY(system_->spool().submit(job, origin));
    std::vector<JobNumber> numbers{submitted.number};
    for (std::size_t next = 0; next < numbers.size(); ++next) {
      if (++job_count_ > staged_jobs_max)
        return jcl::invalid("{} jobs have run; do they punch each other for ever?",
                            staged_jobs_max);
      runs.push_back(TRY(await(numbers[next], numbers)));
      runs.back().deck = deck_name;
    }
  }
  return runs;
}

Result<JobRun> SiteSystem::await(JobNumber number, std::vector<JobNumber>& generated) {
  Spool& spool = system_->spool();
  std::optional<Job> job = spool.find(number);
  if (job && job->runs == 0 && job->is_held())
    return JobRun{.name = job->queue.name, .is_held = true};
  job = spool.wait_for_end(number, 1, [] { return true; });
  if (!job) return fail(Fault::host_io, "job {} has left the spool", number);
  std::unique_lock lock(mutex_);
  JobRun run = std::move(ended_.extract(number).mapped());
  lock.unlock();
  run.max_return_code = job->result.max_return_code;
  run.cancelled = job->result.cancelled;
  run.steps.resize(job->result.steps.size());
  for (std::size_t index = 0; index < run.steps.size(); ++index) {
    jcl::StepRecord& record = run.steps[index].record;
    job->result.steps[index].microseconds = record.microseconds;
    record = job->result.steps[index];
  }
  TRY(write_listing(*system_, *job, sink_into(run.listing)));
  TRY(write_punch(*system_, *job, true, sink_into(run.punch)));
  TRY(spool.read(job->log, sink_into(run.log)));
  generated.insert(generated.end(), job->generated.begin(), job->generated.end());
  return run;
}

void SiteSystem::job_begins(const Job& job) {
  running_ = {.name = job.queue.name};
  answered_.clear();
}

void SiteSystem::job_ends(JobNumber job) {
  if (const auto ended = tapes_->end_job(); !ended)
    system_->console().say("AR", ended.error().detail);
  const std::lock_guard lock(mutex_);
  ended_[job] = std::move(running_);
}

void SiteSystem::step_begins() {
  running_.steps.emplace_back();
  step_start_ = std::chrono::steady_clock::now();
  answered_.clear();
}

void SiteSystem::step_ends() {
  const auto took = std::chrono::steady_clock::now() - *std::exchange(step_start_, std::nullopt);
  running_.steps.back().record.microseconds =
      std::chrono::duration_cast<std::chrono::microseconds>(took).count();
  answered_.clear();
}

void SiteSystem::opened(const access::OpenedFile& file) {
  if (file.file_id == maps::map_file_name) return;
  FileUse use = file;
  if (file.medium == FileUse::Medium::tape) {
    tapes_->note_opened(file);
    use.place = system_->tapes().mounted(file.drive).value_or(jcl::TapeMounts::Mounted{}).name;
  }
  (step_start_ ? running_.steps.back().files : running_.files).push_back(std::move(use));
}

// A site's replies apply to every job, but each message gets its reply only once: a repeat means
// that the reply did not help. PAUSE, which prompts again after each statement, is likewise
// answered once.
std::optional<std::string> SiteSystem::reply_to(std::string_view message) {
  const std::string pause = jcl::message(jcl::Message::pause);
  const bool is_repeated = !answered_.emplace(message).second;
  if (is_repeated) return std::nullopt;
  if (message.starts_with(pause)) answered_.insert(pause);
  std::vector<std::string> replies = site_.replies;
  return take_reply(replies, message);
}

}  // namespace vse::daemon
