#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "base/result.h"
#include "daemon/network/transport/session.h"

namespace vse::daemon {

// Listening sockets and their connections. One I/O thread moves all bytes and does nothing that
// blocks. Sessions run on worker threads, which exist only while there is work.
//
// One thread calls these, in the order in which they are declared.
class Transport {
 public:
  // Connections that a service may have beyond its limit, while they are refused or closed.
  static constexpr std::size_t closing_connections_max = 32;

  // From now on, SIGTERM and SIGINT no longer end the process.
  static std::unique_ptr<Transport> make();
  virtual ~Transport() = default;

  // Makes every TCP port speak TLS 1.2 or later. Both files are PEM; the first may hold a chain.
  virtual Result<> use_tls(const std::string& certificate, const std::string& private_key) = 0;
  // Gives the address and the port, as in "127.0.0.1:3505". Port 0 picks a free one.
  virtual Result<std::string> listen_on_port(const std::string& address, std::uint16_t port,
                                             Service service) = 0;
  // A Unix socket that only its owner can use. It replaces any file of that name.
  virtual Result<> listen_in_folder(const std::string& folder, const std::string& name,
                                    Service service) = 0;

  // Starts to serve. The first SIGTERM or SIGINT calls `on_signal`, which must not block.
  virtual Result<> start(std::function<void()> on_signal) = 0;
  // Closes the listening sockets. Open connections go on.
  virtual void stop_listening() = 0;
  // Ends the input of all connections, closes those still open after `timeout`, and waits until
  // their sessions have ended.
  virtual void finish(std::chrono::milliseconds timeout) = 0;
};

// An Error if `address` is not an IP address.
Result<bool> is_loopback_address(const std::string& address);

}  // namespace vse::daemon
