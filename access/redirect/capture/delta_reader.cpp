#include "access/redirect/capture/delta_reader.h"

#include "access/vsam/requests/rpl.h"
#include "base/checksum.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr std::size_t delta_batch_bytes = 4 << 20;

bool stands_after(vsam::Rpl& rpl, const DeltaReader::Mark& mark) {
  rpl.number = mark.rba;
  return succeeded(rpl.point()) && succeeded(rpl.get()) && checksum(rpl.record()) == mark.checksum;
}

std::string state_for(const RecordTable& table, const DeltaReader::Mark& mark) {
  return fmt::format("delta {} {} {} {}", table.choice().cluster.name(), mark.count, mark.rba,
                     mark.checksum);
}

DeltaReader::Mark mark_in(std::string_view state) {
  const auto words = split(state, ' ');
  if (words.size() != 5) return {};
  return {parse_number(words[2]).value_or(0), parse_number(words[3]).value_or(0),
          parse_number(words[4]).value_or(0)};
}

}  // namespace

Result<> DeltaReader::pass(access::Task& task, const Visit& visit) {
  const std::uint64_t given_until = std::exchange(passed_at_, clock_.last()).value_or(0);
  const auto acb = TRY(vsam::Acb::open(
      vsam_, task, file_, {.password = password_, .allow_empty = true, .quiet = true}));
  const bool is_journal = !acb->cluster().has_index();
  std::optional<vsam::Rpl> rpl(std::in_place, *acb);
  if (is_journal && mark_.count > 0 && !stands_after(*rpl, mark_)) {
    mark_ = {};
    rpl.emplace(*acb);
  }
  for (bool has_ended = false; !has_ended;) {
    std::vector<ByteVector> records;
    std::vector<Delta> deltas;
    for (std::size_t bytes = 0; bytes < delta_batch_bytes;) {
      const vsam::Feedback feedback = rpl->get();
      has_ended = feedback == vsam::Feedback::end_of_data;
      if (has_ended) break;
      if (!succeeded(feedback)) return rpl->error();
      auto delta = Delta::decode(records.emplace_back(to_vector(rpl->record())), task.code_page);
      if (!delta)
        return fail(Fault::damaged, "the record at RBA {} of {} is no delta", rpl->rba(),
                    file_.name);
      if (is_journal) mark_ = {mark_.count + 1, rpl->rba(), checksum(rpl->record())};
      if (is_journal || delta->tod > given_until) deltas.push_back(*std::move(delta));
      bytes += rpl->record().size();
    }
    if (deltas.empty()) continue;
    TRY(acb->commit_others());
    TRY(visit(deltas));
  }
  rpl.reset();
  return acb->close();
}

Result<> DeltaApplier::apply(std::span<const Delta> deltas) {
  const Schema& schema = table_.schema();
  const vsam::Cluster& cluster = schema.cluster;
  for (const Delta& delta : deltas) {
    if (delta.number.has_value() == schema.is_keyed() ||
        delta.record.size() < cluster.key_offset + cluster.key_bytes)
      return fail(Fault::bad_request, "a delta is older than the present definition of {}",
                  cluster.name());
    vsam::Key key(delta.record.subspan(cluster.key_offset, cluster.key_bytes));
    if (delta.number) key.assign_number(*delta.number, schema.key_bytes());
    const Result<> applied = delta.operation == vsam::Operation::erase
                                 ? table_.erase(key)
                                 : table_.put(key, delta.record);
    if (!applied)
      return fail(applied.error().fault, "{}: {}", table_.describe(key), applied.error().detail);
  }
  return table_.set_state(state_for(table_, reader_.mark()));
}

Result<std::uint64_t> DeltaApplier::pass(access::Task& task) {
  TRY(table_.connect(task));
  // A connection may have been lost since the last pass.
  if (!table_.state()) TRY(table_.connect(task));
  const std::string state = TRY(table_.state());
  const std::string own_state = "delta " + table_.choice().cluster.name() + ' ';
  if (!state.empty() && !state.starts_with(own_state))
    return fail(Fault::bad_request,
                "table {} is in use for another cluster, or by a rule; apply to another",
                table_name());
  reader_.resume_after(mark_in(state));
  std::uint64_t count = 0;
  TRY(reader_.pass(task, [&](std::span<const Delta> deltas) {
    count += deltas.size();
    return table_.conclude(apply(deltas));
  }));
  if (count > 0) TRY(table_.make_durable_with_state(state_for(table_, reader_.mark())));
  return count;
}

}  // namespace vse::redirect
