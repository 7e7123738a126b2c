#include "programs/native/process/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "access/piocs/excp.h"
#include "base/text.h"

namespace vse::native {
namespace {

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

// Returns an errno value. `sources` become the child's descriptors 1, 2 and so on.
int spawn(pid_t& id, const Process::Launch& launch, const std::vector<Descriptor>& sources) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  int next = STDOUT_FILENO;
  for (const Descriptor& source : sources)
    posix_spawn_file_actions_adddup2(&actions, source.get(), next++);
  posix_spawn_file_actions_addclosefrom_np(&actions, next);
  posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
  const int failure =
      posix_spawn(&id, launch.arguments.front().c_str(), &actions, &attributes,
                  pointers_to(launch.arguments).data(), pointers_to(launch.environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

}  // namespace

Result<> Process::start(const Launch& launch) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return system_failure("cannot make a pipe");
  output_ = Descriptor(ends[0]);
  const Descriptor written(ends[1]);
  fcntl(output_.get(), F_SETFL, O_NONBLOCK);
  std::vector<int> wanted{written.get(), written.get()};
  wanted.insert(wanted.end(), launch.descriptors.begin(), launch.descriptors.end());
  // Copies with higher numbers cannot be overwritten while they are put in place.
  std::vector<Descriptor> sources;
  sources.reserve(wanted.size());
  for (const int number : wanted) {
    if (sources.emplace_back(fcntl(number, F_DUPFD_CLOEXEC, wanted.size() + 1)).get() < 0)
      return system_failure("cannot start " + launch.arguments.front());
  }
  const int failure = spawn(id_, launch, sources);
  if (failure == 0) return {};
  id_ = 0;
  return system_failure("cannot start " + launch.arguments.front(), failure);
}

std::string Process::take_output() {
  std::string text(64 << 10, '\0');
  const ssize_t length = read(output_.get(), text.data(), text.size());
  if (length == 0) output_ = Descriptor();
  text.resize(std::max<ssize_t>(length, 0));
  return text;
}

int Process::finish() {
  if (id_ != 0) kill(-id_, SIGKILL);
  return wait();
}

int Process::wait() {
  while (id_ != 0 && waitpid(id_, &status_, 0) < 0 && errno == EINTR) {
  }
  id_ = 0;
  return status_;
}

std::optional<std::string> find_tool(const std::string& name) {
  const char* path = std::getenv("PATH");
  for (const std::string_view folder : split(path != nullptr ? path : "/usr/bin", ':')) {
    std::string candidate = fmt::format("{}/{}", folder, name);
    if (folder.starts_with('/') && ::access(candidate.c_str(), X_OK) == 0) return candidate;
  }
  return std::nullopt;
}

std::vector<std::string> inherited_environment(std::initializer_list<const char*> names) {
  std::vector<std::string> settings;
  for (const char* name : names) {
    if (const char* value = std::getenv(name))
      settings.push_back(fmt::format("{}={}", name, value));
  }
  return settings;
}

Result<ToolOutcome> run_tool(const Process::Launch& launch, const std::atomic<bool>& cancelled) {
  constexpr int timeout_milliseconds = 50;
  constexpr std::size_t output_bytes_max = 1 << 20;
  Process process;
  TRY(process.start(launch));
  std::string output;
  while (process.output_descriptor() >= 0) {
    if (cancelled) return access::task_cancelled();
    pollfd watched{process.output_descriptor(), POLLIN};
    poll(&watched, 1, timeout_milliseconds);
    const std::string more = process.take_output();
    if (output.size() < output_bytes_max) output += more;
  }
  return ToolOutcome{process.wait() == 0, output};
}

std::string installed_file(std::string_view relative_path) {
  std::error_code ignored;
  static const std::filesystem::path prefix =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  return prefix / relative_path;
}

}  // namespace vse::native
