#include "tests/support/postgres.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <fstream>
#include <stdexcept>

#include "tests/support/shell.h"

namespace vse::test {
namespace {

unsigned unused_port() {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof address;
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const bool is_bound = bind(probe, reinterpret_cast<sockaddr*>(&address), length) == 0 &&
                        getsockname(probe, reinterpret_cast<sockaddr*>(&address), &length) == 0;
  close(probe);
  if (!is_bound) throw std::runtime_error("no port of loopback is free");
  return ntohs(address.sin_port);
}

void run_or_throw(const ScratchFolder& folder, const std::string& command) {
  const ShellOutcome outcome = run_shell(folder, command);
  if (outcome.status != 0) throw std::runtime_error(command + ": " + outcome.output);
}

}  // namespace

// The server refuses to run as root.
std::string PostgresServer::program(const std::string& name) const {
  return fmt::format(
      "{}$(ls -d /usr/lib/postgresql/*/bin | tail -n 1)/{} -D data",
      geteuid() == 0 ? "setpriv --reuid postgres --regid postgres --clear-groups " : "", name);
}

PostgresServer::PostgresServer(const std::string& settings)
    : settings_(settings), port_(unused_port()) {
  if (geteuid() == 0) run_or_throw(folder_, "chown postgres .");
  run_or_throw(folder_,
               program("initdb") +
                   " --no-sync --username vse --encoding UTF8 --locale C.UTF-8 --auth trust");
  run_or_throw(
      folder_,
      R"(printf 'host all vse 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n' > data/pg_hba.conf)");
  start();
}

// NOLINTNEXTLINE(bugprone-exception-escape): a test that cannot stop its server may end so
PostgresServer::~PostgresServer() {
  if (is_running_) run_shell(folder_, program("pg_ctl") + " -m immediate stop");
}

std::string PostgresServer::address(const std::string& user) const {
  return fmt::format("postgresql://{}@127.0.0.1:{}/postgres", user, port_);
}

void PostgresServer::start() {
  run_or_throw(folder_, fmt::format("{} -l log -o \"-h 127.0.0.1 -p {} -k '' {}\" start > "
                                    "/dev/null 2>&1 || {{ cat log; false; }}",
                                    program("pg_ctl"), port_, settings_));
  is_running_ = true;
}

void PostgresServer::stop() {
  run_or_throw(folder_, program("pg_ctl") + " -m immediate stop");
  is_running_ = false;
}

PgBouncer::PgBouncer(const PostgresServer& server, const std::string& pool_mode, unsigned pool_size)
    : port_(unused_port()) {
  std::ofstream(folder_ / "pool.ini") << fmt::format(
      "[databases]\npostgres = host=127.0.0.1 port={} user=vse\n[pgbouncer]\n"
      "listen_addr = 127.0.0.1\nlisten_port = {}\nunix_socket_dir =\nauth_type = any\n"
      "pool_mode = {}\ndefault_pool_size = {}\nserver_reset_query =\nserver_round_robin = 1\n"
      "logfile = log\npidfile = pid\n",
      server.port(), port_, pool_mode, pool_size);
  run_or_throw(folder_, fmt::format("{}/usr/sbin/pgbouncer -d {} pool.ini > /dev/null 2>&1; "
                                    "for try in $(seq 600); do grep -qs 'process up' log && exit; "
                                    "sleep 0.05; done; cat log; false",
                                    geteuid() == 0 ? "chown -R postgres . && " : "",
                                    geteuid() == 0 ? "-u postgres" : ""));
}

// NOLINTNEXTLINE(bugprone-exception-escape): a test that cannot stop its pooler may end so
PgBouncer::~PgBouncer() { run_shell(folder_, "kill -KILL $(cat pid)"); }

std::string PgBouncer::address() const {
  return fmt::format("postgresql://vse@127.0.0.1:{}/postgres", port_);
}

std::string PgBouncer::ask(const std::string& sql) const {
  std::ofstream(folder_ / "query.sql") << sql;
  return output_of(folder_, "psql -XAtq -f query.sql " + address());
}

}  // namespace vse::test
