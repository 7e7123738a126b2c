#include "daemon/cli/client/scratch_folder.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

#include <array>
#include <csignal>

#include "base/exceptions.h"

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
  std::unique_ptr<ScratchFolder> scratch(new ScratchFolder(std::move(folder)));
  TRY(scratch->watch_signals());
  return scratch;
}

ScratchFolder::ScratchFolder(TemporaryFolder folder) : folder_(std::move(folder)) {}

Result<> ScratchFolder::watch_signals() {
  const sigset_t signals = ending_signals();
  released_ = Descriptor(::eventfd(0, EFD_CLOEXEC));
  if (released_.get() >= 0) pending_ = Descriptor(::signalfd(-1, &signals, SFD_CLOEXEC));
  if (pending_.get() < 0) return system_failure("cannot watch for signals");
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  signal_watcher_ = TRY(start_thread("signals", [this, signals] {
    std::array<pollfd, 2> watched{{{pending_.get(), POLLIN, 0}, {released_.get(), POLLIN, 0}}};
    while (::poll(watched.data(), watched.size(), -1) < 0 && errno == EINTR) {
    }
    if (!is_kept_) (void)guarded([&] { folder_.remove(); });
    // A signal that is pending now ends the process, as it would have at once.
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  }));
  return {};
}

ScratchFolder::~ScratchFolder() {
  ::eventfd_write(released_.get(), 1);
  if (signal_watcher_.joinable()) signal_watcher_.join();
  if (is_kept_) folder_.release();
  const sigset_t signals = ending_signals();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

}  // namespace vse::daemon
