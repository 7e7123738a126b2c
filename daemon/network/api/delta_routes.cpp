#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <chrono>
#include <memory>

#include "access/redirect/capture/delta_reader.h"
#include "base/text.h"
#include "daemon/network/api/redirect_lookup.h"
#include "daemon/system/forms/mapped_forms.h"

namespace vse::daemon {
namespace {

using redirect::Delta;

constexpr std::string_view json_lines = "application/jsonl";
constexpr std::chrono::milliseconds follow_interval{100};

// The deltas of the cluster that a request names.
class DeltaCall : public std::enable_shared_from_this<DeltaCall> {
 public:
  DeltaCall(const Call& call, redirect::Redirected source)
      : call_(call),
        source_(std::move(source)),
        reader_(call.system.vsam(),
                {delta_name_of(*source_.rule, source_.cluster.name()), source_.catalog},
                upper(call.request.value("password").value_or("")),
                call.system.redirector()->capture_clock()) {}

  Result<> send() {
    std::uint64_t after = TRY(call_.request.number("after", 0, UINT64_MAX));
    const bool is_journal = source_.rule->mode == redirect::CaptureMode::journal;
    if (after > 0 && !is_journal)
      return jcl::invalid("cumulative deltas have no numbers for --after");
    return repeat([this, after, is_journal](access::Task& task) mutable -> Result<> {
      codec_.reset();
      if (auto layout = TRY(call_.system.redirector()->layout_of(task, source_)))
        codec_.emplace(std::move(layout));
      TRY(reader_.pass(task, [&](std::span<const Delta> deltas) {
        std::string lines;
        std::uint64_t number = is_journal ? reader_.mark().count - deltas.size() : 0;
        for (const Delta& delta : deltas) {
          if (!is_journal || ++number > after) lines += line_for(delta, number);
        }
        return lines.empty() ? Result<>{} : call_.response.write(lines);
      }));
      if (std::exchange(after, 0) <= reader_.mark().count) return {};
      return jcl::invalid(
          "the journal has only {} changes, so it was emptied since; read it from its start",
          reader_.mark().count);
    });
  }

  Result<> apply() {
    const Request& request = call_.request;
    redirect::TableChoice choice =
        TRY(call_.system.redirector()->table_of(ServiceTask(call_.system).task(), source_));
    const std::string database = request.value("database").value_or("");
    if (database.empty()) return jcl::invalid("database= is missing");
    TRY(check_same_file(request, database.starts_with('/')
                                     ? database
                                     : request.value("password-file").value_or("")));
    choice.target = {
        database.starts_with('/') ? redirect::Engine::sqlite : redirect::Engine::postgresql,
        database,
        {},
        request.value("password-file").value_or("")};
    choice.is_named = request.value("table").has_value();
    if (choice.is_named) choice.name = redirect::sql_name(*request.value("table"));
    applier_ = std::make_unique<redirect::DeltaApplier>(reader_, std::move(choice));
    return repeat([this, is_first = true](access::Task& task) mutable -> Result<> {
      const std::uint64_t count = TRY(applier_->pass(task));
      if (!std::exchange(is_first, false) && count == 0) return {};
      return call_.response.write(boost::json::serialize(boost::json::object{
                                      {"table", applier_->table_name()}, {"applied", count}}) +
                                  '\n');
    });
  }

 private:
  // No file stays open between passes, so a follower never blocks a job.
  Result<> repeat(std::function<Result<>(access::Task&)> one_pass) {
    call_.response.content_type = json_lines;
    if (call_.is_head()) return {};
    call_.response.continuation = [self = shared_from_this(), pass = std::move(one_pass),
                                   is_first = true]() mutable -> Result<std::optional<Deadline>> {
      System& system = self->call_.system;
      if (std::exchange(is_first, false) || !self->reader_.is_up_to_date()) {
        ServiceTask service(system);
        TRY(pass(service.task()));
      }
      if (!self->call_.request.flag("follow")) return std::nullopt;
      if (system.spool().is_closed()) return fail(Fault::cancelled, "the system is stopping");
      return Deadline::clock::now() + follow_interval;
    };
    return {};
  }

  std::string line_for(const Delta& delta, std::uint64_t number) const {
    const CivilTime time = delta.time().civil();
    boost::json::object line;
    if (number != 0) line["number"] = number;
    line["time"] =
        fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}", time.year, time.month, time.day,
                    time.hour, time.minute, time.second, (delta.tod >> 12) % 1'000'000);
    line["job"] = delta.job;
    line["phase"] = delta.phase;
    line["origin"] = delta.origin;
    line["partition"] = delta.partition;
    line["operation"] = delta.operation == vsam::Operation::insert   ? "insert"
                        : delta.operation == vsam::Operation::update ? "update"
                                                                     : "delete";
    const vsam::Cluster& cluster = source_.cluster;
    if (delta.number) {
      line[cluster.is_numbered() ? "rrn" : "rba"] = *delta.number;
    } else if (delta.record.size() >= cluster.key_offset + cluster.key_bytes) {
      line["key"] = call_.system.code_page().decode(
          delta.record.subspan(cluster.key_offset, cluster.key_bytes));
    }
    // Decimals keep their digits only as the text that they come as.
    const auto fields =
        codec_ ? json_of_record(*codec_, delta.record) : Result<std::string>(Error{});
    if (!fields) line["hex"] = to_hex(delta.record);
    std::string text = boost::json::serialize(line);
    if (fields) text.insert(text.size() - 1, ",\"record\":" + *fields);
    return text + '\n';
  }

  Call call_;
  redirect::Redirected source_;
  redirect::DeltaReader reader_;
  std::optional<RowCodec> codec_;
  std::unique_ptr<redirect::DeltaApplier> applier_;
};

Result<redirect::Redirected> captured_cluster(Call& call) {
  redirect::Redirected source = TRY(named_redirected(call));
  if (source.rule->handling != redirect::Handling::capture)
    return jcl::invalid("{} has no deltas: the handler in its rule is not capture",
                        source.cluster.name());
  if (call.request.flag("follow") && !call.request.can_stream_answer)
    return jcl::invalid("this answer has no end, so follow needs HTTP/1.1");
  if (call.is_head()) return source;
  ServiceTask service(call.system);
  TRY(call.system.redirector()->provide_delta(service.task(), source));
  return source;
}

}  // namespace

Result<> send_deltas(Call& call) {
  return std::make_shared<DeltaCall>(call, TRY(captured_cluster(call)))->send();
}

Result<> apply_deltas(Call& call) {
  return std::make_shared<DeltaCall>(call, TRY(captured_cluster(call)))->apply();
}

}  // namespace vse::daemon
