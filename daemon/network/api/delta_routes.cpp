#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "access/redirect/capture/delta_reader.h"
#include "base/text.h"
#include "daemon/network/api/redirect_lookup.h"
#include "daemon/system/forms/mapped_forms.h"

namespace vse::daemon {
namespace {

using redirect::Delta;

// The deltas of the cluster that a request names.
class DeltaCall {
 public:
  DeltaCall(Call& call, redirect::Redirected source)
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
    return repeat([&](access::Task& task) -> Result<> {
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
    choice.target = {
        database.starts_with('/') ? redirect::Engine::sqlite : redirect::Engine::postgresql,
        database,
        {},
        request.value("password-file").value_or("")};
    choice.is_named = request.value("table").has_value();
    if (choice.is_named) choice.name = redirect::sql_name(*request.value("table"));
    redirect::DeltaApplier applier(reader_, std::move(choice));
    bool is_first = true;
    return repeat([&](access::Task& task) -> Result<> {
      const std::uint64_t count = TRY(applier.pass(task));
      if (!std::exchange(is_first, false) && count == 0) return {};
      return call_.response.write(boost::json::serialize(boost::json::object{
                                      {"table", applier.table_name()}, {"applied", count}}) +
                                  '\n');
    });
  }

 private:
  // No file stays open between passes, so a follower is in no job's way.
  Result<> repeat(const std::function<Result<>(access::Task&)>& pass) {
    call_.response.content_type = "application/jsonl";
    for (;;) {
      {
        ServiceTask service(call_.system);

        TRY(pass(service.task()));
      }
      do {
        if (!call_.request.flag("follow") || !call_.request.still_wanted()) return {};
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      } while (reader_.is_up_to_date());
    }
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

  Call& call_;
  redirect::Redirected source_;
  redirect::DeltaReader reader_;
  std::optional<RowCodec> codec_;
};

Result<redirect::Redirected> captured_cluster(Call& call) {
  redirect::Redirected source = TRY(named_redirected(call));
  if (source.rule->handling != redirect::Handling::capture)
    return jcl::invalid("{} has no deltas: the handler in its rule is not capture",
                        source.cluster.name());
  ServiceTask service(call.system);
  TRY(call.system.redirector()->provide_delta(service.task(), source));
  return source;
}

}  // namespace

Result<> send_deltas(Call& call) { return DeltaCall(call, TRY(captured_cluster(call))).send(); }
Result<> apply_deltas(Call& call) { return DeltaCall(call, TRY(captured_cluster(call))).apply(); }

}  // namespace vse::daemon
