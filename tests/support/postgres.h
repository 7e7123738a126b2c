#pragma once

#include <string>

#include "tests/support/scratch_folder.h"

namespace vse::test {

// A real PostgreSQL server of its own, on a free port of loopback. The user `vse` needs no
// password; any other does.
class PostgresServer {
 public:
  explicit PostgresServer(const std::string& settings = "-c fsync=off");
  PostgresServer(const PostgresServer&) = delete;
  PostgresServer& operator=(const PostgresServer&) = delete;
  ~PostgresServer();  // NOLINT(bugprone-exception-escape)

  std::string address(const std::string& user = "vse") const;
  unsigned port() const { return port_; }
  void start();
  // Stops the server abruptly, like a crash.
  void stop();

 private:
  std::string program(const std::string& name) const;

  ScratchFolder folder_;
  std::string settings_;
  unsigned port_ = 0;
  bool is_running_ = false;
};

// A real PgBouncer before `server`, with at most `pool_size` connections to it. It never resets
// one, so whatever a client leaves behind shows.
class PgBouncer {
 public:
  PgBouncer(const PostgresServer& server, const std::string& pool_mode, unsigned pool_size);
  PgBouncer(const PgBouncer&) = delete;
  PgBouncer& operator=(const PgBouncer&) = delete;
  ~PgBouncer();  // NOLINT(bugprone-exception-escape)

  std::string address() const;
  // What psql prints for `sql`, as another client of the pool.
  std::string ask(const std::string& sql) const;

 private:
  ScratchFolder folder_;
  unsigned port_ = 0;
};

}  // namespace vse::test
