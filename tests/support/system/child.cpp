#include "tests/support/system/child.h"

#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/support/results.h"

namespace vse::test {

Peer::Peer(Descriptor socket)
    : descriptor_(socket.get()),
      stream_(std::make_unique<daemon::SocketStream>(std::move(socket))) {
  stream_->set_idle_limit(std::chrono::minutes(8));
}

Peer Peer::connect(unsigned port) {
  Descriptor socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address{
      AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error(system_failure("cannot connect").detail);
  }
  return Peer(std::move(socket));
}

void Peer::send(std::string_view bytes) { must(stream_->write(bytes)); }

void Peer::end_sending() { ::shutdown(descriptor_, SHUT_WR); }

bool Peer::read_more() {
  const std::string more = must(stream_->read());
  unread_ += more;
  return !more.empty();
}

std::string Peer::read_line() {
  while (unread_.find('\n') == std::string::npos) {
    if (!read_more()) return std::exchange(unread_, {});
  }
  std::string line = unread_.substr(0, unread_.find('\n') + 1);
  unread_.erase(0, line.size());
  return line;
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
