#include "daemon/system/partition/partition.h"

#include "devices/unit_record/card_devices.h"
#include "devices/unit_record/console_typewriter.h"

namespace vse::daemon {

using jcl::Message;

Partition::Partition(PartitionServices services, std::size_t index)
    : services_(std::move(services)),
      index_(index),
      labels_(services_.shared.labels, services_.configuration.partitions[index].name),
      stream_(services_.code_page),
      operator_(services_.configuration.partitions[index].name, services_.console, services_.spool,
                services_.code_page, task_.cancelled, services_.observer),
      task_{.partition = services_.configuration.partitions[index].name,
            .devices = services_.devices,
            .storage_control = services_.storage_control,
            .clock = *this,
            .code_page = services_.code_page,
            .console = operator_,
            .labels = labels_,
            .managed_space = services_.managed_space} {
  attach_spooled_devices();
  job_control_ = std::make_unique<jcl::JobControl>(task_, services_.vsam, services_.shared,
                                                   static_cast<Spooler&>(*this), labels_, stream_);
  thread_ = std::thread([this] { serve(); });
}

Partition::~Partition() { thread_.join(); }

void Partition::attach_spooled_devices() {
  const conf::Configuration& configuration = services_.configuration;
  for (const conf::Address address : configuration.readers) {
    task_.devices.attach(channel::Cuu{address}, std::make_shared<devices::CardReader>(stream_));
  }
  const auto add_output = [&](conf::Address address, jcl::OutputKind kind) -> OutputDevice& {
    return outputs_[channel::Cuu{address}] = {
               std::make_unique<SpooledOutput>(kind, services_.spool, output_limit_)};
  };
  for (const conf::Address address : configuration.punches) {
    SpooledOutput& output = *add_output(address, jcl::OutputKind::punch).output;
    task_.devices.attach(channel::Cuu{address}, std::make_shared<devices::CardPunch>(output));
  }
  for (const conf::Address address : configuration.printers) {
    OutputDevice& device = add_output(address, jcl::OutputKind::listing);
    device.printer = std::make_shared<devices::LinePrinter>(*device.output);
    task_.devices.attach(channel::Cuu{address}, device.printer);
  }
  task_.devices.attach(channel::Cuu{configuration.console},
                       std::make_shared<devices::ConsoleTypewriter>(operator_));
}

void Partition::serve() {
  while (auto job = services_.spool.wait_for_work(index_)) {
    const IdleWorker::Pause pause(services_.idle_worker);
    job_ = std::move(*job);
    run_job();
    const bool is_idle = services_.spool.partitions()[index_].job == 0;
    if (is_idle) services_.console.say("F1", jcl::message(Message::waiting_for_work, name()));
  }
}

Result<jcl::JobResult> Partition::run_deck() {
  jcl::Cards cards = TRY(services_.spool.read_deck(job_));
  jcl::CardRun deck{job_.source, std::move(cards)};
  output_limit_ = {services_.configuration.limits.output_lines};
  for (auto& [cuu, device] : outputs_) {
    device.output->begin(
        jcl::OutputAttributes::standard(device.output->attributes().kind, job_.queue));
    if (device.printer) device.printer->load_standard_form();
  }
  jcl::JobResult result = job_control_->run(std::move(deck), job_.queue);
  for (auto& [cuu, device] : outputs_) TRY(submit_punched_jobs(*device.output));
  return result;
}

void Partition::run_job() {
  std::unique_lock lock(cancel_mutex_);
  running_ = job_.number;
  task_.cancelled = cancelled_job_ == running_;
  if (!task_.cancelled) cancel_ = {};
  lock.unlock();
  operator_.begin_job(job_);
  task_.job_log = &operator_;
  task_.tracer = job_.batch && job_.batch->traces ? &operator_ : nullptr;
  const std::string& user = job_.user.empty() ? job_.queue.user_text : job_.user;
  operator_.say("F1",
                jcl::message(Message::job_started, name(), job_.queue.name, job_.number,
                             user.empty() ? "" : '(' + user + ')', jcl::clock_text(now(), ':')));
  if (services_.observer != nullptr) services_.observer->job_begins(job_);
  const auto ran = run_deck();
  if (services_.observer != nullptr) services_.observer->job_ends(job_.number);
  if (!ran) operator_.say("F1", jcl::message(Message::spool_error, ran.error().detail));
  const jcl::JobResult result = ran ? *ran : jcl::JobResult{.cancelled = true};

  std::vector<FinishedOutput> finished;
  for (auto& [cuu, device] : outputs_) {
    device.output->take_cards();
    auto entry = device.output->take_entry(job_.runs);
    const auto purge_up_to = device.output->attributes().purge_up_to;
    const bool purged = !result.cancelled && purge_up_to >= result.max_return_code;
    if (entry && purged) entry->writer.discard();
    if (entry && !purged) finished.push_back(std::move(*entry));
  }
  lock.lock();
  running_ = cancelled_job_ = 0;
  const std::string hold_reason = result.cancelled ? cancel_.hold_reason : "";
  lock.unlock();
  operator_.say("F1",
                hold_reason.empty()
                    ? jcl::message(Message::job_completed, job_.queue.name, job_.number,
                                   fmt::format("{:04}{}", result.max_return_code,
                                               result.cancelled ? ", CANCELED" : ""))
                    : jcl::message(Message::job_held, job_.queue.name, job_.number, hold_reason));
  const auto stored = services_.spool.finish(index_, result, std::move(finished), hold_reason);
  if (!stored)
    services_.console.say("F1", jcl::message(Message::spool_error, stored.error().detail));
}

Result<> Partition::submit_punched_jobs(SpooledOutput& punch) {
  jcl::JobSplitter splitter(services_.code_page);
  const auto submit = [&](std::optional<jcl::ReadJob> read) -> Result<> {
    if (!read) return {};
    // Cards without a * $$ JOB of their own are queued as the * $$ PUN statement says.
    if (jcl::kind_of(read->cards[0].text(services_.code_page)) != jcl::CardKind::jecl) {
      read->queue.queue_class = punch.attributes().queue.queue_class;
      read->queue.priority = punch.attributes().queue.priority;
    }
    const bool joins_batch = !jcl::is_held(read->queue.disposition);
    const Job job = TRY(services_.spool.submit(
        *read, {fmt::format("the punch output of {} {:05}", job_.queue.name, job_.number),
                job_.user, joins_batch ? job_.batch : nullptr, job_.number}));
    operator_.say("F1", jcl::message(Message::job_generated, job.queue.name, job.number,
                                     job_.queue.name, job_.number));
    return {};
  };
  for (jcl::Card& card : punch.take_cards()) TRY(submit(splitter.add(std::move(card))));
  return submit(splitter.finish());
}

Moment Partition::now() const {
  return job_.batch && job_.batch->clock ? *job_.batch->clock : services_.clock.now();
}

Result<> Partition::begin_output(channel::Cuu device, const jcl::OutputAttributes& attributes) {
  OutputDevice& target = outputs_.at(device);
  TRY(submit_punched_jobs(*target.output));
  if (auto entry = target.output->take_entry(job_.runs)) {
    TRY(services_.spool.add_output(job_.number, std::move(*entry)));
  }
  target.output->begin(attributes);
  if (target.printer) target.printer->load_standard_form();
  return {};
}

void Partition::begin_step() {
  if (services_.observer != nullptr) services_.observer->step_begins();
  services_.timer.start(this, [this, job = job_.number] {
    const std::string why = fmt::format("the step has run for {} seconds (limits: step_seconds)",
                                        services_.timer.limit().count());
    cancel(job, {{.message = jcl::message(Message::limit_reached, why), .is_abend = true}});
  });
}

void Partition::end_step() {
  services_.timer.stop(this);
  if (services_.observer != nullptr) services_.observer->step_ends();
}

void Partition::cancel(JobNumber job, Cancel request) {
  std::unique_lock lock(cancel_mutex_);
  if (running_ != 0 && running_ != job) return;
  // If the job is dispatched but not yet running, it is cancelled when it starts.
  cancelled_job_ = job;
  if (!cancel_.cancellation.flushes || running_ == 0) cancel_ = std::move(request);
  if (running_ == job) task_.cancelled = true;
  lock.unlock();
  services_.console.interrupt();
}

jcl::Spooler::Cancellation Partition::take_cancellation() {
  const std::lock_guard lock(cancel_mutex_);
  task_.cancelled = false;
  return cancel_.cancellation;
}

std::string Partition::console_log() { return services_.spool.live_log(job_.number); }

Result<> Partition::power_command(const std::string& command) {
  return services_.power_command(command);
}

}  // namespace vse::daemon
