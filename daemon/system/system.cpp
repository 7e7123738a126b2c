#include "daemon/system/system.h"

#include "access/vtoc/volume.h"
#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/system/operator_commands.h"
#include "daemon/system/redirection.h"
#include "programs/program_table.h"

namespace vse::daemon {
namespace {

constexpr std::string_view labels_heading = "* VSED STANDARD LABELS, VERSION ";

std::string configuration_path(const std::string& folder) { return folder + "/vse.yaml"; }

Result<conf::Configuration> read_configuration(FileSystem& files, const std::string& path) {
  return conf::parse_configuration(TRY(read_text_file(path, files)), path);
}

Result<jcl::LabelArea> read_stored_labels(FileSystem& files, const std::string& path) {
  if (!files.exists(path)) return jcl::LabelArea{};
  // The comment stands for the heading, so that messages have the file's line numbers.
  auto area = jcl::LabelArea::parse("*\n" + TRY(read_checked_text(files, path, labels_heading)));
  return area ? area : fail(Fault::damaged, "{}: {}", path, area.error().detail);
}

}  // namespace

System::System(FileSystem& files, std::string folder, const SystemOptions& options)
    : files_(files),
      folder_(std::move(folder)),
      clock_(options.clock != nullptr ? options.clock : &host_clock_),
      observer_(options.observer) {}

System::~System() {
  const MemoryShield shield;
  (void)guarded([&] { return close(); });
}

bool System::exists(FileSystem& files, const std::string& folder) {
  return files.exists(configuration_path(folder));
}

Result<std::unique_ptr<System>> System::create(FileSystem& files, const std::string& folder,
                                               const SystemOptions& options) {
  if (exists(files, folder)) return fail(Fault::bad_request, "{} holds a system already", folder);
  TRY(files.make_folder(folder));
  for (const std::string& name : TRY(files.list(folder))) {
    if (name == "lost+found") continue;
    return fail(Fault::bad_request,
                "{} has no vse.yaml but is not empty ({} is there); name a new or empty folder",
                folder, name);
  }
  const std::string text(conf::default_configuration());
  std::unique_ptr<System> system(new System(files, folder, options));
  system->configuration_ = TRY(conf::parse_configuration(text, "vse.yaml"));
  for (conf::Disk& disk : system->configuration_.disks) disk.create = true;
  TRY(files.make_folder(folder + "/tapes"));
  TRY(system->open_devices(options));
  TRY(set_up_default_system(*system));
  TRY(system->start_partitions());
  // Last, so that a folder that has this file has a whole system.
  TRY(replace_whole_file(files, configuration_path(folder), bytes_of(text)));
  return system;
}

Result<std::unique_ptr<System>> System::open(FileSystem& files, const std::string& folder,
                                             const SystemOptions& options) {
  if (!exists(files, folder)) {
    return fail(Fault::bad_request,
                "{0} is not a system: it has no vse.yaml. `vse init {0}` makes one", folder);
  }
  std::unique_ptr<System> system(new System(files, folder, options));
  system->configuration_ = TRY(read_configuration(files, configuration_path(folder)));
  TRY(system->open_devices(options));
  system->tell_of_other_labels();
  TRY(system->start_partitions());
  return system;
}

Result<> System::open_devices(const SystemOptions& options) {
  code_page_ = TRY(CodePage::find(configuration_.code_page));
  std::vector<std::string> names;
  for (const conf::Partition& partition : configuration_.partitions)
    names.push_back(partition.name);
  console_ = std::make_unique<Console>(*clock_, names);
  system_operator_ = std::make_unique<SystemOperator>(*console_);
  disks_ = TRY(open_disks(files_, folder_, configuration_.disks, options.volume_opener, devices_));
  tapes_ = std::make_unique<TapeDrives>(files_, folder_, configuration_.tapes, devices_);
  if (observer_ != nullptr)
    tapes_->on_mount = [this](const auto& mount) { observer_->mounting(mount); };
  TRY(open_job_control());
  shared_->added_programs = options.added_programs;
  TRY(label_blank_disks());
  vsam_ = std::make_unique<vsam::Vsam>(configuration_.limits.buffer_megabytes << 20);
  managed_space_ = std::make_unique<vsam::SamSpace>(*vsam_);
  for (const std::string& failure : TRY(tapes_->remount())) {
    log_line(LogLevel::warning, "a tape cannot be mounted again: {}", failure);
    tell_at_start("AR", jcl::message(jcl::Message::tape_error, failure));
  }
  return {};
}

Result<> System::open_job_control() {
  const std::string file = configuration_path(folder_);
  auto configured = jcl::LabelArea::parse(configuration_.standard_labels);
  if (!configured) return jcl::invalid("{}, standard_labels: {}", file, configured.error().detail);
  std::vector<access::SublibraryName> search;
  for (const std::string& text : configuration_.library_search) {
    const auto name = access::SublibraryName::parse(text);
    if (!name) return jcl::invalid("{}, library_search: {}", file, name.error().detail);
    search.push_back(*name);
  }
  const std::string path = folder_ + "/labels";
  const auto store = [this, path](const jcl::LabelArea& area) {
    return write_checked_text(files_, path, labels_heading, area.text());
  };
  jcl::LabelArea stored = TRY(read_stored_labels(files_, path));
  shared_ = std::make_unique<jcl::SharedState>(std::move(*configured), std::move(stored), store,
                                               std::move(search), *tapes_, *system_operator_,
                                               *clock_, programs::program_table());
  shared_->program_bytes_max = configuration_.limits.program_megabytes << 20;
  return {};
}

Result<> System::label_blank_disks() {
  ServiceTask service(*this);
  for (const conf::Disk& disk : disks_.blank) {
    const auto unit = access::LogicalUnit::physical(*devices_.index_of(channel::Cuu{disk.address}));
    TRY(access::initialise_volume(service.task(), unit, disk.volser));
  }
  return disks_.blank.empty() ? Result<>{} : disks_.journal->make_durable();
}

// A job may relabel a disk, so this is no reason not to start.
void System::tell_of_other_labels() {
  ServiceTask service(*this);
  for (const conf::Disk& disk : configuration_.disks) {
    const auto unit = access::LogicalUnit::physical(*devices_.index_of(channel::Cuu{disk.address}));
    const auto volume = access::read_volume(service.task(), unit);
    if (disk.volser.empty() || !volume || volume->volser == disk.volser) continue;
    tell_at_start("AR",
                  fmt::format("DISK {:03X} IS LABELLED {}, NOT {} AS IN vse.yaml; THE LABEL COUNTS",
                              disk.address, printable(volume->volser), disk.volser));
  }
}

Result<> System::start_redirector() {
  if (configuration_.redirect.empty()) return {};
  redirector_ = std::make_unique<redirect::Redirector>(
      TRY(redirect_rules(configuration_, folder_)), *vsam_, files_, folder_ + "/redirect", *clock_);
  idle_task_ = std::make_unique<ServiceTask>(*this);
  access::Task& task = idle_task_->task();
  idle_worker_ = std::make_unique<IdleWorker>(
      task.cancelled, [this, &task] { return deliver_all(*redirector_, task); });
  redirector_->on_left_behind = [idle_worker = idle_worker_.get()] { idle_worker->call(); };
  idle_worker_->call();
  return idle_worker_->start();
}

Result<> System::start_partitions() {
  TRY(start_redirector());
  spool_ = TRY(Spool::open(files_, folder_ + "/spool", *clock_, configuration_));
  for (const Job& job : spool_->recovered()) {
    tell_at_start(
        "F1", jcl::message(jcl::Message::job_held, job.queue.name, job.number, job.hold_reason));
  }
  timer_ = TRY(StepTimer::make(std::chrono::seconds(configuration_.limits.step_seconds)));
  const auto power_command = [this](const std::string& command) -> Result<> {
    TRY(run_operator_command(*this, command));
    return {};
  };
  const PartitionServices services{
      configuration_,       *clock_,  *code_page_, devices_,  *disks_.journal, *vsam_,
      managed_space_.get(), *shared_, *spool_,     *console_, *timer_,         power_command,
      idle_worker_.get(),   observer_};
  for (std::size_t index = 0; index < configuration_.partitions.size(); ++index) {
    partitions_.push_back(std::make_unique<Partition>(services, index));
    TRY(partitions_.back()->start());
  }
  return {};
}

void System::tell_at_start(const std::string& origin, const std::string& text) {
  console_->say(origin, text);
  start_messages_.push_back(console_->format(origin, text));
}

void System::stop_jobs(std::chrono::milliseconds timeout) {
  using namespace std::chrono_literals;
  const MemoryShield shield;
  spool_->stop_dispatching();
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  const Partition::Cancel request{
      {jcl::message(jcl::Message::operator_canceled) + ": THE SYSTEM IS STOPPING", true},
      "the system stopped while it ran, so it may have done part of its work"};
  do {
    const std::vector<PartitionState> states = spool_->partitions();
    const bool is_late = std::chrono::steady_clock::now() >= deadline;
    for (std::size_t index = 0; index < states.size(); ++index) {
      if (states[index].job != 0 && (is_late || console_->awaits_reply(states[index].name))) {
        partitions_[index]->cancel(states[index].job, request);
      }
    }
  } while (!spool_->wait_until_quiet(100ms));
}

Result<> System::close() {
  if (std::exchange(closed_, true)) return {};
  if (!partitions_.empty()) stop_jobs({});
  partitions_.clear();
  if (idle_worker_) idle_worker_->stop();
  Result<> outcome = tapes_ ? tapes_->close() : Result<>{};
  if (!disks_.journal) return outcome;
  TRY(disks_.journal->checkpoint());
  return outcome;
}

ServiceTask::ServiceTask(System& system, bool opens_files)
    : pause_(opens_files ? system.idle_worker_.get() : nullptr),
      operator_(system.console()),
      labels_(system.shared().labels, "AR"),
      task_{.partition = "AR",
            .devices = system.devices_,
            .storage_control = *system.disks_.journal,
            .clock = system.clock(),
            .code_page = system.code_page(),
            .console = operator_,
            .labels = labels_,
            .managed_space = system.managed_space_.get()},
      entry_(opens_files ? &system.requests_ : nullptr, task_.cancelled) {}

void SystemOperator::tell(std::string_view message) {
  console_.say("AR", message);
  if (on_message) on_message(message);
}

std::string SystemOperator::ask(std::string_view message, std::string_view safe_reply) {
  tell(message);
  // Or the operator would take the question for open.
  tell(fmt::format("NO REPLY IS NEEDED: '{}' IS TAKEN", safe_reply));
  return std::string(safe_reply);
}

}  // namespace vse::daemon
