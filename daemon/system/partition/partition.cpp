#include "daemon/system/partition/partition.h"

#include "base/exceptions.h"
#include "base/memory_reserve.h"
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
  // A PAUSE may last for days, so between steps the operator's time does not count.
  operator_.on_wait = [this](bool begins) {
    if (is_in_step_) return;
    if (begins) services_.timer.stop(this);
    if (!begins) restart_timer();
  };
}

Result<> Partition::start() {
  thread_ = TRY(start_thread("partition " + name(), [this] { serve(); }));
  return {};
}

Partition::~Partition() {
  if (thread_.joinable()) thread_.join();
}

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
  for (bool more = true; more;) {
    fill_memory_reserve();
    (void)guarded([&] {
      auto job = services_.spool.wait_for_work(index_);
      more = job.has_value();
      if (!job) return;
      const IdleWorker::Pause pause(services_.idle_worker);
      // If an exception kept the spool from hearing of a job's end, it offers the same run again.
      if (job->sequence == job_.sequence && job->runs == job_.runs)
        return finish_job(Error{Fault::host_io, "the job's end could not be recorded"});
      job_ = std::move(*job);
      run_job();
      const bool is_idle = services_.spool.partitions()[index_].job == 0;
      if (is_idle) services_.console.say("F1", jcl::message(Message::waiting_for_work, name()));
    });
  }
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
  Result<jcl::JobResult> ran = guarded([&] { return run_deck(); });
  services_.timer.stop(this);
  is_in_step_ = false;
  finish_job(std::move(ran));
  // A request that came too late must not meet the next run of a job that is kept.
  lock.lock();
  if (cancelled_job_ == job_.number) cancelled_job_ = 0;
}

Result<jcl::JobResult> Partition::run_deck() {
  if (services_.observer != nullptr) services_.observer->job_begins(job_);
  const std::string& user = job_.user.empty() ? job_.queue.user_text : job_.user;
  operator_.say("F1",
                jcl::message(Message::job_started, name(), job_.queue.name, job_.number,
                             user.empty() ? "" : '(' + user + ')', jcl::clock_text(now(), ':')));
  jcl::Cards cards = TRY(services_.spool.read_deck(job_));
  jcl::CardRun deck{job_.source, std::move(cards)};
  output_limit_ = {services_.configuration.limits.output_lines};
  for (auto& [cuu, device] : outputs_) {
    device.output->begin(
        jcl::OutputAttributes::standard(device.output->attributes().kind, job_.queue));
    if (device.printer) device.printer->load_standard_form();
  }
  restart_timer();
  return job_control_->run(std::move(deck), job_.queue);
}

std::vector<FinishedOutput> Partition::take_outputs(const jcl::JobResult& result) {
  std::vector<FinishedOutput> finished;
  for (auto& [cuu, device] : outputs_) {
    device.output->take_cards();
    auto entry = device.output->take_entry(job_.runs);
    const auto purge_up_to = device.output->attributes().purge_up_to;
    const bool purged = !result.cancelled && purge_up_to >= result.max_return_code;
    if (entry && purged) entry->writer.discard();
    if (entry && !purged) finished.push_back(std::move(*entry));
  }
  return finished;
}

// Whatever fails in here, the spool is told that the job has ended.
void Partition::finish_job(Result<jcl::JobResult> ran) {
  const MemoryShield shield;
  jcl::JobResult result = ran ? std::move(*ran) : jcl::JobResult{.cancelled = true};
  std::unique_lock lock(cancel_mutex_);
  running_ = 0;
  const std::string hold_reason = result.cancelled ? std::move(cancel_.hold_reason) : "";
  lock.unlock();
  std::vector<FinishedOutput> finished;
  const Result<> taken = guarded([&] {
    finished = take_outputs(result);
    if (services_.observer != nullptr) services_.observer->job_ends(job_.number);
  });
  if (ran && !taken) ran = taken.error();
  result.cancelled = result.cancelled || !ran;
  (void)guarded([&] {
    if (!ran) {
      const auto kind = was_thrown(ran.error()) ? Message::program_abend : Message::spool_error;
      operator_.say("F1", jcl::message(kind, ran.error().detail));
    }
    operator_.say("F1", hold_reason.empty() ? jcl::message(Message::job_completed, job_.queue.name,
                                                           job_.number, result_text(result))
                                            : jcl::message(Message::job_held, job_.queue.name,
                                                           job_.number, hold_reason));
  });
  const auto stored =
      services_.spool.finish(index_, std::move(result), std::move(finished), hold_reason);
  if (stored) return;
  services_.console.say("F1", jcl::message(Message::spool_error, stored.error().detail));
  services_.console.say("F1", jcl::message(Message::job_held, job_.queue.name, job_.number,
                                           "it counts as canceled, because its output is lost"));
}

Result<> Partition::submit_jobs_of(SpooledOutput& punch, bool is_flushed) {
  jcl::JobSplitter splitter(services_.code_page);
  std::vector<jcl::ReadJob> punched;
  for (jcl::Card& card : punch.take_cards()) {
    if (auto read = splitter.add(std::move(card))) punched.push_back(std::move(*read));
  }
  if (auto last = splitter.finish()) {
    if (is_flushed) {
      last->hold_reason = "the job that punched it was flushed, so it may be cut off";
      last->queue.disposition = jcl::held(last->queue.disposition);
    }
    punched.push_back(std::move(*last));
  }
  if (punched.empty()) return {};
  for (jcl::ReadJob& read : punched) {
    // Cards without a * $$ JOB of their own are queued as the * $$ PUN statement says.
    if (jcl::kind_of(read.cards[0].text(services_.code_page)) == jcl::CardKind::jecl) continue;
    read.queue.queue_class = punch.attributes().queue.queue_class;
    read.queue.priority = punch.attributes().queue.priority;
  }
  const Origin origin{fmt::format("the punch output of {} {:05}", job_.queue.name, job_.number),
                      job_.user, job_.batch, job_.number};
  std::vector<Job> queued;
  Result<> outcome = services_.spool.submit_all(punched, origin, queued);
  for (const Job& job : queued) {
    operator_.say("F1", jcl::message(Message::job_generated, job.queue.name, job.number,
                                     job_.queue.name, job_.number));
  }
  return outcome;
}

Result<> Partition::submit_punched_jobs(bool is_flushed) {
  for (auto& [cuu, device] : outputs_) TRY(submit_jobs_of(*device.output, is_flushed));
  return {};
}

Moment Partition::now() const {
  return job_.batch && job_.batch->clock ? *job_.batch->clock : services_.clock.now();
}

Result<> Partition::begin_output(channel::Cuu device, const jcl::OutputAttributes& attributes) {
  OutputDevice& target = outputs_.at(device);
  TRY(submit_jobs_of(*target.output, false));
  if (auto entry = target.output->take_entry(job_.runs)) {
    TRY(services_.spool.add_output(job_.number, std::move(*entry)));
  }
  target.output->begin(attributes);
  if (target.printer) target.printer->load_standard_form();
  return {};
}

// Between steps there is no step to end, and skipping on may be what takes the time. So there the
// limit flushes the queue entry.
void Partition::restart_timer() {
  services_.timer.start(this, [this, job = job_.number, is_in_step = is_in_step_] {
    const std::string why =
        fmt::format("{} for {} seconds (limits: step_seconds)",
                    is_in_step ? "the step has run" : "job control has run without a step",
                    services_.timer.limit().count());
    cancel(job, {{.message = jcl::message(Message::limit_reached, why),
                  .flushes = !is_in_step,
                  .is_abend = true}});
  });
}

void Partition::begin_step() {
  if (services_.observer != nullptr) services_.observer->step_begins();
  is_in_step_ = true;
  restart_timer();
}

void Partition::end_step() {
  is_in_step_ = false;
  restart_timer();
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
