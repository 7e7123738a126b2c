#pragma once

#include <boost/asio/basic_stream_socket.hpp>
#include <boost/asio/generic/stream_protocol.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <set>

#include "daemon/network/transport/session.h"
#include "daemon/network/transport/workers.h"

namespace vse::daemon {

// TCP or Unix.
using StreamSocket = boost::asio::basic_stream_socket<boost::asio::generic::stream_protocol,
                                                      boost::asio::io_context::executor_type>;

class SocketConnection;

// The connections of one service. Each service has its own limit and its own workers, so that the
// clients of one cannot keep out those of another. Only the I/O thread changes it.
struct ConnectionGroup {
  ConnectionGroup(boost::asio::io_context& io, Service served)
      : service(std::move(served)), workers(io) {}
  std::size_t closing_count() const { return all.size() - served_count; }

  Service service;
  Workers workers;
  std::set<std::shared_ptr<SocketConnection>> all;
  std::size_t served_count = 0;  // those that count towards the limit
  std::function<void()> on_empty;
};

// Joins a socket, which only the I/O thread touches, to a session, which only workers touch.
// The bytes between them wait in two bounded buffers.
class SocketConnection final : public Connection,
                               public std::enable_shared_from_this<SocketConnection> {
 public:
  // `tls` may be null.
  SocketConnection(ConnectionGroup& group, StreamSocket socket, boost::asio::ssl::context* tls,
                   std::string name);

  // For the I/O thread. A connection starts with one of the first two.
  void serve();
  void refuse();
  void end_input();
  void abort();

  Result<std::optional<std::string>> try_read() override;
  Result<std::string> read() override;
  Result<> write(std::string_view bytes) override;
  void set_idle_limit(std::chrono::seconds limit) override;
  void wake() override;
  const std::string& name() const override { return name_; }

 private:
  using ErrorCode = boost::system::error_code;
  using Lock = std::unique_lock<std::mutex>;
  using Time = Next::Time;
  enum class Phase {
    handshake,
    open,
    ending_tls,  // close_notify is on its way
    draining,    // our side has ended, and what still arrives is dropped
    closed,
  };
  // A completion handler that calls `step` and then advance(), with the mutex held.
  struct Handler {
    void operator()(const ErrorCode& error = {}, std::size_t bytes = 0) const;
    std::shared_ptr<SocketConnection> connection;
    void (SocketConnection::*step)(const ErrorCode&, std::size_t) = nullptr;
  };

  void run_session();

  // Any thread may call these, with the mutex held.
  bool has_input() const { return !input_.empty() || has_input_ended_ || read_failure_; }
  bool has_output() const { return !output_.empty() || is_writing_; }
  Result<std::optional<std::string>> take_input();
  void request_advance();
  void resume_if_ready();

  // Only the I/O thread calls these, with the mutex held.
  Handler then(decltype(Handler::step) step) { return {shared_from_this(), step}; }
  void begin();
  void advance();
  void start_reading();
  void start_writing();
  void start_closing();
  void start_timer();
  void close(const Error& why);
  Time input_deadline() const;
  Time socket_deadline() const;
  void on_advance_requested(const ErrorCode& error, std::size_t bytes);
  void on_handshake(const ErrorCode& error, std::size_t bytes);
  void on_read(const ErrorCode& error, std::size_t bytes);
  void on_drained(const ErrorCode& error, std::size_t bytes);
  void on_written(const ErrorCode& error, std::size_t bytes);
  void on_hang_up(const ErrorCode& error, std::size_t bytes);
  void on_our_side_ended(const ErrorCode& error, std::size_t bytes);
  void on_timer(const ErrorCode& error, std::size_t bytes);

  ConnectionGroup& group_;
  const std::string name_;
  std::unique_ptr<Session> session_;  // belongs to the worker that set is_running_

  // These belong to the I/O thread.
  StreamSocket socket_;
  std::optional<boost::asio::ssl::stream<StreamSocket&>> tls_;
  boost::asio::steady_timer timer_;
  Time timer_due_ = Time::max();
  Time progress_at_;  // of the last write, or the start of the phase
  std::string receiving_;
  std::string sending_;
  std::size_t sending_offset_ = 0;
  std::uint64_t bytes_received_ = 0;
  std::uint64_t bytes_sent_ = 0;
  bool is_served_ = false;
  bool is_reading_ = false;
  bool watches_hang_up_ = false;
  bool is_stopping_ = false;

  std::mutex mutex_;
  std::condition_variable changed_;
  Phase phase_ = Phase::handshake;
  std::chrono::seconds idle_limit_;
  std::string input_;
  bool has_input_ended_ = false;
  std::optional<Error> read_failure_;
  std::string output_;
  bool is_writing_ = false;
  std::optional<Error> write_failure_;
  bool has_hung_up_ = false;
  bool is_advance_requested_ = false;
  Next next_ = Next::wake();
  bool is_running_ = false;
  bool is_woken_ = false;
  bool took_input_ = false;  // in this call of resume()
  bool is_blocked_in_read_ = false;
  Time input_wanted_since_;
};

}  // namespace vse::daemon
