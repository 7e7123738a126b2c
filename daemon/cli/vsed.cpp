#include "daemon/cli/vsed.h"

#include <sys/resource.h>

#include <cstdlib>
#include <future>
#include <thread>

#include "base/exceptions.h"
#include "base/host_limits.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "base/paths.h"
#include "daemon/cli/daemon_log.h"
#include "daemon/network/server.h"
#include "daemon/network/transport/client_socket.h"
#include "daemon/replay/record/stream_recorder.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {
namespace {

using namespace std::chrono_literals;

// A `vse` command that has the folder open is usually done in a moment.
Result<Descriptor> own_folder(const std::string& folder) {
  TRY(host_files().make_folder(folder));
  for (int attempt = 0; attempt < 100; ++attempt) {
    if (auto lock = TRY(try_to_lock_folder(folder))) return std::move(*lock);
    if (TRY(connect_to_socket(folder, api_socket_name))) {
      return jcl::invalid(
          "{0} is in use: another vsed is already running there. Use that one, or stop it with "
          "`vse command PEND --system {0}`",
          folder);
    }
    std::this_thread::sleep_for(20ms);
  }
  return jcl::invalid("{} is in use by another vse or vsed; start again when that has ended",
                      folder);
}

void allow_all_descriptors() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

Result<std::unique_ptr<System>> open_or_create(const std::string& folder,
                                               const SystemOptions& options) {
  FileSystem& files = host_files();
  return System::exists(files, folder) ? System::open(files, folder, options)
                                       : System::create(files, folder, options);
}

conf::Network chosen_network(const Invocation& invocation, conf::Network network) {
  network.reader_port = narrow<unsigned>(invocation.number_or("reader-port", network.reader_port));
  network.console_port =
      narrow<unsigned>(invocation.number_or("console-port", network.console_port));
  network.address = invocation.value("address").value_or(network.address);
  return network;
}

// An exception ends only that work.
Result<std::future<void>> in_background(std::string_view purpose,
                                        const std::function<void()>& work) {
  try {
    return std::async(std::launch::async, [work] { (void)guarded(work); });
  } catch (const std::system_error& refusal) {
    return no_thread_for(purpose, refusal);
  }
}

// Closes `diagnostics` if the daemon has served.
Result<> run_daemon(Invocation& invocation, const std::string& folder,
                    std::unique_ptr<DiagnosticLog>& diagnostics) {
  Terminal& terminal = invocation.terminal;
  std::unique_ptr<StreamRecorder> recorder;
  if (const auto capture = invocation.value("capture")) {
    // This makes the system, or recovers it, so that its volumes can be copied.
    TRY(TRY(open_or_create(folder, {}))->close());
    recorder = TRY(StreamRecorder::start(folder, absolute_path(*capture)));
  }
  const auto system = TRY(open_or_create(folder, {.observer = recorder.get()}));
  if (recorder) recorder->attach(*system);
  const auto server =
      TRY(Server::open(*system, chosen_network(invocation, system->configuration().network)));
  std::future<void> copying = TRY(in_background("the console's copy", [&] {
    const MemoryShield shield;
    copy_console(system->console(), terminal);
  }));
  const Server::Endpoints endpoints = server->endpoints();
  Result<> serving;
  const Result<> served = guarded([&] {
    return server->run([&] {
      // Only now, so that a daemon that cannot start has run no job.
      serving = system->spool().serve_classes();
      if (!serving) return system->end_daemon(true);
      const std::string ready = fmt::format("ready: reader {} console {} api {}", endpoints.reader,
                                            endpoints.console, endpoints.api);
      log_line(LogLevel::info, "{}", ready);
      (void)terminal.print("vsed " + ready + '\n');
    });
  });
  const MemoryShield shield;
  system->console().close();
  const Result<> closed = guarded([&] { return system->close(); });
  if (closed) log_line(LogLevel::info, "stopped");
  if (!closed) log_line(LogLevel::error, "the system did not close: {}", closed.error().detail);

  // Standard error may be a pipe that nobody reads. That must not keep the process alive.
  const auto flushing = in_background("the log's end", [&] { diagnostics.reset(); });
  if ((flushing && flushing->wait_for(1s) == std::future_status::timeout) ||
      copying.wait_for(1s) == std::future_status::timeout) {
    std::_Exit(closed && served && serving ? 0 : 2);
  }
  TRY(served);
  TRY(serving);
  TRY(closed);
  return recorder ? recorder->outcome() : Result<>{};
}

Result<ExitStatus> serve(Invocation& invocation) {
  if (invocation.has("version")) {
    TRY(invocation.terminal.print("vsed " VSED_VERSION "\n"));
    return ExitStatus::good;
  }
  const auto named = invocation.system_folder();
  if (!named) return jcl::invalid("name the system's folder with --system DIR or VSE_SYSTEM");
  const std::string folder = absolute_path(*named);
  const Descriptor lock = TRY(own_folder(folder));
  allow_all_descriptors();
  // The log file may be in the system's folder, which must be empty when the system is made.
  const bool has_log_file = invocation.has("log-file");
  if (has_log_file && !System::exists(host_files(), folder))
    TRY(TRY(open_or_create(folder, {}))->close());
  std::unique_ptr<DiagnosticLog> diagnostics = TRY(DiagnosticLog::open(invocation));
  log_line(LogLevel::info, "vsed {} is starting in {}", VSED_VERSION, folder);

  const Result<> outcome = run_daemon(invocation, folder, diagnostics);
  if (outcome) return ExitStatus::good;
  if (has_log_file) log_line(LogLevel::error, "vsed ends: {}", outcome.error().detail);
  return outcome.error();
}

}  // namespace

Command vsed_command() {
  std::vector<Option> options{
      {"system", "DIR", "the system's folder (default: $VSE_SYSTEM)"},
      number_option("reader-port", "PORT", "instead of vse.yaml's 3505; 0 picks a free port",
                    {0, UINT16_MAX}),
      number_option("console-port", "PORT", "instead of vse.yaml's 3270; 0 picks a free port",
                    {0, UINT16_MAX}),
      {"address", "IP", "instead of vse.yaml's 127.0.0.1; others need TLS and users"},
      {"capture", "FOLDER", "save the jobs that run, and the system before them, for vse replay"}};
  for (Option& option : DiagnosticLog::options()) options.push_back(std::move(option));
  options.push_back({"version", "", "show the version"});
  return {
      .summary =
          "Serve a VSE system: a card reader and a 3270 console on TCP, and an HTTP API on a Unix\n"
          "socket. A folder that is missing or empty gets a new system. SIGTERM stops the daemon.",
      .options = std::move(options),
      .examples = {"vsed --system ~/vse &", "nc -N 127.0.0.1 3505 < job.jcl",
                   "c3270 127.0.0.1:3270", "vsed --system ~/vse --log-file ~/vse/vsed.log",
                   "vsed --system ~/vse --capture cases/monday"},
      .run = serve};
}

int vsed_main(const Arguments& arguments) {
  prepare_for_host_limits();
  return static_cast<int>(run_command("vsed", vsed_command(), arguments, host_terminal()));
}

}  // namespace vse::daemon
