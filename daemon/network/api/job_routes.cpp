#include <boost/json/value.hpp>

#include "base/text.h"
#include "daemon/network/api/api.h"
#include "daemon/system/jobs/deck_intake.h"
#include "daemon/system/jobs/job_output.h"

namespace vse::daemon {
namespace {

Result<std::shared_ptr<Batch>> batch_for(const Request& request) {
  if (!request.flag("run") && !request.flag("unattended")) {
    if (!request.value("clock") && !request.value("trace") && !request.value("reply"))
      return nullptr;
    return jcl::invalid("clock, trace and reply go with run=1");
  }
  auto batch = std::make_shared<Batch>();
  batch->ignores_holds = request.flag("run");
  batch->traces = request.flag("trace");
  if (const auto time = request.value("clock")) batch->clock = TRY(Moment::parse(*time));
  const auto [first, last] = request.query.equal_range("reply");
  for (auto reply = first; reply != last; ++reply) batch->replies.push_back(reply->second);
  return batch;
}

// By its number, or the newest of that name.
Result<Job> job_named(Call& call) {
  if (auto job = call.system.spool().find_named(call.name)) return std::move(*job);
  call.response.status = 404;
  return jcl::invalid("there is no job {}; `vse jobs` lists them", call.name);
}

Result<Job> job_after_wait(Call& call) {
  const Job job = TRY(job_named(call));
  const unsigned run = job.running || job.state() == "ended" ? job.runs : job.runs + 1;
  auto later = call.system.spool().wait_for_end(job.number, run, TRY(call.timeout()));
  if (later) return std::move(*later);
  call.response.status = 404;
  return jcl::invalid("job {} has been deleted", job.number);
}

Result<Job> job_with_output(Call& call) {
  Job job = TRY(job_after_wait(call));
  const auto is_newest = [&](const Output& output) { return output.run == job.runs; };
  if (job.ended || std::ranges::any_of(job.outputs, is_newest)) return job;
  call.response.status = 409;
  return jcl::invalid("job {} {:05} has no output yet: it is {}", job.queue.name, job.number,
                      job.state());
}

}  // namespace

Result<> submit_jobs(Call& call) {
  auto batch = TRY(batch_for(call.request));
  const Origin origin{.source = call.request.value("source").value_or("deck").substr(0, 255),
                      .batch = std::move(batch)};
  // A deck with a fault queues nothing, so all of it is read first.
  const std::vector<jcl::ReadJob> read =
      TRY(read_whole_deck(call.system, call.request.body, origin.source));

  boost::json::array jobs;
  for (const jcl::ReadJob& each : read) {
    const auto job = call.system.spool().submit(each, origin);
    if (!job) {
      return fail(job.error().fault, "{}; {} of the deck's {} jobs were queued before that",
                  job.error().detail, jobs.size(), read.size());
    }
    jobs.push_back(job_to_json(*job));
    jobs.back().get_object()["notice"] = why_not_running(call.system, *job);
  }
  call.response.status = 201;
  return call.answer(jobs);
}

Result<> list_jobs(Call& call) {
  boost::json::array jobs;
  for (const Job& job : call.system.spool().jobs()) jobs.push_back(job_to_json(job));
  return call.answer(jobs);
}

Result<> show_job(Call& call) { return call.answer(job_to_json(TRY(job_after_wait(call)))); }

Result<> delete_job(Call& call) {
  const Job job = TRY(job_named(call));
  bool runs = false;
  TRY(call.system.spool().change([&](Job& each) {
    if (each.number != job.number) return false;
    runs = each.running;
    each = {.number = job.number};
    return !runs;
  }));
  if (!runs) return call.answer(job_to_json(job));
  call.response.status = 409;
  return jcl::invalid("job {} is running; PFLUSH its partition first", job.number);
}

Result<> send_listing(Call& call) {
  call.response.content_type = plain_text;
  return write_listing(call.system, TRY(job_with_output(call)), call.response.write);
}

Result<> send_punch(Call& call) {
  const bool raw = call.request.flag("raw");
  call.response.content_type = raw ? "application/octet-stream" : plain_text;
  return write_punch(call.system, TRY(job_with_output(call)), raw, call.response.write);
}

Result<> send_log(Call& call) {
  const Job job = TRY(job_named(call));
  call.response.content_type = plain_text;
  const bool follows = call.request.flag("follow");
  const auto wanted = [&] { return follows && call.request.still_wanted(); };
  auto sent = call.system.spool().follow_log(job.number, call.response.write, wanted);
  return !sent && !follows && sent.error().fault == Fault::cancelled ? Result<>{} : sent;
}

Result<> list_events(Call& call) {
  const std::uint64_t after = TRY(call.request.number("after", 0, UINT64_MAX));
  boost::json::array events;
  for (const Event& event : call.system.spool().wait_for_events(after, TRY(call.timeout()))) {
    boost::json::object& object = events.emplace_back(nullptr).emplace_object();
    object["id"] = event.id;
    object["type"] = event.type;
    object["job"] = event.job;
    object["name"] = printable(event.name);
  }
  return call.answer(events);
}

}  // namespace vse::daemon
