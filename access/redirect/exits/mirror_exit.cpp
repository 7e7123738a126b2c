#include "access/redirect/exits/mirror_exit.h"

#include "access/redirect/tables/pages.h"
#include "base/checksum.h"

namespace vse::redirect {

std::string MirrorExit::state_with(std::uint64_t token) const {
  return fmt::format("{} {:016x}", table_.choice().copy_state, token);
}

MirrorExit::~MirrorExit() {
  if (is_attached_ && (token_ == 0 || site().cluster->open_for_output)) options_.left_behind();
}

void MirrorExit::tell(std::string_view news) const {
  task().console.tell(fmt::format("REDIRECT {}: {}", table_.choice().cluster.name(), news));
}

// A table that is connected is in step; one that may have missed a change is disconnected.
Result<> MirrorExit::catch_up() {
  if (table_.is_connected()) return {};
  TRY(table_.connect(task()));
  const auto bring_in_step = [&]() -> Result<> {
    if (token_ != 0 && TRY(table_.state()) == state_with(token_)) return {};
    token_ = site().cluster->exit_token = 0;
    TRY(table_.conclude(table_.set_state(state_with(0))));
    const auto changes = repair(own_records(site()), table_);
    is_incomplete_ = !changes;
    if (changes && *changes > 0)
      tell(fmt::format("table {} has caught up, by {} changes", table_.choice().name, *changes));
    if (changes) return {};
    if (!options_.ignore_error ||
        vsam::refusal_in(changes.error()) != vsam::Feedback::database_refused)
      return changes.error();
    tell("its table stays incomplete: " + changes.error().detail);
    return {};
  };
  Result<> outcome = bring_in_step();
  if (!outcome) table_.disconnect();
  if (outcome) retry_at_.reset();
  return outcome;
}

// With ignore-error, an unreachable database is not a failure.
Result<> MirrorExit::tolerate(Result<> outcome) {
  if (outcome || !options_.ignore_error || !is_unreachable(outcome.error())) return outcome;
  if (!retry_at_) tell("changes are kept until its database is back: " + outcome.error().detail);
  retry_at_ = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  return {};
}

// Retries are spaced so that failed attempts take at most a tenth of the time.
Result<> MirrorExit::need_table() {
  if (table_.is_connected()) return {};
  const auto started = std::chrono::steady_clock::now();
  if (retry_at_ && started < *retry_at_) return {};
  TRY(tolerate(catch_up()));
  if (retry_at_) *retry_at_ += 10 * (std::chrono::steady_clock::now() - started);
  return {};
}

Result<> MirrorExit::write_token() {
  if (token_ == 0 && table_.is_connected() && !is_incomplete_) {
    const std::uint64_t token =
        checksum(bytes_of(TRY(table_.state())),
                 task().clock.now().tod() + site().cluster->data.statistics.excps) |
        2;
    TRY(table_.make_durable_with_state(state_with(token)));
    token_ = token;
  }
  site().cluster->exit_token = token_;
  return {};
}

Result<> MirrorExit::attach(const vsam::ExitSite& given) {
  TRY(FollowingExit::attach(given));
  table_.work_for(*given.context);
  token_ = given.cluster->exit_token;
  may_load_ = given.cluster->is_empty();
  if (given.output || token_ == 0 || !options_.put_requests_only) {
    Result<> reached = need_table();
    // Reading needs no table then, even one that is behind.
    if (!reached &&
        (given.output || !options_.put_requests_only || !is_unreachable(reached.error())))
      return reached;
  }
  is_attached_ = true;
  return {};
}

Result<> MirrorExit::before_request(std::string_view /*filename*/, bool changes) {
  if (!changes && options_.put_requests_only) return {};
  if (!changes) TRY(tolerate(end_load()));
  if (loader_.is_full()) TRY(tolerate(flush_load()));
  return need_table();
}

// The cluster has the records, so a repair delivers what this cannot.
Result<> MirrorExit::flush_load() {
  Result<> outcome = loader_.flush();
  if (outcome) return outcome;
  loader_.take_batch();
  loader_.stop();
  table_.disconnect();
  return outcome;
}

Result<> MirrorExit::end_load() {
  if (!loader_.is_loading()) return {};
  TRY(flush_load());
  loader_.stop();
  return {};
}

Result<> MirrorExit::propose(const vsam::Change& change) {
  token_ = 0;
  ahead_.clear();
  const auto write = [&]() -> Result<> {
    if (std::exchange(may_load_, false)) TRY(loader_.try_to_start());
    if (loader_.is_loading() && change.operation == vsam::Operation::insert) {
      loader_.add(change.key, change.after);
      has_staged_ = true;
      return {};
    }
    TRY(end_load());
    return change.operation == vsam::Operation::erase ? table_.erase(change.key)
                                                      : table_.put(change.key, change.after);
  };
  return table_.is_connected() ? tolerate(write()) : Result<>{};
}

// The cluster has changed by now, so a commit that fails leaves the table to be repaired.
Result<> MirrorExit::conclude(bool is_made) {
  if (std::exchange(has_staged_, false) && !is_made) loader_.drop_last();
  if (!is_made) table_.rollback();
  if (const Result<> committed = table_.commit(); !committed) {
    table_.disconnect();
    tell("its table is behind, and will be repaired: " + committed.error().detail);
  }
  return {};
}

// A fetch that was used to its end suggests a browse, so the next fetch is larger.
Result<const StoredRecord*> MirrorExit::row_for(Bytes key) {
  if (ahead_used_ >= ahead_.size() || ahead_[ahead_used_].key != chars_of(key)) {
    const std::size_t count =
        ahead_used_ == ahead_.size() ? std::max<std::size_t>(4 * ahead_used_, 2) : 2;
    ahead_ = TRY(table_.read(key, vsam::Match::at_least,
                             std::min(count, page_records_max(table_.choice().cluster))));
    ahead_used_ = 0;
  }
  return !ahead_.empty() && ahead_[ahead_used_].key == chars_of(key) ? &ahead_[ahead_used_++]
                                                                     : nullptr;
}

Result<> MirrorExit::after_read(const void* /*string*/, Bytes key, Bytes record) {
  constexpr unsigned differences_told_max = 5;
  if (options_.put_requests_only || !table_.is_connected()) return {};
  const auto row = row_for(key);
  if (!row) return tolerate(row.error());
  if ((*row == nullptr || !same_bytes((*row)->record, record)) &&
      differences_told_++ < differences_told_max)
    tell(describe(table_, {key, record, *row}) + "; `vse redirect verify` lists all differences");
  return {};
}

Result<> MirrorExit::settle(bool has_writer) {
  TRY(tolerate(end_load()));
  if (has_writer) return {};
  return tolerate(write_token());
}

Result<> MirrorExit::with_cluster_and_table(
    const std::function<Result<>(const RecordFeed&, RecordTable&)>& work) {
  TRY(end_load());
  TRY(catch_up());
  return work(own_records(site()), table_);
}

}  // namespace vse::redirect
