#pragma once

#include <unordered_map>

#include "access/redirect/sql/pq_connection.h"

namespace vse::redirect {

// Statements, transactions, settings and locks on one connection.
//
// A pooler such as PgBouncer may hand the server's session to another client after any transaction.
// So behind one, no statement is prepared, every statement runs in a transaction with its settings
// local to that, and a transaction stays open while the session has advisory locks.
class PqSession {
 public:
  using Answer = PqConnection::Answer;

  Result<> connect(const Target& target, Database::IsCancelled is_cancelled);
  PqConnection& link() { return link_; }

  Result<Answer> query(const std::string& sql, const Row& parameters);
  Result<> execute(const std::string& sql);
  Result<> begin(Database::Purpose purpose);
  // `verb` is COMMIT or ROLLBACK.
  Result<> end(std::string_view verb);
  Result<> wait_for_disk(bool waits);
  Result<bool> try_lock(std::int64_t lock);
  Result<> unlock(std::int64_t lock);

 private:
  Result<Answer> send_query(const std::string& sql, const Row& parameters);
  Result<Answer> send(const std::string& sql);
  Result<Answer> run(const std::function<Result<Answer>()>& statement);
  Result<bool> change_lock(std::string_view call, std::int64_t lock, int change);
  std::string commit_setting() const;

  PqConnection link_;
  std::unordered_map<std::string, std::string> statements_;
  std::size_t prepared_count_ = 0;
  bool is_pooled_ = false;
  bool waits_for_disk_ = true;
  std::string local_settings_;
  bool is_in_transaction_ = false;
  int locks_held_ = 0;
  // An empty transaction is open, which keeps the server's session ours.
  bool is_pinned_ = false;
};

}  // namespace vse::redirect
