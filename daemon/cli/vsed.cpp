#include "daemon/cli/vsed.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>
#include <sys/resource.h>

#include <cstdlib>
#include <future>

#include "base/paths.h"
#include "daemon/network/server.h"
#include "daemon/network/transport/stream.h"
#include "daemon/replay/record/stream_recorder.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {
namespace {

using namespace std::chrono_literals;

class TerminalSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit TerminalSink(Terminal& terminal) : terminal_(terminal) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t text;
    formatter_->format(message, text);
    terminal_.note({text.data(), text.size()});
  }
  void flush_() override {}

  Terminal& terminal_;
};

// Copies the console to standard error. A reader there that stalls holds up only this thread.
void copy_console(Console& console, Terminal& terminal) {
  spdlog::logger log("vsed", std::make_shared<TerminalSink>(terminal));
  log.set_pattern("%Y-%m-%d %H:%M:%S %v");
  std::uint64_t last = 0;
  for (bool more = true; more;) {
    more = !console.is_closed();
    for (const ConsoleLine& line : console.lines_after(last, 24h)) {
      if (line.id > last + 1) log.warn("{} console lines were not logged", line.id - last - 1);
      log.info(line.text);
      last = line.id;
    }
  }
}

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

Result<ExitStatus> serve(Invocation& invocation) {
  Terminal& terminal = invocation.terminal;
  if (invocation.has("version")) {
    TRY(terminal.print("vsed " VSED_VERSION "\n"));
    return ExitStatus::good;
  }
  const auto named = invocation.system_folder();
  if (!named) return jcl::invalid("name the system's folder with --system DIR or VSE_SYSTEM");
  const auto reader_port = TRY(invocation.number("reader-port", 0, 65'535));
  const auto console_port = TRY(invocation.number("console-port", 0, 65'535));
  const std::string folder = absolute_path(*named);
  const Descriptor lock = TRY(own_folder(folder));
  allow_all_descriptors();

  std::unique_ptr<StreamRecorder> recorder;
  if (const auto capture = invocation.value("capture")) {
    // This makes the system, or recovers it, so that its volumes can be copied.
    TRY(TRY(open_or_create(folder, {}))->close());
    recorder = TRY(StreamRecorder::start(folder, absolute_path(*capture)));
  }
  const auto system = TRY(open_or_create(folder, {.observer = recorder.get()}));
  if (recorder) recorder->attach(*system);
  conf::Network network = system->configuration().network;
  if (invocation.has("reader-port")) network.reader_port = narrow<unsigned>(reader_port);
  if (invocation.has("console-port")) network.console_port = narrow<unsigned>(console_port);
  network.address = invocation.value("address").value_or(network.address);
  const auto server = TRY(Server::open(*system, network));
  // Only now, so that a daemon that cannot start has run no job.
  TRY(system->spool().serve_classes());

  auto copying = std::async(std::launch::async, [&] { copy_console(system->console(), terminal); });
  const Server::Endpoints endpoints = server->endpoints();
  (void)terminal.print(fmt::format("vsed ready: reader {} console {} api {}\n", endpoints.reader,
                                   endpoints.console, endpoints.api));
  server->run();
  const Result<> closed = system->close();
  if (copying.wait_for(1s) == std::future_status::timeout) std::_Exit(closed ? 0 : 2);
  if (!closed) return closed.error();
  if (recorder) TRY(recorder->outcome());
  return ExitStatus::good;
}

}  // namespace

Command vsed_command() {
  return {
      .summary =
          "Serve a VSE system: a card reader and a 3270 console on TCP, and an HTTP API on a Unix\n"
          "socket. A folder that is missing or empty gets a new system. SIGTERM stops the daemon.",
      .options = {{"system", "DIR", "the system's folder (default: $VSE_SYSTEM)"},
                  {"reader-port", "PORT", "instead of vse.yaml's 3505; 0 picks a free port"},
                  {"console-port", "PORT", "instead of vse.yaml's 3270; 0 picks a free port"},
                  {"address", "IP", "instead of vse.yaml's 127.0.0.1; others need TLS and users"},
                  {"capture", "FOLDER",
                   "save the jobs that run, and the system before them, for vse replay"},
                  {"version", "", "show the version"}},
      .examples = {"vsed --system ~/vse &", "nc -N 127.0.0.1 3505 < job.jcl",
                   "c3270 127.0.0.1:3270", "vsed --system ~/vse --capture cases/monday"},
      .run = serve};
}

int vsed_main(const Arguments& arguments) {
  return static_cast<int>(run_command("vsed", vsed_command(), arguments, host_terminal()));
}

}  // namespace vse::daemon
