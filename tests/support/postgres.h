#pragma once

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

}  // namespace vse::test
