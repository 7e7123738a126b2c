#include "tests/support/system/child.h"

#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <stdexcept>

#include "base/result.h"

namespace vse::test {

namespace {

template <class Address>
Peer connect_to(int family, const Address& address) {
  Descriptor socket(::socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error(system_failure("cannot connect").detail);
  }
  return Peer(std::move(socket));
}

}  // namespace

Peer::Peer(Descriptor socket) : socket_(std::move(socket)) {
  const timeval limit{.tv_sec = 8 * 60};
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
    ::setsockopt(socket_.get(), SOL_SOCKET, option, &limit, sizeof limit);
}

Peer Peer::connect(unsigned port) {
  return connect_to(
      AF_INET,
      sockaddr_in{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}});
}

Peer Peer::connect(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  return connect_to(AF_UNIX, address);
}

void Peer::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) throw std::runtime_error(system_failure("cannot send").detail);
    if (count > 0) bytes.remove_prefix(count);
  }
}

void Peer::end_sending() { ::shutdown(socket_.get(), SHUT_WR); }

bool Peer::read_more() {
  std::array<char, 1 << 14> piece{};
  const ssize_t count = ::recv(socket_.get(), piece.data(), piece.size(), 0);
  if (count < 0 && errno != EINTR) throw std::runtime_error(system_failure("cannot read").detail);
  if (count > 0) unread_.append(piece.data(), count);
  return count != 0;
}

std::string Peer::read_line() { return read_through("\n"); }

std::string Peer::read_through(std::string_view ending) {
  while (unread_.find(ending) == std::string::npos) {
    if (!read_more()) return std::exchange(unread_, {});
  }
  std::string text = unread_.substr(0, unread_.find(ending) + ending.size());
  unread_.erase(0, text.size());
  return text;
}

std::string Peer::read_to_end() {
  while (read_more()) {
  }
  return std::exchange(unread_, {});
}

Child::Child(const ScratchFolder& folder, const std::string& command) {
  const std::string script =
      fmt::format("cd '{}' && PATH='{}':$PATH && exec {}", folder.path(), VSED_BIN_DIR, command);
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0 ||
      (id_ = ::fork()) < 0) {
    throw std::runtime_error(system_failure("cannot start " + command).detail);
  }
  if (id_ == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    ::dup2(ends[1], STDIN_FILENO);
    ::dup2(ends[1], STDOUT_FILENO);
    ::execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
    ::_exit(127);
  }
  ::close(ends[1]);
  io_.emplace(Descriptor(ends[0]));
}

Child::~Child() {
  if (id_ > 0) stop(SIGKILL);
}

int Child::stop(int signal) {
  assert(id_ > 0);
  if (signal != 0) ::kill(id_, signal);
  int status = 0;
  ::waitpid(std::exchange(id_, 0), &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

}  // namespace vse::test
