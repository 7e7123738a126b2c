#pragma once

#include "jcl/control/card_walk.h"

namespace vse::jcl {

// The job control program of one partition. Permanent assignments and chains last as long as this
// object.
class JobControl final : private CardWalk::Handler, private JeclServices {
 public:
  // `labels` must be `task`'s label source, and `stream` must feed `task`'s card reader.
  JobControl(access::Task& task, vsam::Vsam& vsam, SharedState& shared, Spooler& spooler,
             PartitionLabels& labels, JobStream& stream);

  // Runs one entry of the reader queue to its end.
  JobResult run(CardRun deck, const QueueAttributes& entry);
  // The partition's assignments after the latest statement. Any thread may call.
  access::Assignments assignments() const { return published_.get(); }

 private:
  bool take_next_card();
  void publish_assignments();
  void flush_after(const Error& exception);
  void end_entry();

  Result<std::optional<InputCard>> read_sysrdr() override;
  Result<> execute(const Statement& statement) override;
  void report_failure(const Error& error) override;
  void end_job() override { context_.end_job(); }

  Result<> begin_output(const OutputAttributes& output) override;
  Result<CardRun> include(const Inclusion& inclusion) override;
  void note(std::string_view text) override { context_.task.console.tell(text); }
  bool is_cancelled() const override { return context_.task.cancelled; }

  JobContext context_;
  CardWalk walk_{context_, *this};
  Shared<access::Assignments> published_;
};

}  // namespace vse::jcl
