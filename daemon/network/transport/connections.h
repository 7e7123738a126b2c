#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <thread>

#include "daemon/network/transport/stream.h"

namespace vse::daemon {

// The open connections, each with its thread. One thread calls start() and end_all().
class Connections {
 public:
  using Session = std::function<void(Stream&)>;

  // Each kind has the limit to itself, so a crowd at the reader cannot lock the operator out.
  explicit Connections(std::size_t limit) : limit_(limit) {}
  ~Connections() { end_all({}); }

  // Runs `session`, or `refusal` if the limit is reached.
  void start(unsigned kind, std::shared_ptr<SocketStream> stream, const Session& session,
             const Session& refusal);
  // Ends their input, lets them finish their answers for as long as `patience`, and waits for them.
  void end_all(std::chrono::milliseconds timeout);

 private:
  struct Connection {
    unsigned kind = 0;
    bool has_place = false;
    std::shared_ptr<SocketStream> stream;  // null once the thread has finished
    std::thread thread;
  };
  void serve(Connection& connection, const Session& session);

  std::size_t limit_;
  std::mutex mutex_;
  std::condition_variable one_ended_;
  std::list<Connection> connections_;
};

}  // namespace vse::daemon
