#pragma once

#include "access/redirect/sql/database.h"
#include "access/redirect/sql/libpq.h"

namespace vse::redirect {

// A non-blocking libpq connection: every wait for the server has a timeout.
class PqConnection {
 public:
  using Answer = std::unique_ptr<PGresult, void (*)(PGresult*)>;

  Result<> connect(const Target& target, Database::IsCancelled is_cancelled);
  PGconn* get() const { return connection_.get(); }
  // `was_sent` is what a PQsend call returned. Returns the last result, or the one that starts a
  // COPY.
  Result<Answer> answer(int was_sent);
  Result<> send_copy_data(std::string_view data);
  // Closes the connection. Without a `cause`, the Error has libpq's.
  Error lost(std::string_view cause = {});

 private:
  using Deadline = std::chrono::steady_clock::time_point;
  Deadline deadline() const;
  bool wait(short events, Deadline until) const;
  Result<> flush();
  Error error_in(const PGresult* result);

  std::unique_ptr<PGconn, void (*)(PGconn*)> connection_{nullptr, nullptr};
  std::chrono::milliseconds timeout_{};
  Database::IsCancelled is_cancelled_;
};

}  // namespace vse::redirect
