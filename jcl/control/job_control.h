#pragma once

#include "jcl/partition/job_context.h"

namespace vse::jcl {

// The job control program of one partition. Permanent assignments and chains live as long as it.
class JobControl final : private JeclServices {
 public:
  // `task` has `labels` as its labels, and a reader that `stream` feeds.
  JobControl(access::Task& task, vsam::Vsam& vsam, SharedState& shared, Spooler& spooler,
             PartitionLabels& labels, JobStream& stream);

  // Runs one entry of the reader queue to its end.
  JobResult run(CardRun deck, const QueueAttributes& entry);
  // What the partition's units were assigned to after its last statement. Any thread may call.
  access::Assignments assignments() const { return published_.get(); }

 private:
  struct InputCard {
    std::string text;
    std::string place;
    std::string flaw;
  };
  Result<std::optional<InputCard>> next_card();
  Result<std::optional<InputCard>> next_from_sysrdr();
  bool take_next_card();
  void process(const InputCard& card);
  bool is_skipped(const InputCard& card, CardKind kind);
  void end_data_skip();
  Result<> interpret(const InputCard& card, CardKind kind);
  Result<> run_statement(const InputCard& card);
  void end_procedure();

  Result<> begin_output(const OutputAttributes& output) override;
  Result<CardRun> include(const Inclusion& inclusion) override;
  void note(std::string_view text) override { context_.task.console.tell(text); }

  JobContext context_;
  Shared<access::Assignments> published_;
};

}  // namespace vse::jcl
