#include "daemon/network/server.h"

#include <sys/stat.h>
#include <unistd.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

#include "base/paths.h"
#include "daemon/network/api/api.h"
#include "daemon/network/http/http.h"
#include "daemon/network/reader/reader_session.h"
#include "daemon/network/tn3270/console_session.h"
#include "daemon/network/transport/connections.h"
#include "daemon/network/transport/tls.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using namespace std::chrono_literals;

enum class Service { reader, console, api };

std::string endpoint_text(const tcp::endpoint& endpoint) {
  const std::string address = endpoint.address().to_string();
  return fmt::format("{}:{}", endpoint.address().is_v6() ? '[' + address + ']' : address,
                     endpoint.port());
}

class AsioServer final : public Server {
 public:
  explicit AsioServer(System& system)
      : system_(system), connections_(system.configuration().limits.connections) {}

  ~AsioServer() override {
    if (api_.is_open()) ::unlink(api_path().c_str());
  }

  Result<> bind(const conf::Network& network) {
    error_code error;
    const auto address = asio::ip::make_address(
        network.address == "localhost" ? "127.0.0.1" : network.address, error);
    if (error) return jcl::invalid("network address '{}' is not an IP address", network.address);
    if (!address.is_loopback() &&
        (network.certificate.empty() || system_.configuration().users.empty())) {
      return jcl::invalid(
          "{} is not a loopback address, so vse.yaml must have TLS (network: certificate and "
          "private_key) and users: whoever can submit a job can run programs here",
          network.address);
    }
    if (!network.certificate.empty()) {
      tls_ = TRY(TlsServer::load(path_within(system_.folder(), network.certificate),
                                 path_within(system_.folder(), network.private_key)));
    }
    TRY(listen(reader_, {address, narrow<std::uint16_t>(network.reader_port)}, "reader"));
    TRY(listen(console_, {address, narrow<std::uint16_t>(network.console_port)}, "console"));
    TRY(listen_for_api());
    system_.end_daemon = [this](bool at_once) {
      asio::post(io_, [this, at_once] { end(at_once); });
    };
    return {};
  }

  Endpoints endpoints() const override {
    return {endpoint_text(reader_.local_endpoint()), endpoint_text(console_.local_endpoint()),
            api_path()};
  }

  void run() override {
    signals_.async_wait([this](const error_code&, int) {
      timeout_ = std::chrono::seconds(system_.configuration().limits.stop_seconds);
      io_.stop();
    });
    accept_next(reader_, Service::reader);
    accept_next(console_, Service::console);
    accept_next(api_, Service::api);
    io_.run();

    error_code ignored;
    reader_.close(ignored);
    console_.close(ignored);
    api_.close(ignored);
    ::unlink(api_path().c_str());
    system_.stop_jobs(timeout_);
    system_.spool().close();
    system_.console().close();
    connections_.end_all(2s);
  }

 private:
  std::string api_path() const { return system_.folder() + '/' + api_socket_name; }

  static Result<> listen(tcp::acceptor& acceptor, const tcp::endpoint& endpoint,
                         std::string_view name) {
    error_code error;
    acceptor.open(endpoint.protocol(), error);
    if (!error) acceptor.set_option(tcp::acceptor::reuse_address(true), error);
    if (!error) acceptor.set_option(tcp::no_delay(true), error);
    // A client that has ended its side can vanish without another word; only a probe shows it.
    if (!error) acceptor.set_option(asio::socket_base::keep_alive(true), error);
    if (!error) acceptor.bind(endpoint, error);
    if (!error) acceptor.listen(asio::socket_base::max_listen_connections, error);
    if (!error) return {};
    return fail(Fault::host_io,
                "cannot listen on {} for the {}: {}; choose another port with --{}-port (0 picks a "
                "free one)",
                endpoint_text(endpoint), name, error.message(), name);
  }

  Result<> listen_for_api() {
    Descriptor folder;
    const std::string path = TRY(socket_path(system_.folder(), api_socket_name, folder));
    // We own the folder, so a socket that is there is what a crash left.
    ::unlink(path.c_str());
    error_code error;
    api_.open(asio::local::stream_protocol(), error);
    if (!error) api_.bind({path}, error);
    // Nobody can connect before listen(), so nobody gets in before the mode is set.
    if (!error && ::chmod(path.c_str(), S_IRUSR | S_IWUSR) != 0) {
      return system_failure("cannot protect " + api_path());
    }
    if (!error) api_.listen(asio::socket_base::max_listen_connections, error);
    if (error) return fail(Fault::host_io, "cannot listen on {}: {}", api_path(), error.message());
    return {};
  }

  template <class Acceptor>
  void accept_next(Acceptor& acceptor, Service service) {
    acceptor.async_wait(Acceptor::wait_read, [this, &acceptor, service](const error_code& error) {
      if (error) return;
      error_code ignored;
      acceptor.native_non_blocking(true, ignored);
      Descriptor socket(::accept4(acceptor.native_handle(), nullptr, nullptr, SOCK_CLOEXEC));
      // Without a descriptor to spare, the socket stays ready, and only time helps.
      if (socket.get() < 0 && (errno == EMFILE || errno == ENFILE))
        std::this_thread::sleep_for(50ms);
      if (socket.get() >= 0) start_session(std::move(socket), service);
      accept_next(acceptor, service);
    });
  }

  void start_session(Descriptor socket, Service service) {
    auto wire = tls_ && service != Service::api ? tls_->wire_for(socket.get()) : nullptr;
    auto stream = std::make_shared<SocketStream>(std::move(socket), std::move(wire));
    const conf::Limits& limits = system_.configuration().limits;
    stream->set_idle_limit(std::chrono::seconds(limits.idle_seconds));
    const auto session = [this, service](Stream& peer) {
      if (service == Service::reader) serve_reader(system_, peer);
      if (service == Service::console) serve_console(system_, peer);
      if (service != Service::api) return;
      serve_http(peer, [this](Request& request, Response& response) {
        return handle_request(system_, request, response);
      });
    };
    const auto refusal = [service, count = limits.connections](Stream& peer) {
      const std::string why = jcl::message(
          jcl::Message::limit_reached,
          fmt::format("{} connections are open (limits: connections); try again later", count));
      if (service == Service::api) return refuse_http(peer, why);
      (void)peer.write(why + "\r\n");
    };
    connections_.start(static_cast<unsigned>(service), std::move(stream), session, refusal);
  }

  // PEND: consoles stay up while the last jobs run, because those may need replies.
  void end(bool at_once) {
    if (at_once || system_.spool().wait_until_quiet(0ms)) return io_.stop();
    timer_.expires_after(100ms);
    timer_.async_wait([this](const error_code& error) {
      if (!error) end(false);
    });
  }

  System& system_;
  asio::io_context io_{1};
  asio::signal_set signals_{io_, SIGTERM, SIGINT};
  asio::steady_timer timer_{io_};
  tcp::acceptor reader_{io_};
  tcp::acceptor console_{io_};
  asio::local::stream_protocol::acceptor api_{io_};
  std::optional<TlsServer> tls_;
  std::chrono::seconds timeout_{0};
  Connections connections_;
};

}  // namespace

Result<std::unique_ptr<Server>> Server::open(System& system, const conf::Network& network) {
  auto server = std::make_unique<AsioServer>(system);
  TRY(server->bind(network));
  return server;
}

}  // namespace vse::daemon
