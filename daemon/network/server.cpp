#include "daemon/network/server.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "base/log.h"
#include "base/memory_reserve.h"
#include "base/paths.h"
#include "daemon/network/api/api.h"
#include "daemon/network/http/http.h"
#include "daemon/network/reader/reader_session.h"
#include "daemon/network/tn3270/console_session.h"
#include "daemon/network/transport/transport.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t service_count = 3;
// For volumes, tapes, the spool and programs.
constexpr std::uint64_t reserved_descriptors = 128;

// The configured limit, or less if clients could otherwise take the descriptors that jobs need.
std::size_t usable_connections(std::uint64_t configured) {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return configured;
  const std::uint64_t overhead =
      reserved_descriptors + service_count * Transport::closing_connections_max;
  const std::uint64_t spare = limit.rlim_cur - std::min<std::uint64_t>(limit.rlim_cur, overhead);
  const std::uint64_t usable = std::max<std::uint64_t>(spare / service_count, 8);
  if (configured <= usable) return configured;
  log_line(
      LogLevel::warning,
      "the limit of {} open files allows {} connections to each service, not {}; raise it to {}",
      limit.rlim_cur, usable, configured, overhead + service_count * configured);
  return usable;
}

class SystemServer final : public Server {
 public:
  explicit SystemServer(System& system)
      : system_(system),
        connections_max_(usable_connections(system.configuration().limits.connections)) {}

  ~SystemServer() override { remove_api_socket(); }

  Result<> bind(const conf::Network& network) {
    if (!TRY(is_loopback_address(network.address)) &&
        (network.certificate.empty() || system_.configuration().users.empty())) {
      return jcl::invalid(
          "{} is not a loopback address, so vse.yaml must have TLS (network: certificate and "
          "private_key) and users: whoever can submit a job can run programs here",
          network.address);
    }
    if (!network.certificate.empty()) {
      TRY(transport_->use_tls(path_within(system_.folder(), network.certificate),
                              path_within(system_.folder(), network.private_key)));
    }
    endpoints_.reader =
        TRY(listen(network.address, network.reader_port, service("reader", open_reader_session)));
    endpoints_.console = TRY(
        listen(network.address, network.console_port, service("console", open_console_session)));
    Service api = service("api", open_api_session);
    api.refusal = [why = limit_message()] { return http_refusal(why); };
    // This process owns the folder, so a socket that is there was left by a crash.
    TRY(transport_->listen_in_folder(system_.folder(), api_socket_name, std::move(api)));
    endpoints_.api = system_.folder() + '/' + api_socket_name;
    system_.end_daemon = [this](bool at_once) { request(at_once ? Stop::at_once : Stop::pend); };
    return {};
  }

  Endpoints endpoints() const override { return endpoints_; }

  Result<> run(const std::function<void()>& on_ready) override {
    const MemoryShield shield;
    TRY(transport_->start([this] { request(Stop::signal); }));
    on_ready();
    std::unique_lock lock(stop_mutex_);
    stop_requested_.wait(lock, [&] { return stop_ != Stop::none; });
    lock.unlock();
    log_line(LogLevel::info, "stopping after {}", stop_ == Stop::signal ? "a signal" : "PEND");
    // Consoles can still connect while the last jobs run, because those may need replies.
    while (stop_ == Stop::pend && !system_.spool().wait_until_quiet(100ms)) {
    }
    remove_api_socket();
    transport_->stop_listening();
    const std::chrono::seconds job_time(system_.configuration().limits.stop_seconds);
    const auto deadline =
        std::chrono::steady_clock::now() + (stop_ == Stop::at_once ? 0s : job_time);
    system_.stop_jobs(stop_ == Stop::signal ? job_time : 0s);
    system_.requests().stop(deadline);
    system_.spool().close();
    system_.console().close();
    transport_->finish(2s);
    return {};
  }

 private:
  // In the order of urgency.
  enum class Stop { none, pend, signal, at_once };
  using SessionFactory = std::unique_ptr<Session> (*)(System&, Connection&);

  static std::unique_ptr<Session> open_api_session(System& system, Connection& connection) {
    return open_http_session(connection, check_request,
                             [&system](Request& request, Response& response) {
                               return start_request(system, request, response);
                             });
  }

  std::string limit_message() const {
    return jcl::message(
        jcl::Message::limit_reached,
        fmt::format("{} connections are open (limits: connections); try again later",
                    connections_max_));
  }

  Service service(const char* name, SessionFactory factory) const {
    return {name, connections_max_,
            std::chrono::seconds(system_.configuration().limits.idle_seconds),
            [this, factory](Connection& connection) { return factory(system_, connection); },
            [why = limit_message()] { return why + "\r\n"; }};
  }

  Result<std::string> listen(const std::string& address, unsigned port, const Service& served) {
    auto endpoint = transport_->listen_on_port(address, narrow<std::uint16_t>(port), served);
    if (endpoint) return endpoint;
    return fail(Fault::host_io, "{}; choose another port with --{}-port (0 picks a free one)",
                endpoint.error().detail, served.name);
  }

  void request(Stop wanted) {
    const std::lock_guard lock(stop_mutex_);
    stop_ = std::max(stop_.load(), wanted);
    stop_requested_.notify_one();
  }

  void remove_api_socket() {
    if (!endpoints_.api.empty()) ::unlink(endpoints_.api.c_str());
  }

  System& system_;
  std::size_t connections_max_;
  Endpoints endpoints_;
  std::mutex stop_mutex_;
  std::condition_variable stop_requested_;
  std::atomic<Stop> stop_ = Stop::none;
  std::unique_ptr<Transport> transport_ = Transport::make();
};

}  // namespace

Result<std::unique_ptr<Server>> Server::open(System& system, const conf::Network& network) {
  auto server = std::make_unique<SystemServer>(system);
  TRY(server->bind(network));
  return server;
}

}  // namespace vse::daemon
