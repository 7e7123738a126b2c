#include "daemon/network/transport/socket_connection.h"

#include <algorithm>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/error.hpp>
#include <utility>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "daemon/network/transport/transport.h"

namespace vse::daemon {
namespace {

constexpr std::size_t first_read_bytes = 2 << 10;
constexpr std::size_t piece_bytes = 64 << 10;
constexpr std::size_t buffered_bytes_max = 256 << 10;
// What a client gets to take a refusal, or to end its side after ours.
constexpr std::chrono::seconds closing_time{2};

Next::Time steady_now() { return std::chrono::steady_clock::now(); }

Error broken_connection(const boost::system::error_code& error) {
  return fail(Fault::host_io, "the connection broke: {}", error.message());
}

Error idle_connection(std::chrono::seconds limit) {
  return fail(Fault::cancelled, ConnectionFault::idle,
              "the connection was idle for {} seconds (limits: idle_seconds)", limit.count());
}

}  // namespace

SocketConnection::SocketConnection(ConnectionGroup& group, StreamSocket socket,
                                   boost::asio::ssl::context* tls, std::string name)
    : group_(group),
      name_(std::move(name)),
      socket_(std::move(socket)),
      timer_(socket_.get_executor()),
      receiving_(first_read_bytes, '\0'),
      idle_limit_(group.service.idle_limit) {
  if (tls != nullptr) tls_.emplace(socket_, *tls);
}

// The session's side.

void SocketConnection::run_session() {
  const Result<Next> resumed = guarded([&]() -> Result<Next> {
    if (!session_) session_ = group_.service.open_session(*this);
    return session_->resume();
  });
  const MemoryShield shield;
  if (!resumed) log_line(LogLevel::error, "{} is ended: {}", name_, resumed.error().detail);
  Next next = resumed ? *resumed : Next::end();
  Lock lock(mutex_);
  if (next.kind == Next::Kind::wake && has_hung_up_) next = Next::end();
  if (next.kind == Next::Kind::end) {
    lock.unlock();
    session_.reset();
    lock.lock();
  }
  // Being woken does not make the client any less idle.
  if (std::exchange(took_input_, false) || next_.kind != Next::Kind::input) {
    input_wanted_since_ = steady_now();
  }
  next_ = next;
  is_running_ = false;
  request_advance();
}

Result<std::optional<std::string>> SocketConnection::take_input() {
  if (!has_input()) return std::nullopt;
  if (input_.empty() && read_failure_) return *read_failure_;
  if (input_.size() >= buffered_bytes_max) request_advance();
  took_input_ = true;
  return std::exchange(input_, {});
}

Result<std::optional<std::string>> SocketConnection::try_read() {
  const Lock lock(mutex_);
  return take_input();
}

Result<std::string> SocketConnection::read() {
  Lock lock(mutex_);
  if (!has_input()) {
    is_blocked_in_read_ = true;
    input_wanted_since_ = steady_now();
    request_advance();
    changed_.wait(lock, [&] { return has_input(); });
    is_blocked_in_read_ = false;
  }
  return TRY(take_input()).value_or("");
}

// Small writes stay here until the session pauses or reads, and then go out together.
Result<> SocketConnection::write(std::string_view bytes) {
  Lock lock(mutex_);
  do {
    changed_.wait(lock, [&] { return output_.size() < buffered_bytes_max || write_failure_; });
    if (write_failure_) return *write_failure_;
    const std::string_view part = bytes.substr(0, buffered_bytes_max);
    bytes.remove_prefix(part.size());
    output_ += part;
    if (output_.size() >= piece_bytes && !is_writing_) request_advance();
  } while (!bytes.empty());
  return {};
}

void SocketConnection::set_idle_limit(std::chrono::seconds limit) {
  const Lock lock(mutex_);
  idle_limit_ = limit;
}

void SocketConnection::wake() {
  const MemoryShield shield;
  const Lock lock(mutex_);
  is_woken_ = true;
  resume_if_ready();
}

void SocketConnection::request_advance() {
  const MemoryShield shield;
  if (std::exchange(is_advance_requested_, true)) return;
  boost::asio::post(socket_.get_executor(), then(&SocketConnection::on_advance_requested));
}

void SocketConnection::resume_if_ready() {
  if (is_running_ || next_.kind == Next::Kind::end) return;
  if (has_output() && !write_failure_) return;
  const bool is_due =
      next_.kind == Next::Kind::input ? has_input() : has_hung_up_ || next_.until <= steady_now();
  if (!is_due && !is_woken_) return;
  is_woken_ = false;
  is_running_ = true;
  group_.workers.submit([self = shared_from_this()] { self->run_session(); });
}

// The I/O thread's side.

void SocketConnection::Handler::operator()(const ErrorCode& error, std::size_t bytes) const {
  const Lock lock(connection->mutex_);
  const Result<> handled = guarded([&] {
    (*connection.*step)(error, bytes);
    connection->advance();
  });
  if (handled) return;
  connection->close(handled.error());
  connection->advance();
}

void SocketConnection::serve() {
  const Lock lock(mutex_);
  is_served_ = true;
  ++group_.served_count;
  begin();
}

void SocketConnection::refuse() {
  const Lock lock(mutex_);
  output_ = group_.service.refusal();
  next_ = Next::end();
  idle_limit_ = closing_time;
  begin();
}

void SocketConnection::end_input() {
  const Lock lock(mutex_);
  is_stopping_ = true;
  has_input_ended_ = true;
  if (phase_ == Phase::handshake || phase_ == Phase::draining) close(Error{Fault::cancelled});
  advance();
}

void SocketConnection::abort() {
  const Lock lock(mutex_);
  close(fail(Fault::cancelled, "the system is stopping"));
  advance();
}

void SocketConnection::begin() {
  group_.all.insert(shared_from_this());
  progress_at_ = steady_now();
  if (tls_) {
    tls_->async_handshake(boost::asio::ssl::stream_base::server,
                          then(&SocketConnection::on_handshake));
  } else {
    on_handshake({}, 0);
  }
  advance();
}

// Starts whatever the present state calls for. Every event ends here.
void SocketConnection::advance() {
  const bool is_done = next_.kind == Next::Kind::end && (!has_output() || write_failure_);
  // The place is free before the client can see the end, so it may connect again at once.
  if (is_done && std::exchange(is_served_, false)) --group_.served_count;
  if (phase_ == Phase::open && is_done) start_closing();
  if (phase_ == Phase::open) start_writing();
  if (phase_ == Phase::open || phase_ == Phase::draining) start_reading();
  resume_if_ready();
  changed_.notify_all();
  if (phase_ != Phase::closed) return start_timer();
  if (!is_done || group_.all.erase(shared_from_this()) == 0) return;
  log_line(LogLevel::info, "{} closed; {} bytes received, {} sent", name_, bytes_received_,
           bytes_sent_);
  if (group_.all.empty() && group_.on_empty) group_.on_empty();
}

void SocketConnection::start_reading() {
  if (is_reading_) return;
  const auto buffer = boost::asio::buffer(receiving_);
  if (phase_ == Phase::draining) {
    is_reading_ = true;
    socket_.async_read_some(buffer, then(&SocketConnection::on_drained));
  } else if (!has_input_ended_ && !read_failure_ && input_.size() < buffered_bytes_max) {
    is_reading_ = true;
    if (tls_) tls_->async_read_some(buffer, then(&SocketConnection::on_read));
    if (!tls_) socket_.async_read_some(buffer, then(&SocketConnection::on_read));
  } else if (!std::exchange(watches_hang_up_, true)) {
    // A client that has ended only its own side still waits for the answer.
    socket_.async_wait(StreamSocket::wait_error, then(&SocketConnection::on_hang_up));
  }
}

void SocketConnection::start_writing() {
  if (is_writing_) return;
  if (sending_.empty()) sending_ = std::exchange(output_, {});
  if (sending_.empty()) return;
  is_writing_ = true;
  progress_at_ = steady_now();
  const boost::asio::const_buffer rest = boost::asio::buffer(sending_) + sending_offset_;
  if (tls_) tls_->async_write_some(rest, then(&SocketConnection::on_written));
  if (!tls_) socket_.async_write_some(rest, then(&SocketConnection::on_written));
}

void SocketConnection::start_closing() {
  progress_at_ = steady_now();
  idle_limit_ = closing_time;
  if (!tls_) return on_our_side_ended({}, 0);
  phase_ = Phase::ending_tls;
  // With this, async_shutdown sends our close_notify and does not wait for the client's.
  SSL_set_shutdown(tls_->native_handle(), SSL_RECEIVED_SHUTDOWN);
  tls_->async_shutdown(then(&SocketConnection::on_our_side_ended));
}

void SocketConnection::close(const Error& why) {
  if (phase_ == Phase::closed) return;
  if (phase_ == Phase::handshake) next_ = Next::end();
  phase_ = Phase::closed;
  if (!has_input_ended_ && !read_failure_) read_failure_ = why;
  write_failure_ = why;
  has_hung_up_ = true;
  ErrorCode ignored;
  socket_.close(ignored);
  timer_.cancel();
}

Next::Time SocketConnection::input_deadline() const {
  const bool wants_input = is_running_ ? is_blocked_in_read_ : next_.kind == Next::Kind::input;
  if (!wants_input || has_input() || has_output()) return Time::max();
  return input_wanted_since_ + idle_limit_;
}

Next::Time SocketConnection::socket_deadline() const {
  return phase_ != Phase::open || is_writing_ ? progress_at_ + idle_limit_ : Time::max();
}

// A timer that is due too early is left alone, and set again when it expires.
void SocketConnection::start_timer() {
  const Time resume_at = is_running_ || has_output() ? Time::max() : next_.until;
  const Time due = std::min({input_deadline(), socket_deadline(), resume_at});
  if (due >= timer_due_) return;
  timer_due_ = due;
  timer_.expires_at(due);
  timer_.async_wait(then(&SocketConnection::on_timer));
}

void SocketConnection::on_timer(const ErrorCode& error, std::size_t /*bytes*/) {
  if (error || phase_ == Phase::closed) return;
  timer_due_ = Time::max();
  const Time now = steady_now();
  const bool is_stuck = socket_deadline() <= now;
  if (!is_stuck && input_deadline() > now) return;
  const Error why = idle_connection(idle_limit_);
  if (is_served_) log_line(LogLevel::info, "{}: {}", name_, why.detail);
  if (is_stuck) close(why);
  if (!is_stuck) read_failure_ = why;
}

void SocketConnection::on_advance_requested(const ErrorCode& /*error*/, std::size_t /*bytes*/) {
  is_advance_requested_ = false;
}

void SocketConnection::on_handshake(const ErrorCode& error, std::size_t /*bytes*/) {
  if (phase_ == Phase::closed) return;
  if (error) {
    log_line(LogLevel::warning, "{} refused: the TLS handshake failed: {}", name_, error.message());
    return close(broken_connection(error));
  }
  phase_ = Phase::open;
  is_woken_ = true;
}

void SocketConnection::on_read(const ErrorCode& error, std::size_t bytes) {
  is_reading_ = false;
  bytes_received_ += bytes;
  if (phase_ == Phase::draining && error && !tls_) close(Error{Fault::cancelled});
  if (phase_ != Phase::open || has_input_ended_ || read_failure_) return;
  input_.append(receiving_, 0, bytes);
  if (bytes == receiving_.size()) receiving_.resize(piece_bytes);
  // Each protocol notices for itself when its input is cut off, so close_notify is not required.
  if (error == boost::asio::error::eof || error == boost::asio::ssl::error::stream_truncated) {
    has_input_ended_ = true;
  } else if (error) {
    close(broken_connection(error));
  }
}

void SocketConnection::on_written(const ErrorCode& error, std::size_t bytes) {
  is_writing_ = false;
  bytes_sent_ += bytes;
  sending_offset_ += bytes;
  if (error) close(broken_connection(error));
  if (sending_offset_ == sending_.size()) {
    std::string().swap(sending_);
    sending_offset_ = 0;
  }
  if (phase_ == Phase::open) start_writing();
}

void SocketConnection::on_hang_up(const ErrorCode& /*error*/, std::size_t /*bytes*/) {
  has_hung_up_ = true;
}

// Closing a socket that has unread bytes resets it, and the client may then lose our last bytes.
void SocketConnection::on_our_side_ended(const ErrorCode& error, std::size_t /*bytes*/) {
  if (phase_ == Phase::closed) return;
  const bool has_room = group_.closing_count() <= Transport::closing_connections_max;
  if (error || is_stopping_ || !has_room || (has_input_ended_ && !tls_)) {
    return close(Error{Fault::cancelled});
  }
  phase_ = Phase::draining;
  ErrorCode ignored;
  socket_.shutdown(StreamSocket::shutdown_send, ignored);
}

void SocketConnection::on_drained(const ErrorCode& error, std::size_t bytes) {
  is_reading_ = false;
  bytes_received_ += bytes;
  if (error) close(Error{Fault::cancelled});
}

}  // namespace vse::daemon
