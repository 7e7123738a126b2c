#pragma once

#include <thread>

#include "daemon/system/partition/idle_worker.h"
#include "daemon/system/partition/job_operator.h"
#include "daemon/system/partition/spooled_output.h"
#include "daemon/system/partition/step_timer.h"
#include "devices/unit_record/line_printer.h"
#include "jcl/control/job_control.h"

namespace vse::daemon {

// What the partitions of a system have in common. All of it outlives them.
struct PartitionServices {
  const conf::Configuration& configuration;
  const Clock& clock;
  const CodePage& code_page;
  const channel::DeviceTable& devices;
  channel::StorageControl& storage_control;
  vsam::Vsam& vsam;
  access::ManagedSpace* managed_space;
  jcl::SharedState& shared;
  Spool& spool;
  Console& console;
  StepTimer& timer;
  std::function<Result<>(const std::string&)> power_command;
  // These may be null.
  IdleWorker* idle_worker;
  SystemObserver* observer;
};

// A thread that runs the jobs that the spool gives it, on spooled devices of its own.
class Partition final : private jcl::Spooler, private Clock {
 public:
  Partition(PartitionServices services, std::size_t index);
  Result<> start();
  // Waits for the thread, which ends once the spool has stopped dispatching.
  ~Partition() override;

  const std::string& name() const { return task_.partition; }
  const channel::DeviceTable& devices() const { return task_.devices; }
  access::Assignments assignments() const { return job_control_->assignments(); }

  struct Cancel {
    Cancellation cancellation;
    std::string hold_reason;  // if not empty, the job stays in the reader queue
  };
  // Any thread may call. It has no effect unless `job` is the one that runs here.
  void cancel(JobNumber job, Cancel request);

 private:
  struct OutputDevice {
    std::unique_ptr<SpooledOutput> output;
    std::shared_ptr<devices::LinePrinter> printer;  // null for a punch
  };
  void attach_spooled_devices();
  void serve();
  void run_job();
  Result<jcl::JobResult> run_deck();
  std::vector<FinishedOutput> take_outputs(const jcl::JobResult& result);
  void finish_job(Result<jcl::JobResult> ran);
  Result<> submit_jobs_of(SpooledOutput& punch, bool is_flushed);
  void restart_timer();

  Moment now() const override;
  Result<> begin_output(channel::Cuu device, const jcl::OutputAttributes& attributes) override;
  Result<> submit_punched_jobs(bool is_flushed) override;
  void begin_step() override;
  void end_step() override;
  Cancellation take_cancellation() override;
  std::string console_log() override;
  Result<> power_command(const std::string& command) override;

  PartitionServices services_;
  std::size_t index_;
  jcl::PartitionLabels labels_;
  jcl::JobStream stream_;
  JobOperator operator_;
  access::Task task_;
  SpooledOutput::OutputLimit output_limit_;
  std::map<channel::Cuu, OutputDevice> outputs_;
  std::unique_ptr<jcl::JobControl> job_control_;
  Job job_;
  bool is_in_step_ = false;

  std::mutex cancel_mutex_;
  JobNumber running_ = 0;
  JobNumber cancelled_job_ = 0;
  Cancel cancel_;
  std::thread thread_;
};

}  // namespace vse::daemon
