#include "daemon/network/transport/transport.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <boost/asio/basic_socket_acceptor.hpp>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <cstring>
#include <list>
#include <system_error>
#include <thread>
#include <vector>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "daemon/network/transport/socket_connection.h"
#include "daemon/network/transport/socket_path.h"

namespace vse::daemon {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;
using Endpoint = asio::generic::stream_protocol::endpoint;
using Acceptor =
    asio::basic_socket_acceptor<asio::generic::stream_protocol, asio::io_context::executor_type>;

constexpr std::chrono::milliseconds accept_retry_time{100};

Result<asio::ip::address> parse_address(const std::string& text) {
  error_code error;
  const auto address = asio::ip::make_address(text == "localhost" ? "127.0.0.1" : text, error);
  if (error) return fail(Fault::bad_request, "network address '{}' is not an IP address", text);
  return address;
}

// For a TCP endpoint.
std::string endpoint_text(const Endpoint& generic) {
  asio::ip::tcp::endpoint endpoint;
  std::memcpy(endpoint.data(), generic.data(), std::min(generic.size(), endpoint.capacity()));
  const std::string address = endpoint.address().to_string();
  return fmt::format("{}:{}", endpoint.address().is_v6() ? '[' + address + ']' : address,
                     endpoint.port());
}

std::string peer_text(StreamSocket& socket, const Endpoint& peer) {
  if (peer.protocol().family() != AF_UNIX) return endpoint_text(peer);
  ucred owner{};
  socklen_t size = sizeof owner;
  ::getsockopt(socket.native_handle(), SOL_SOCKET, SO_PEERCRED, &owner, &size);
  return fmt::format("process {}", owner.pid);
}

Error tls_file_failure(std::string_view what, const std::string& path, const error_code& error) {
  const unsigned long code = static_cast<unsigned>(error.value());
  const std::string action = fmt::format("cannot use the {} {}", what, path);
  if (ERR_SYSTEM_ERROR(code)) return system_failure(action, ERR_GET_REASON(code));
  return fail(Fault::host_io, "{}: {}", action, error.message());
}

struct Listener {
  Listener(asio::io_context& io, Service service)
      : acceptor(io.get_executor()), retry_timer(io), group(io, std::move(service)) {}

  Acceptor acceptor;
  Endpoint peer;  // of the connection that is being accepted
  bool is_tcp = false;
  bool is_failing = false;
  asio::steady_timer retry_timer;
  ConnectionGroup group;
};

class AsioTransport final : public Transport {
 public:
  ~AsioTransport() override { assert(!io_thread_.joinable()); }

  Result<> use_tls(const std::string& certificate, const std::string& private_key) override {
    asio::ssl::context& tls = tls_.emplace(asio::ssl::context::tls_server);
    SSL_CTX_set_min_proto_version(tls.native_handle(), TLS1_2_VERSION);
    SSL_CTX_set_options(tls.native_handle(), SSL_OP_NO_RENEGOTIATION);
    // A daemon has no terminal at which to ask for a key's passphrase.
    tls.set_password_callback([](std::size_t, auto) { return std::string(); });
    error_code error;
    tls.use_certificate_chain_file(certificate, error);
    if (error) return tls_file_failure("certificate", certificate, error);
    tls.use_private_key_file(private_key, asio::ssl::context::pem, error);
    if (error) return tls_file_failure("private key", private_key, error);
    if (SSL_CTX_check_private_key(tls.native_handle()) == 1) return {};
    return fail(Fault::host_io, "cannot use the private key {}: it is not the certificate's",
                private_key);
  }

  Result<std::string> listen_on_port(const std::string& address, std::uint16_t port,
                                     Service service) override {
    const Endpoint endpoint = asio::ip::tcp::endpoint(TRY(parse_address(address)), port);
    Listener& listener = listeners_.emplace_back(io_, std::move(service));
    listener.is_tcp = true;
    Acceptor& acceptor = listener.acceptor;
    error_code error;
    acceptor.open(endpoint.protocol(), error);
    if (!error) acceptor.set_option(Acceptor::reuse_address(true), error);
    if (!error) acceptor.set_option(asio::ip::tcp::no_delay(true), error);
    // Only a keep-alive probe finds a client that ended its side and later disappeared.
    if (!error) acceptor.set_option(Acceptor::keep_alive(true), error);
    if (!error) acceptor.bind(endpoint, error);
    if (!error) acceptor.listen(Acceptor::max_listen_connections, error);
    if (!error) return endpoint_text(acceptor.local_endpoint());
    return fail(Fault::host_io, "cannot listen on {} for the {}: {}", endpoint_text(endpoint),
                listener.group.service.name, error.message());
  }

  Result<> listen_in_folder(const std::string& folder, const std::string& name,
                            Service service) override {
    Descriptor folder_handle;
    const std::string path = TRY(socket_path(folder, name, folder_handle));
    ::unlink(path.c_str());
    const Endpoint endpoint = asio::local::stream_protocol::endpoint(path);
    Acceptor& acceptor = listeners_.emplace_back(io_, std::move(service)).acceptor;
    error_code error;
    acceptor.open(endpoint.protocol(), error);
    if (!error) acceptor.bind(endpoint, error);
    // Nobody can connect before listen(), so nobody gets in before the mode is set.
    if (!error && ::chmod(path.c_str(), S_IRUSR | S_IWUSR) != 0) {
      return system_failure(fmt::format("cannot protect {}/{}", folder, name));
    }
    if (!error) acceptor.listen(Acceptor::max_listen_connections, error);
    if (!error) return {};
    return fail(Fault::host_io, "cannot listen on {}/{}: {}", folder, name, error.message());
  }

  Result<> start(std::function<void()> on_signal) override {
    signals_.async_wait([notify = std::move(on_signal)](const error_code& error, int) {
      if (!error) notify();
    });
    for (Listener& listener : listeners_) {
      TRY(listener.group.workers.start());
      accept_next(listener);
    }
    io_thread_ = TRY(start_thread("the network", [this] {
      // Its buffers are bounded, so it is never the thread that takes the memory.
      const MemoryShield shield;
      const auto keep_running = asio::make_work_guard(io_);
      while (!guarded([&] { io_.run(); })) {
      }
    }));
    return {};
  }

  void stop_listening() override {
    asio::post(io_, [this] {
      error_code ignored;
      for (Listener& listener : listeners_) listener.acceptor.close(ignored);
    });
  }

  void finish(std::chrono::milliseconds timeout) override {
    asio::post(io_, [this, timeout] {
      for (Listener& listener : listeners_) listener.group.on_empty = [this] { stop_if_empty(); };
      for (const auto& connection : all_connections()) connection->end_input();
      finish_timer_.expires_after(timeout);
      finish_timer_.async_wait([this](const error_code&) {
        for (const auto& connection : all_connections()) connection->abort();
      });
      stop_if_empty();
    });
    io_thread_.join();
    listeners_.clear();
  }

 private:
  void accept_next(Listener& listener) {
    listener.acceptor.async_accept(listener.peer,
                                   [this, &listener](const error_code& error, StreamSocket socket) {
                                     if (!listener.acceptor.is_open()) return;
                                     if (error) return accept_later(listener, error);
                                     listener.is_failing = false;
                                     (void)guarded([&] { admit(listener, std::move(socket)); });
                                     accept_next(listener);
                                   });
  }

  // Without a free descriptor, accept() would fail again at once.
  void accept_later(Listener& listener, const error_code& error) {
    if (!std::exchange(listener.is_failing, true)) {
      log_line(LogLevel::error, "the {} cannot accept connections: {}", listener.group.service.name,
               error.message());
    }
    listener.retry_timer.expires_after(accept_retry_time);
    listener.retry_timer.async_wait([this, &listener](const error_code& cancelled) {
      if (!cancelled && listener.acceptor.is_open()) accept_next(listener);
    });
  }

  void admit(Listener& listener, StreamSocket socket) {
    ConnectionGroup& group = listener.group;
    const Service& service = group.service;
    ::fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
    asio::ssl::context* tls = listener.is_tcp && tls_ ? &*tls_ : nullptr;
    std::string name = fmt::format("{}#{}", service.name, ++connection_count_);
    const std::string peer = peer_text(socket, listener.peer);
    const bool has_place = group.served_count < service.connections_max;
    if (has_place) {
      log_line(LogLevel::info, "{} opened from {}", name, peer);
    } else {
      log_line(LogLevel::warning, "{} from {} refused: {} connections are open", name, peer,
               group.served_count);
    }
    if (!has_place && group.closing_count() >= closing_connections_max) {
      // The refusal fits the socket's empty buffer. A TLS client gets none.
      error_code error;
      socket.non_blocking(true, error);
      if (!error && tls == nullptr) socket.send(asio::buffer(service.refusal()), 0, error);
      return;
    }
    const auto connection =
        std::make_shared<SocketConnection>(group, std::move(socket), tls, std::move(name));
    has_place ? connection->serve() : connection->refuse();
  }

  std::vector<std::shared_ptr<SocketConnection>> all_connections() const {
    std::vector<std::shared_ptr<SocketConnection>> all;
    for (const Listener& listener : listeners_) {
      all.insert(all.end(), listener.group.all.begin(), listener.group.all.end());
    }
    return all;
  }

  void stop_if_empty() {
    const auto is_empty = [](const Listener& listener) { return listener.group.all.empty(); };
    if (std::ranges::all_of(listeners_, is_empty)) io_.stop();
  }

  std::optional<asio::ssl::context> tls_;
  asio::io_context io_{1};
  asio::signal_set signals_{io_, SIGTERM, SIGINT};
  asio::steady_timer finish_timer_{io_};
  std::list<Listener> listeners_;
  std::uint64_t connection_count_ = 0;
  std::thread io_thread_;
};

}  // namespace

std::unique_ptr<Transport> Transport::make() { return std::make_unique<AsioTransport>(); }

Result<bool> is_loopback_address(const std::string& address) {
  return TRY(parse_address(address)).is_loopback();
}

}  // namespace vse::daemon
