#include "programs/native/process/program_link.h"

#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "access/piocs/excp.h"
#include "base/text.h"
#include "jcl/messages/messages.h"
#include "programs/native/interface/descriptor_message.h"

namespace vse::native {
namespace {

// The longest delay before a cancel or an asynchronous request is noticed.
constexpr int link_timeout_milliseconds = 20;

// Fetching a request from another core's cache takes longer than carrying it out.
constexpr std::size_t prefetched_bytes = 2 << 10;

struct ProgramCheck {
  int signal;
  std::string_view text;
};
constexpr std::array program_checks{
    ProgramCheck{SIGSEGV, "PROTECTION EXCEPTION: it used storage that is not its own"},
    ProgramCheck{SIGBUS, "ADDRESSING EXCEPTION"},
    ProgramCheck{SIGILL, "OPERATION EXCEPTION"},
    ProgramCheck{SIGFPE, "FIXED-POINT DIVIDE EXCEPTION"},
    ProgramCheck{SIGABRT, "THE PROGRAM ABORTED"},
    ProgramCheck{SIGSYS, "IT MADE A SYSTEM CALL THAT A PHASE MAY NOT MAKE"},
    ProgramCheck{SIGKILL, "ITS PROCESS WAS KILLED, PERHAPS FOR WANT OF MEMORY"},
};

// Makes a socket pair, stores one end in `own`, and returns the other.
Result<Descriptor> make_socket(Descriptor& own) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    return system_failure("cannot make a socket");
  own = Descriptor(ends[0]);
  return Descriptor(ends[1]);
}

Result<Descriptor> memory_file(std::size_t bytes) {
  Descriptor file(memfd_create("vse", MFD_CLOEXEC));
  if (file.get() < 0 || ftruncate(file.get(), static_cast<off_t>(bytes)) != 0)
    return system_failure("cannot get shared memory");
  return file;
}

}  // namespace

Error garbled_request() {
  return {Fault::bad_request,
          "a request makes no sense: the program has overwritten a control block"};
}

ProgramLink::~ProgramLink() {
  if (area_ != nullptr) munmap(area_, sizeof *area_);
}

Result<> ProgramLink::start(const std::string& executable, std::uint64_t storage_bytes) {
  const Descriptor shared = TRY(memory_file(sizeof *area_));
  void* area = mmap(nullptr, sizeof *area_, PROT_READ | PROT_WRITE, MAP_SHARED, shared.get(), 0);
  if (area == MAP_FAILED) return system_failure("cannot map shared memory");
  area_ = static_cast<SharedArea*>(area);
  const Descriptor wakeup = TRY(make_socket(wakeup_));
  const Descriptor module_socket = TRY(make_socket(module_socket_));
  std::vector<std::string> environment = inherited_environment({"LD_LIBRARY_PATH"});
  environment.insert(environment.end(), {"TZ=UTC0", "LC_ALL=C", "COB_RUNTIME_CONFIG=/dev/null"});
  return process_.start({.arguments = {executable, std::to_string(storage_bytes)},
                         .environment = environment,
                         .descriptors = {shared.get(), wakeup.get(), module_socket.get()}});
}

Result<> ProgramLink::await_request() {
  const auto is_posted = [&] { return (posted_bytes_ = area_->posted_bytes) != taken_bytes_; };
  const auto is_announced = [&] { return (posted_bytes_ = area_->announced_bytes) > taken_bytes_; };
  if (spinner_.spin(is_announced)) return {};
  for (area_->partition_sleeps = 1; !is_announced(); area_->partition_sleeps = 1) {
    if (cancelled_) return access::task_cancelled();
    std::array watched{pollfd{wakeup_.get(), POLLIN}, pollfd{process_.output_descriptor(), POLLIN}};
    poll(watched.data(), watched.size(), link_timeout_milliseconds);
    if (is_posted()) break;
    if (watched[1].revents != 0) TRY(stray_output_(process_.take_output()));
    if (watched[0].revents == 0) continue;
    std::array<char, 256> rings;
    const ssize_t count = recv(wakeup_.get(), rings.data(), rings.size(), MSG_DONTWAIT);
    if ((count == 0 || (count < 0 && errno == ECONNRESET)) && !is_posted()) return exit_error();
  }
  area_->partition_sleeps = 0;
  return {};
}

Result<ProgramLink::Request> ProgramLink::next() {
  if (cancelled_) return access::task_cancelled();
  if (posted_bytes_ == taken_bytes_) TRY(await_request());
  Bytes rest = Bytes(area_->requests).subspan(offset_);
  const auto frame = take_raw<Frame>(rest);
  const std::size_t whole = sizeof frame + round_up(frame.length, sizeof frame);
  if (frame.length > message_bytes_max || whole > area_->requests.size() - offset_ ||
      whole > posted_bytes_ - taken_bytes_) {
    return garbled_request();
  }
  // Copied, because the program could change the shared area while the request is being checked.
  request_.assign(rest.begin(), rest.begin() + frame.length);
  for (std::size_t line = 0; line < std::min(whole, prefetched_bytes); line += cache_line_bytes) {
    if (taken_bytes_ + prefetched_bytes + line < posted_bytes_)
      __builtin_prefetch(area_->requests.data() +
                         (offset_ + prefetched_bytes + line) % area_->requests.size());
  }
  offset_ += whole;
  taken_bytes_ += whole;
  return Request{frame.op, frame.awaits_answer != 0, request_};
}

Result<> ProgramLink::answer(Bytes data) {
  if (data.size() > area_->answer.size())
    return fail(Fault::unsupported, "a program cannot be given more than 2 MB at once");
  copy_bytes(data, area_->answer);
  area_->answer_length = static_cast<std::uint32_t>(data.size());
  offset_ = 0;
  area_->answers = ++answers_;
  if (area_->program_sleeps != 0 && area_->program_sleeps.exchange(0) != 0)
    send(wakeup_.get(), "", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
  return {};
}

Result<> ProgramLink::give_image(Bytes image) {
  const Descriptor file = TRY(memory_file(image.size()));
  const bool is_given = pwrite(file.get(), image.data(), image.size(), 0) == std::ssize(image) &&
                        DescriptorMessage::send(module_socket_.get(), file.get());
  return is_given ? Result<>{} : system_failure("cannot load the phase");
}

std::string ProgramLink::abend_message() const {
  const auto copy = area_->abend_message;
  std::string words;
  for (const auto line : split(trim({copy.data(), strnlen(copy.data(), copy.size())}), '\n')) {
    if (!line.empty()) words += (words.empty() ? "" : "\n      ") + printable(line);
  }
  return words;
}

Result<> ProgramLink::finish() {
  process_.finish();
  return stray_output_(process_.take_output());
}

Error ProgramLink::exit_error() {
  if (const auto finished = finish(); !finished) return finished.error();
  const int status = process_.wait();
  const std::string words = abend_message();
  if (WIFSIGNALED(status)) {
    const auto* check = std::ranges::find(program_checks, WTERMSIG(status), &ProgramCheck::signal);
    const std::string text = check != program_checks.end()
                                 ? std::string(check->text)
                                 : fmt::format("SIGNAL {}", WTERMSIG(status));
    return jcl::refuse(jcl::Message::program_check,
                       text + (words.empty() ? "" : "\n      ") + words);
  }
  if (!words.empty()) return {Fault::bad_request, words};
  if (taken_bytes_ == 0) return {Fault::host_io, "its process could not start"};
  return fail(Fault::bad_request, "its process ended, with status {}, without returning",
              WEXITSTATUS(status));
}

}  // namespace vse::native
