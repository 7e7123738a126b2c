#include "daemon/cli/client/scratch_folder.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

#include <array>
#include <csignal>

namespace vse::daemon {
namespace {

sigset_t ending_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler == SIG_DFL) sigaddset(&signals, number);
  }
  return signals;
}

}  // namespace

Result<std::unique_ptr<ScratchFolder>> ScratchFolder::make() {
  TemporaryFolder folder = TRY(TemporaryFolder::make("vse"));
  return std::unique_ptr<ScratchFolder>(new ScratchFolder(std::move(folder)));
}

ScratchFolder::ScratchFolder(TemporaryFolder folder)
    : folder_(std::move(folder)), released_(::eventfd(0, EFD_CLOEXEC)) {
  const sigset_t signals = ending_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  signal_watcher_ = std::thread([this, signals] {
    const Descriptor pending(::signalfd(-1, &signals, SFD_CLOEXEC));
    std::array<pollfd, 2> watched{{{pending.get(), POLLIN, 0}, {released_.get(), POLLIN, 0}}};
    while (::poll(watched.data(), watched.size(), -1) < 0 && errno == EINTR) {
    }
    if (!is_kept_) folder_.remove();
    // A signal that is pending now ends the process, as it would have at once.
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  });
}

ScratchFolder::~ScratchFolder() {
  ::eventfd_write(released_.get(), 1);
  signal_watcher_.join();
  if (is_kept_) folder_.release();
  const sigset_t signals = ending_signals();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

}  // namespace vse::daemon
