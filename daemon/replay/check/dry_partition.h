#pragma once

#include "daemon/system/system.h"
#include "jcl/partition/job_context.h"

namespace vse::daemon {

// A partition in which job control has no units and no spool, so that it prints and runs nothing.
class DryPartition final : private jcl::Spooler {
 public:
  explicit DryPartition(System& system)
      : service_(system),
        labels_(system.shared().labels, "BG"),
        task_{.partition = "BG",
              .devices = service_.task().devices,
              .storage_control = service_.task().storage_control,
              .clock = system.clock(),
              .code_page = system.code_page(),
              .console = service_.console(),
              .labels = labels_},
        stream_(system.code_page()),
        context_{task_, system.vsam(), system.shared(), *this, labels_, stream_} {}

  jcl::JobContext& context() { return context_; }

 private:
  Result<> begin_output(channel::Cuu /*device*/,
                        const jcl::OutputAttributes& /*attributes*/) override {
    return {};
  }
  void begin_step() override {}
  void end_step() override {}
  Cancellation take_cancellation() override { return {}; }
  Result<> power_command(const std::string& /*command*/) override { return {}; }
  std::string console_log() override { return {}; }

  ServiceTask service_;
  jcl::PartitionLabels labels_;
  access::Task task_;
  jcl::JobStream stream_;
  jcl::JobContext context_;
};

}  // namespace vse::daemon
