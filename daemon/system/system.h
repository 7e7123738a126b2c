#pragma once

#include "access/labels/preset_replies.h"
#include "access/sam_esds/sam_space.h"
#include "access/vsam/open/vsam.h"
#include "daemon/system/hardware/disks.h"
#include "daemon/system/hardware/tape_drives.h"
#include "daemon/system/partition/partition.h"
#include "daemon/system/request/running_requests.h"

namespace vse::redirect {
class Redirector;
}

namespace vse::daemon {

class ServiceTask;

struct SystemOptions {
  const Clock* clock = nullptr;  // the host's
  VolumeOpener volume_opener;    // the images in place
  std::vector<jcl::Program> added_programs;
  SystemObserver* observer = nullptr;  // outlives the system
};

// The console for work that is no job. Each question gets its safe reply.
class SystemOperator final : public access::Operator, public access::PresetReplies {
 public:
  explicit SystemOperator(Console& console) : console_(console) {}
  void tell(std::string_view message) override;
  std::string ask(std::string_view message, std::string_view safe_reply) override;

  std::function<void(std::string_view)> on_message;

 private:
  Console& console_;
};

// A system folder, opened and running. It has no global state, so a process may have several.
// The caller sees to it that nobody else has the folder open. Any thread may call.
class System {
 public:
  static bool exists(FileSystem& files, const std::string& folder);
  // Makes the default system in a folder that is missing or empty.
  static Result<std::unique_ptr<System>> create(FileSystem& files, const std::string& folder,
                                                const SystemOptions& options);
  static Result<std::unique_ptr<System>> open(FileSystem& files, const std::string& folder,
                                              const SystemOptions& options);
  ~System();

  // Starts no more jobs. Those that still run after `timeout`, or that wait for the operator, are
  // cancelled and held.
  void stop_jobs(std::chrono::milliseconds timeout);
  // Stops the jobs, and leaves everything on disk. No other call may be under way.
  Result<> close();

  const std::string& folder() const { return folder_; }
  const conf::Configuration& configuration() const { return configuration_; }
  const CodePage& code_page() const { return *code_page_; }
  const Clock& clock() const { return *clock_; }
  Spool& spool() { return *spool_; }
  Console& console() { return *console_; }
  TapeDrives& tapes() { return *tapes_; }
  jcl::SharedState& shared() { return *shared_; }
  vsam::Vsam& vsam() { return *vsam_; }
  SystemObserver* observer() { return observer_; }
  RunningRequests& requests() { return requests_; }
  // Null if vse.yaml has no rules for it.
  redirect::Redirector* redirector() { return redirector_.get(); }
  const std::vector<std::unique_ptr<Partition>>& partitions() const { return partitions_; }
  // What the start has to tell, such as the jobs that a crash left held.
  const std::vector<std::string>& start_messages() const { return start_messages_; }

  // What PEND calls; the daemon sets it before it takes connections.
  std::function<void(bool at_once)> end_daemon;

 private:
  friend class ServiceTask;
  System(FileSystem& files, std::string folder, const SystemOptions& options);
  Result<> open_devices(const SystemOptions& options);
  Result<> open_job_control();
  Result<> label_blank_disks();
  void tell_of_other_labels();
  Result<> start_redirector();
  Result<> start_partitions();
  void tell_at_start(const std::string& origin, const std::string& text);

  FileSystem& files_;
  std::string folder_;
  HostClock host_clock_;
  const Clock* clock_;
  SystemObserver* observer_;
  conf::Configuration configuration_;
  const CodePage* code_page_ = nullptr;
  std::vector<std::string> start_messages_;
  RunningRequests requests_;

  // Each of these stands on those before it.
  Disks disks_;
  channel::DeviceTable devices_;
  std::unique_ptr<Console> console_;
  std::unique_ptr<SystemOperator> system_operator_;
  std::unique_ptr<vsam::Vsam> vsam_;
  std::unique_ptr<vsam::SamSpace> managed_space_;
  std::unique_ptr<TapeDrives> tapes_;
  std::unique_ptr<jcl::SharedState> shared_;
  std::unique_ptr<redirect::Redirector> redirector_;
  std::unique_ptr<ServiceTask> idle_task_;
  std::unique_ptr<IdleWorker> idle_worker_;
  std::unique_ptr<Spool> spool_;
  std::unique_ptr<StepTimer> timer_;
  std::vector<std::unique_ptr<Partition>> partitions_;
  bool closed_ = false;
};

// A task for work that is no job, such as `vse put`.
class ServiceTask {
 public:
  // One that opens no file need not pause the idle worker, and is not waited for at a stop.
  explicit ServiceTask(System& system, bool opens_files = true);
  access::Task& task() { return task_; }
  SystemOperator& console() { return operator_; }

 private:
  IdleWorker::Pause pause_;
  SystemOperator operator_;
  jcl::PartitionLabels labels_;
  access::Task task_;
  RunningRequests::Entry entry_;
};

// The catalogs and libraries of a new system.
Result<> set_up_default_system(System& system);

}  // namespace vse::daemon
