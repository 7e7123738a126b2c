#pragma once

#include <memory>

#include "daemon/system/system.h"

namespace vse::daemon {

// The daemon's three services: the card reader, the 3270 console and the HTTP API.
class Server {
 public:
  struct Endpoints {
    std::string reader;
    std::string console;
    std::string api;
  };

  // Binds the sockets. An address other than loopback is refused without TLS and users.
  static Result<std::unique_ptr<Server>> open(System& system, const conf::Network& network);
  virtual ~Server() = default;

  virtual Endpoints endpoints() const = 0;
  // Serves until SIGTERM, SIGINT or PEND; then stops the jobs and ends the connections.
  // `on_ready` is called once it serves. After an Error it has not been.
  virtual Result<> run(const std::function<void()>& on_ready) = 0;
};

}  // namespace vse::daemon
