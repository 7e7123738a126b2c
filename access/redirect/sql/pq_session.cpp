#include "access/redirect/sql/pq_session.h"

#include <utility>

namespace vse::redirect {

// A pooler makes up the process id that it gives a client for cancelling queries.
Result<> PqSession::connect(const Target& target, Database::IsCancelled is_cancelled) {
  TRY(link_.connect(target, std::move(is_cancelled)));
  const Answer server = TRY(send("SELECT pg_backend_pid()"));
  is_pooled_ = PQ(ntuples)(server.get()) != 1 ||
               std::to_string(PQ(backendPID)(link_.get())) != PQ(getvalue)(server.get(), 0, 0);
  const std::string settings = fmt::format(
      "SET {0}lock_timeout = {1}; SET {0}bytea_output = hex; SET {0}enable_seqscan = off; "
      "SET {0}enable_bitmapscan = off; SET {0}jit = off",
      is_pooled_ ? "LOCAL " : "", target.timeout.count());
  if (is_pooled_) {
    local_settings_ = settings;
    return {};
  }
  // Plans are made once, often while a table is still empty, so they must keep to the indexes.
  return execute(settings + "; SET plan_cache_mode = force_generic_plan");
}

Result<PqSession::Answer> PqSession::send(const std::string& sql) {
  return link_.answer(PQ(sendQuery)(link_.get(), sql.c_str()));
}

Result<PqSession::Answer> PqSession::send_query(const std::string& sql, const Row& parameters) {
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> is_binary;
  for (const Value& value : parameters) {
    values.push_back(value.is_null() ? nullptr : value.data.c_str());
    lengths.push_back(narrow<int>(value.data.size()));
    is_binary.push_back(value.kind == Value::Kind::bytes ? 1 : 0);
  }
  const int count = narrow<int>(values.size());
  if (is_pooled_) {
    return link_.answer(PQ(sendQueryParams)(link_.get(), sql.c_str(), count, nullptr, values.data(),
                                            lengths.data(), is_binary.data(), 0));
  }
  std::string& name = statements_[sql];
  if (name.empty()) {
    const std::string fresh = fmt::format("vsed{}", ++prepared_count_);
    TRY(link_.answer(PQ(sendPrepare)(link_.get(), fresh.c_str(), sql.c_str(), 0, nullptr)));
    name = fresh;
  }
  return link_.answer(PQ(sendQueryPrepared)(link_.get(), name.c_str(), count, values.data(),
                                            lengths.data(), is_binary.data(), 0));
}

Result<PqSession::Answer> PqSession::run(const std::function<Result<Answer>()>& statement) {
  if (!is_pooled_ || is_in_transaction_) return statement();
  TRY(begin(Database::Purpose::write));
  Result<Answer> answer = statement();
  if (answer || !is_unreachable(answer.error())) TRY(end(answer ? "COMMIT" : "ROLLBACK"));
  return answer;
}

Result<PqSession::Answer> PqSession::query(const std::string& sql, const Row& parameters) {
  return run([&] { return send_query(sql, parameters); });
}

Result<> PqSession::execute(const std::string& sql) {
  TRY(run([&] { return send(sql); }));
  return {};
}

// Deferred constraints are made immediate: at the commit it is too late to refuse the request.
Result<> PqSession::begin(Database::Purpose purpose) {
  std::string sql = std::exchange(is_pinned_, false) ? "COMMIT; " : "";
  sql += purpose == Database::Purpose::write
             ? "BEGIN ISOLATION LEVEL READ COMMITTED; SET CONSTRAINTS ALL IMMEDIATE"
             : "BEGIN ISOLATION LEVEL REPEATABLE READ";
  if (is_pooled_) sql += fmt::format("; {}; {}", local_settings_, commit_setting());
  TRY(send(sql));
  is_in_transaction_ = true;
  return {};
}

// A pooler sees no gap between two transactions in one message. If the client goes away during a
// transaction, it closes the server's session, and that frees the locks.
Result<> PqSession::end(std::string_view verb) {
  if (!std::exchange(is_in_transaction_, false)) return {};
  is_pinned_ = is_pooled_ && locks_held_ > 0;
  const auto answer = send(
      fmt::format("{}{}", verb,
                  is_pinned_ ? "; BEGIN; SET LOCAL idle_in_transaction_session_timeout = 0" : ""));
  if (answer) return {};
  return is_pinned_ && !is_unreachable(answer.error()) ? link_.lost(answer.error().detail)
                                                       : answer.error();
}

// A setting that waits for a standby too is left as it is.
std::string PqSession::commit_setting() const {
  return fmt::format("SELECT set_config('synchronous_commit', '{}', {}){}",
                     waits_for_disk_ ? "on" : "off", is_pooled_,
                     waits_for_disk_ ? " WHERE current_setting('synchronous_commit') = 'off'" : "");
}

Result<> PqSession::wait_for_disk(bool waits) {
  waits_for_disk_ = waits;
  return is_pooled_ ? Result<>{} : execute("RESET synchronous_commit; " + commit_setting());
}

// The count changes before the statement's transaction ends, because it decides how that ends.
Result<bool> PqSession::change_lock(std::string_view call, std::int64_t lock, int change) {
  bool is_done = false;
  TRY(run([&] {
    Result<Answer> answer = send_query(fmt::format("SELECT {}($1::bigint)", call),
                                       {Value::of_text(std::to_string(lock))});
    is_done =
        answer && PQ(ntuples)(answer->get()) == 1 && *PQ(getvalue)(answer->get(), 0, 0) == 't';
    if (is_done) locks_held_ += change;
    return answer;
  }));
  return is_done;
}

Result<bool> PqSession::try_lock(std::int64_t lock) {
  return change_lock("pg_try_advisory_lock", lock, 1);
}

Result<> PqSession::unlock(std::int64_t lock) {
  TRY(change_lock("pg_advisory_unlock", lock, -1));
  return {};
}

}  // namespace vse::redirect
