#include "daemon/system/spool/job.h"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "base/text.h"
#include "jcl/messages/time_text.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

// JSON must be UTF-8, and file names need not be.
json::value text_value(std::string_view text) { return json::string(printable(text)); }

json::object attributes_to_json(const jcl::QueueAttributes& queue) {
  json::object object;
  object["name"] = text_value(queue.name);
  object["class"] = std::string{queue.queue_class};
  object["priority"] = queue.priority;
  object["disposition"] = std::string{static_cast<char>(queue.disposition)};
  object["user_text"] = text_value(queue.user_text);
  return object;
}

json::value content_to_json(const Content& content) {
  json::array fields{content.id, content.bytes, content.records};
  if (content.checksum) fields.emplace_back(*content.checksum);
  return fields;
}

json::object output_to_json(const Output& output, bool stored) {
  json::object object = attributes_to_json(output.queue);
  object["queue"] = output.queue_name();
  object["forms"] = text_value(output.forms);
  object["copies"] = output.copies;
  object["destination"] = text_value(output.destination);
  object["run"] = output.run;
  object["pages"] = output.pages;
  object["records"] = output.content.records;
  if (stored) object["content"] = content_to_json(output.content);
  return object;
}

json::object step_to_json(const jcl::StepRecord& step) {
  json::object object;
  object["job"] = text_value(step.job);
  object["program"] = text_value(step.program);
  object["return_code"] = step.return_code ? json::value(*step.return_code) : nullptr;
  object["excps"] = step.excp_count;
  object["microseconds"] = step.microseconds;
  if (step.stood_in) object["stood_in"] = true;
  return object;
}

// These throw if a field is missing or has the wrong type.
std::string text_at(const json::value& object, std::string_view key) {
  return std::string(object.at(key).as_string());
}

template <class T>
void read_number(const json::value& object, std::string_view key, T& into) {
  into = object.at(key).to_number<T>();
}

std::optional<Moment> moment_at(const json::value& object, std::string_view key) {
  if (object.at(key).is_null()) return std::nullopt;
  const auto moment = Moment::parse(text_at(object, key));
  return moment ? *moment : Moment{};
}

Content content_at(const json::value& object, std::string_view key) {
  const json::array& fields = object.at(key).as_array();
  const auto number = [&](std::size_t index) {
    return fields.at(index).to_number<std::uint64_t>();
  };
  return {number(0), number(1), number(2),
          fields.size() > 3 ? std::optional(number(3)) : std::nullopt};
}

jcl::QueueAttributes attributes_from_json(const json::value& object) {
  return {.name = text_at(object, "name"),
          .queue_class = text_at(object, "class").at(0),
          .priority = object.at("priority").to_number<unsigned>(),
          .disposition = static_cast<jcl::Disposition>(text_at(object, "disposition").at(0)),
          .user_text = text_at(object, "user_text")};
}

Output output_from_json(const json::value& object) {
  Output output{
      .kind = text_at(object, "queue") == "LST" ? jcl::OutputKind::listing : jcl::OutputKind::punch,
      .queue = attributes_from_json(object),
      .forms = text_at(object, "forms"),
      .destination = text_at(object, "destination"),
      .content = content_at(object, "content")};
  read_number(object, "copies", output.copies);
  read_number(object, "run", output.run);
  read_number(object, "pages", output.pages);
  return output;
}

jcl::StepRecord step_from_json(const json::value& object) {
  jcl::StepRecord step{text_at(object, "job"), text_at(object, "program")};
  if (!object.at("return_code").is_null())
    read_number(object, "return_code", step.return_code.emplace());
  read_number(object, "excps", step.excp_count);
  read_number(object, "microseconds", step.microseconds);
  step.stood_in = object.as_object().contains("stood_in");
  return step;
}

void read_products(const json::value& object, Job& job) {
  for (const json::value& number : object.at("generated").as_array()) {
    job.generated.push_back(number.to_number<JobNumber>());
  }
  for (const json::value& output : object.at("outputs").as_array()) {
    job.outputs.push_back(output_from_json(output));
  }
}

// Running out of memory is no damage, so that exception is passed on.
Result<> parse_record(std::string_view text, const std::function<void(const json::value&)>& read) {
  try {
    read(json::parse(text));
    return {};
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    return fail(Fault::damaged, "a job's record in the spool cannot be read: {}", error.what());
  }
}

Job read_job(const json::value& object) {
  Job job{.queue = attributes_from_json(object),
          .source = text_at(object, "source"),
          .user = text_at(object, "user"),
          .submitted = moment_at(object, "submitted").value_or(Moment{}),
          .deck = content_at(object, "deck"),
          .hold_reason = text_at(object, "hold_reason"),
          .running = text_at(object, "state") == "running",
          .partition = text_at(object, "partition"),
          .started = moment_at(object, "started").value_or(Moment{}),
          .ended = moment_at(object, "ended"),
          .log = content_at(object, "log")};
  read_number(object, "number", job.number);
  read_number(object, "sequence", job.sequence);
  read_number(object, "runs", job.runs);
  if (job.ended) read_number(object, "max_return_code", job.result.max_return_code);
  job.result.cancelled = object.at("cancelled").as_bool();
  if (object.at("in_batch").as_bool()) job.batch = std::make_shared<Batch>();
  for (const json::value& step : object.at("steps").as_array()) {
    job.result.steps.push_back(step_from_json(step));
  }
  read_products(object, job);
  return job;
}

}  // namespace

bool Job::is_held() const {
  return in_reader() && !running && jcl::is_held(queue.disposition) &&
         !(batch && batch->ignores_holds);
}

std::string_view Job::state() const {
  if (running) return "running";
  if (is_waiting()) return "waiting";
  return ended && hold_reason.empty() ? "ended" : "held";
}

json::value job_to_json(const Job& job, bool stored) {
  json::object object;
  object["number"] = job.number;
  for (const auto& field : attributes_to_json(job.queue)) object[field.key()] = field.value();
  object["state"] = job.state();
  object["in_reader"] = job.in_reader();
  object["hold_reason"] = text_value(job.hold_reason);
  object["source"] = text_value(job.source);
  object["user"] = job.user;
  object["submitted"] = jcl::iso_text(job.submitted);
  object["runs"] = job.runs;
  object["partition"] = job.partition;
  object["started"] = job.runs > 0 ? text_value(jcl::iso_text(job.started)) : nullptr;
  object["ended"] = job.ended ? text_value(jcl::iso_text(*job.ended)) : nullptr;
  object["max_return_code"] = job.ended ? json::value(job.result.max_return_code) : nullptr;
  object["cancelled"] = job.result.cancelled;
  json::array& steps = object["steps"].emplace_array();
  for (const jcl::StepRecord& step : job.result.steps) steps.push_back(step_to_json(step));
  json::array& generated = object["generated"].emplace_array();
  for (const JobNumber number : job.generated) generated.emplace_back(number);
  json::array& outputs = object["outputs"].emplace_array();
  for (const Output& output : job.outputs) outputs.push_back(output_to_json(output, stored));
  if (!stored) {
    object["result"] = job.ended ? text_value(result_text(job.result)) : nullptr;
    return object;
  }
  object["sequence"] = job.sequence;
  object["in_batch"] = job.batch != nullptr;
  object["deck"] = content_to_json(job.deck);
  object["log"] = content_to_json(job.log);
  return object;
}

Result<Job> job_from_json(std::string_view text) {
  Job job;
  TRY(parse_record(text, [&](const json::value& object) { job = read_job(object); }));
  if (job.number >= 1 && job.number <= job_number_max) return job;
  return fail(Fault::damaged, "a job's record in the spool has the number {}", job.number);
}

std::string output_addition(const Output& output) {
  json::object object;
  object["generated"].emplace_array();
  object["outputs"].emplace_array().push_back(output_to_json(output, true));
  return serialize(object);
}

std::string generated_addition(const std::vector<JobNumber>& numbers) {
  json::object object;
  object["generated"] = json::array(numbers.begin(), numbers.end());
  object["outputs"].emplace_array();
  return serialize(object);
}

Result<> apply_addition(Job& job, std::string_view addition) {
  return parse_record(addition, [&](const json::value& object) { read_products(object, job); });
}

std::string result_text(const jcl::JobResult& result) {
  return "RC=" + jcl::return_code_text(result.max_return_code, result.cancelled);
}

}  // namespace vse::daemon
