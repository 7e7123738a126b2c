#include <boost/json/serialize.hpp>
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

using JobAnswer = Result<> (*)(Call&, const Job&);

// Answers once the job has ended, or the request's `wait` has.
Result<> answer_after_wait(Call& call, JobAnswer answer) {
  const Job job = TRY(job_named(call));
  const JobNumber number = job.number;
  const unsigned run = job.running || job.state() == "ended" ? job.runs : job.runs + 1;
  Spool& spool = call.system.spool();
  return call.wait_then(
      spool.watch_job(number, call.request.wake),
      [&spool, number, run] { return spool.is_run_over(number, run); },
      [&spool, number, answer](Call& ready) -> Result<> {
        if (const auto later = spool.find(number)) return answer(ready, *later);
        ready.response.status = 404;
        return jcl::invalid("job {} has been deleted", number);
      });
}

Result<> require_output(Call& call, const Job& job) {
  const auto is_newest = [&](const Output& output) { return output.run == job.runs; };
  if (job.ended || std::ranges::any_of(job.outputs, is_newest)) return {};
  call.response.status = 409;
  return jcl::invalid("job {} {:05} has no output yet: it is {}", job.queue.name, job.number,
                      job.state());
}

// One job at a time, since the whole array may take a hundred megabytes.
Result<> answer_with_jobs(Call& call, const std::vector<Job>& jobs, bool with_notices) {
  TRY(call.response.write("["));
  std::string_view separator;
  for (const Job& job : jobs) {
    boost::json::value object = job_to_json(job);
    if (with_notices) object.get_object()["notice"] = why_not_running(call.system, job);
    TRY(call.response.write(std::exchange(separator, ",")));
    TRY(call.response.write(serialize(object)));
  }
  return call.response.write("]\n");
}

}  // namespace

Result<> submit_jobs(Call& call) {
  auto batch = TRY(batch_for(call.request));
  const Origin origin{.source = call.request.value("source").value_or("deck").substr(0, 255),
                      .batch = std::move(batch)};
  // A deck with a fault queues nothing, so all of it is read first.
  const std::vector<jcl::ReadJob> read =
      TRY(read_whole_deck(call.system, call.request.body, origin.source));

  std::vector<Job> queued;
  if (const auto all = call.system.spool().submit_all(read, origin, queued); !all) {
    return fail(all.error().fault, "{}; {} of the deck's {} jobs were queued before that",
                all.error().detail, queued.size(), read.size());
  }
  call.response.status = 201;
  return answer_with_jobs(call, queued, true);
}

Result<> list_jobs(Call& call) { return answer_with_jobs(call, call.system.spool().jobs(), false); }

Result<> show_job(Call& call) {
  return answer_after_wait(
      call, [](Call& ready, const Job& job) { return ready.answer(job_to_json(job)); });
}

Result<> delete_job(Call& call) {
  const Job job = TRY(job_named(call));
  bool runs = false;
  TRY(call.system.spool().change({.number = job.number}, [&](Job& each) {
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
  return answer_after_wait(call, [](Call& ready, const Job& job) -> Result<> {
    TRY(require_output(ready, job));
    return write_listing(ready.system, job, ready.response.write);
  });
}

Result<> send_punch(Call& call) {
  call.response.content_type = call.request.flag("raw") ? "application/octet-stream" : plain_text;
  return answer_after_wait(call, [](Call& ready, const Job& job) -> Result<> {
    TRY(require_output(ready, job));
    return write_punch(ready.system, job, ready.request.flag("raw"), ready.response.write);
  });
}

Result<> send_log(Call& call) {
  const JobNumber number = TRY(job_named(call)).number;
  call.response.content_type = plain_text;
  const bool follows = call.request.flag("follow");
  if (follows && call.is_head()) return {};
  Spool& spool = call.system.spool();
  call.response.continuation =
      [&spool, &sink = call.response.write, number, follows, offset = std::size_t{0},
       watch = spool.watch_log(number,
                               call.request.wake)]() mutable -> Result<std::optional<Deadline>> {
    const bool is_closed = spool.is_closed();
    if (TRY(spool.read_log(number, offset, sink)) || !follows) return std::nullopt;
    if (!is_closed) return Deadline::max();
    return fail(Fault::cancelled, "the system stopped before job {} ended", number);
  };
  return {};
}

Result<> list_events(Call& call) {
  const std::uint64_t after = TRY(call.request.number("after", 0, UINT64_MAX));
  Spool& spool = call.system.spool();
  return call.wait_then(
      spool.watch_events(call.request.wake),
      [&spool, after] { return spool.is_closed() || !spool.events_after(after).empty(); },
      [&spool, after](Call& ready) {
        boost::json::array events;
        for (const Event& event : spool.events_after(after)) {
          boost::json::object& object = events.emplace_back(nullptr).emplace_object();
          object["id"] = event.id;
          object["type"] = event.type;
          object["job"] = event.job;
          object["name"] = printable(event.name);
        }
        return ready.answer(events);
      });
}

}  // namespace vse::daemon
