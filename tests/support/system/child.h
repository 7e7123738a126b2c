#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

#include "base/descriptor.h"
#include "tests/support/shell.h"

namespace vse::test {

// A connection that fails the test if its peer stays silent for minutes.
class Peer {
 public:
  explicit Peer(Descriptor socket);
  // To a port on loopback.
  static Peer connect(unsigned port);
  // To a Unix socket.
  static Peer connect(const std::string& path);

  void send(std::string_view bytes);
  void end_sending();
  // Empty at the end.
  std::string read_line();
  // Up to and including `ending`, or to the end.
  std::string read_through(std::string_view ending);
  std::string read_to_end();

 private:
  bool read_more();

  Descriptor socket_;
  std::string unread_;
};

// A shell command that runs beside the test, and is killed with it.
class Child {
 public:
  Child(const ScratchFolder& folder, const std::string& command);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  // Its standard input and output.
  Peer& io() { return *io_; }
  pid_t id() const { return id_; }
  // Sends the signal, unless that is zero, and gives the exit status; -1 if a signal ended it.
  int stop(int signal);

 private:
  pid_t id_ = 0;
  std::optional<Peer> io_;
};

}  // namespace vse::test
