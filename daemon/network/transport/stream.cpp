#include "daemon/network/transport/stream.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace vse::daemon {
namespace {

constexpr std::size_t read_bytes = 1 << 16;

class PlainWire final : public Wire {
 public:
  explicit PlainWire(int socket) : socket_(socket) {}
  Result<Progress> receive(std::string& into) override {
    return progress(::recv(socket_, into.data(), into.size(), 0), POLLIN);
  }
  Result<Progress> send(std::string_view bytes) override {
    return progress(::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL), POLLOUT);
  }
  void end_sending() override {}

 private:
  static Result<Progress> progress(ssize_t count, short events) {
    if (count >= 0) return Progress{static_cast<std::size_t>(count)};
    if (errno == EAGAIN || errno == EINTR) return Progress{0, events};
    return system_failure("the connection broke");
  }
  int socket_;
};

}  // namespace

Result<std::string> Stream::read() {
  while (true) {
    if (auto bytes = TRY(read_or_wake())) return std::move(*bytes);
  }
}

SocketStream::SocketStream(Descriptor socket, std::unique_ptr<Wire> wire)
    : socket_(std::move(socket)),
      wake_signal_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      wire_(wire ? std::move(wire) : std::make_unique<PlainWire>(socket_.get())) {
  ::fcntl(socket_.get(), F_SETFL, O_NONBLOCK);
  ::fcntl(socket_.get(), F_SETFD, FD_CLOEXEC);
}

Result<bool> SocketStream::wait(short events, Time since, bool wakes) {
  using std::chrono::milliseconds;
  std::array<pollfd, 2> watched{{{socket_.get(), events, 0}, {wake_signal_.get(), POLLIN, 0}}};
  const auto left =
      std::chrono::ceil<milliseconds>(since + idle_limit_ - std::chrono::steady_clock::now());
  if (idle_limit_.count() != 0 && left <= milliseconds(0)) {
    return fail(Fault::cancelled, "the connection was idle for {} seconds (limits: idle_seconds)",
                idle_limit_.count());
  }
  const auto timeout =
      idle_limit_.count() == 0 ? -1 : std::min<std::int64_t>(left.count(), INT32_MAX);
  if (::poll(watched.data(), wakes ? 2 : 1, static_cast<int>(timeout)) < 0 && errno != EINTR) {
    return system_failure("cannot wait on a connection");
  }
  eventfd_t count = 0;
  return watched[0].revents != 0 || watched[1].revents == 0 ||
         ::eventfd_read(wake_signal_.get(), &count) != 0;
}

Result<std::optional<std::string>> SocketStream::read_or_wake() {
  // Being woken does not make the peer any less idle.
  if (!std::exchange(was_woken_, false)) last_heard_ = std::chrono::steady_clock::now();
  std::string bytes(read_bytes, '\0');
  while (true) {
    const Wire::Progress progress = TRY(wire_->receive(bytes));
    if (progress.wait_for == 0) {
      bytes.resize(progress.bytes);
      return bytes;
    }
    was_woken_ = !TRY(wait(progress.wait_for, last_heard_, true));
    if (was_woken_) return std::nullopt;
  }
}

Result<> SocketStream::write(std::string_view bytes) {
  Time since = std::chrono::steady_clock::now();
  while (!bytes.empty()) {
    const Wire::Progress progress = TRY(wire_->send(bytes));
    bytes.remove_prefix(progress.bytes);
    if (progress.bytes != 0) since = std::chrono::steady_clock::now();
    if (progress.wait_for != 0) TRY(wait(progress.wait_for, since, false));
  }
  return {};
}

bool SocketStream::peer_is_gone() {
  pollfd watched{socket_.get(), 0, 0};
  return ::poll(&watched, 1, 0) > 0;
}

void SocketStream::wake() { ::eventfd_write(wake_signal_.get(), 1); }

void SocketStream::end_gently() {
  wire_->end_sending();
  ::shutdown(socket_.get(), SHUT_WR);
  idle_limit_ = std::chrono::seconds(2);
  const Time since = std::chrono::steady_clock::now();
  std::array<char, 4096> unread{};
  while (wait(POLLIN, since, false) && ::recv(socket_.get(), unread.data(), unread.size(), 0) > 0) {
  }
}

void SocketStream::stop_reading() { ::shutdown(socket_.get(), SHUT_RD); }

void SocketStream::abort() { ::shutdown(socket_.get(), SHUT_RDWR); }

Result<std::string> socket_path(const std::string& folder, const std::string& name,
                                Descriptor& keep_open) {
  const std::string path = folder + '/' + name;
  if (path.size() < sizeof(sockaddr_un::sun_path)) return path;
  keep_open = Descriptor(::open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  if (keep_open.get() < 0) return system_failure("cannot open " + folder);
  return fmt::format("/proc/self/fd/{}/{}", keep_open.get(), name);
}

Result<std::unique_ptr<SocketStream>> connect_to_socket(const std::string& folder,
                                                        const std::string& name) {
  Descriptor folder_handle;
  const auto path = socket_path(folder, name, folder_handle);
  if (!path) return nullptr;
  sockaddr_un address{.sun_family = AF_UNIX};
  std::ranges::copy(*path, address.sun_path);
  Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
    return std::make_unique<SocketStream>(std::move(socket));
  }
  if (errno == ENOENT || errno == ECONNREFUSED || errno == ENOTDIR) return nullptr;
  return system_failure(fmt::format("cannot reach the daemon at {}/{}", folder, name));
}

}  // namespace vse::daemon
