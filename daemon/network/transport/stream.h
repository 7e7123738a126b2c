#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "base/descriptor.h"
#include "base/result.h"

namespace vse::daemon {

// One side of a connection, for the one thread that serves it. It is the seam to the network.
class Stream {
 public:
  virtual ~Stream() = default;
  // Some bytes, or none once the peer has ended its side; nothing if wake() came first.
  // Waiting longer than the idle limit is an Error.
  virtual Result<std::optional<std::string>> read_or_wake() = 0;
  virtual Result<> write(std::string_view bytes) = 0;
  virtual bool peer_is_gone() = 0;
  // Zero means no limit.
  virtual void set_idle_limit(std::chrono::seconds limit) = 0;
  // Any thread may call.
  virtual void wake() = 0;

  Result<std::string> read();
};

// Moves bytes over a socket without blocking: as they are, or through TLS.
class Wire {
 public:
  struct Progress {
    std::size_t bytes = 0;
    short wait_for = 0;  // the poll events to wait for before trying again
  };
  virtual ~Wire() = default;
  virtual Result<Progress> receive(std::string& into) = 0;
  virtual Result<Progress> send(std::string_view bytes) = 0;
  virtual void end_sending() = 0;
};

class SocketStream final : public Stream {
 public:
  // Without a `wire`, bytes go as they are.
  explicit SocketStream(Descriptor socket, std::unique_ptr<Wire> wire = nullptr);

  Result<std::optional<std::string>> read_or_wake() override;
  Result<> write(std::string_view bytes) override;
  bool peer_is_gone() override;
  void set_idle_limit(std::chrono::seconds limit) override { idle_limit_ = limit; }
  void wake() override;

  // Closing with unread bytes resets a connection, and the peer may lose what was last written.
  void end_gently();
  // Any thread may call these. Reads then find the end, and after the second writes fail too.
  void stop_reading();
  void abort();

 private:
  using Time = std::chrono::steady_clock::time_point;
  // False if woken.
  Result<bool> wait(short events, Time since, bool wakes);

  Descriptor socket_;
  Descriptor wake_signal_;
  std::unique_ptr<Wire> wire_;
  std::chrono::seconds idle_limit_{0};
  Time last_heard_ = std::chrono::steady_clock::now();
  bool was_woken_ = false;
};

// A path that reaches the Unix socket `name` in `folder`, however long the folder's own path is.
// It is good for as long as `keep_open` is.
Result<std::string> socket_path(const std::string& folder, const std::string& name,
                                Descriptor& keep_open);
// Null if nobody listens there.
Result<std::unique_ptr<SocketStream>> connect_to_socket(const std::string& folder,
                                                        const std::string& name);

}  // namespace vse::daemon
