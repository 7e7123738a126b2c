#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/result.h"

// What a protocol implements to run on the transport, and what it gets in return.
namespace vse::daemon {

// The condition of a read that failed because the client was silent for too long.
enum class ConnectionFault { idle };

// One client, as its session sees it. Only the session calls, except for wake().
class Connection {
 public:
  virtual ~Connection() = default;

  // The bytes that have arrived, or an empty string once the client has ended its side.
  // Nothing if there are none yet.
  virtual Result<std::optional<std::string>> try_read() = 0;
  // The same, but it waits for bytes, and holds the thread meanwhile.
  virtual Result<std::string> read() = 0;
  // Queues the bytes. It holds the thread only while the client is more than 256 KB behind.
  virtual Result<> write(std::string_view bytes) = 0;
  // How long a client may send nothing when input is wanted, or take nothing when there is output.
  virtual void set_idle_limit(std::chrono::seconds limit) = 0;
  // Has the session resumed, whatever it waits for. Any thread may call, and it does not block.
  virtual void wake() = 0;
  // For the log, as in "reader#12".
  virtual const std::string& name() const = 0;
};

// When a session is resumed next. That is never before all that it wrote has been sent.
struct Next {
  using Time = std::chrono::steady_clock::time_point;
  enum class Kind {
    input,  // when try_read() has something to give
    wake,   // at `until`; if the client hangs up first, the session is destroyed
    end,    // never: the connection is closed once the output is sent
  };

  static Next input() { return {Kind::input}; }
  static Next wake(Time until = Time::max()) { return {Kind::wake, until}; }
  static Next when_sent() { return wake(Time::min()); }
  static Next end() { return {Kind::end}; }

  Kind kind = Kind::input;
  Time until = Time::max();
};

// A protocol's state for one connection. It is made, resumed and destroyed on worker threads, one
// at a time, so it may block. Between two calls it holds no thread.
class Session {
 public:
  virtual ~Session() = default;
  // Does all that can be done now. It is first called when the connection opens, and may be called
  // when nothing has changed. After the end of input or a failed read, it must not ask for input.
  virtual Next resume() = 0;
};

// What one listening socket serves.
struct Service {
  std::string name;
  std::size_t connections_max = 0;
  std::chrono::seconds idle_limit{0};
  // The connection outlives the session.
  std::function<std::unique_ptr<Session>(Connection&)> open_session;
  // What a client gets in place of a session when there are too many. It must not block.
  std::function<std::string()> refusal;
};

}  // namespace vse::daemon
