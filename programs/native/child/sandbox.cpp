#include "programs/native/child/sandbox.h"

#include <fcntl.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "programs/native/child/partition.h"

namespace vse::host {
namespace {

constexpr std::array allowed_calls{
    "brk",          "clock_getres",   "clock_gettime", "clock_nanosleep", "close",
    "exit",         "exit_group",     "fstat",         "futex",           "getpid",
    "getrandom",    "getrusage",      "gettid",        "lseek",           "madvise",
    "mmap",         "mprotect",       "mremap",        "munmap",          "nanosleep",
    "pread64",      "read",           "readv",         "recvmsg",         "restart_syscall",
    "rt_sigaction", "rt_sigprocmask", "rt_sigreturn",  "sched_yield",     "sigaltstack",
    "times",        "write",          "writev"};
constexpr rlim_t descriptors_max = 64;

int granted_descriptor = -1;
LocationReporter report_program_location = nullptr;

// The loader and the C library need these two calls. The kernel never carries them out: they are
// answered here, from descriptors that the process has been given.
void on_trapped_call(int /*signal*/, siginfo_t* information, void* context) {
  mcontext_t& machine = static_cast<ucontext_t*>(context)->uc_mcontext;
#if defined(__x86_64__)
  const std::array<long, 3> arguments{machine.gregs[REG_RDI], machine.gregs[REG_RSI],
                                      machine.gregs[REG_RDX]};
  auto& result = machine.gregs[REG_RAX];
#elif defined(__aarch64__)
  const auto* arguments = reinterpret_cast<const long*>(machine.regs);
  auto& result = machine.regs[0];
#else
#error "The sandbox knows x86-64 and AArch64."
#endif
  const auto* path = reinterpret_cast<const char*>(arguments[1]);  // NOLINT(*-no-int-to-ptr)
  if (information->si_syscall == SYS_openat) {
    result = granted_descriptor >= 0 ? std::exchange(granted_descriptor, -1) : -EACCES;
  } else if (path == nullptr || *path == '\0') {
    result = syscall(SYS_fstat, arguments[0], arguments[2]) == 0 ? 0 : -errno;
  } else {
    result = -EACCES;
  }
}

void on_crash(int signal) {
  if (errno == ENOMEM) add_abend_message("its storage is used up (limits: program_megabytes)\n");
  if (report_program_location != nullptr) report_program_location();
  raise(signal);
}

void catch_signals() {
  static std::array<char, 64 << 10> spare_stack;
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    sigaction(signal, &action, nullptr);
  action.sa_sigaction = on_trapped_call;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSYS, &action, nullptr);
}

bool set_limit(int resource, rlim_t most) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = limit.rlim_max = std::min(most, limit.rlim_max);
  return setrlimit(resource, &limit) == 0;
}

bool filter_calls() {
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
  if (filter == nullptr) return false;
  bool sound = true;
  const auto add = [&](std::uint32_t action, const char* name,
                       std::initializer_list<scmp_arg_cmp> only = {}) {
    sound &= seccomp_rule_add_array(filter, action, seccomp_syscall_resolve_name(name),
                                    static_cast<unsigned>(only.size()), only.begin()) == 0;
  };
  for (const char* name : allowed_calls) add(SCMP_ACT_ALLOW, name);
  add(SCMP_ACT_ALLOW, "sendto", {{0, SCMP_CMP_EQ, native::wakeup_descriptor}});
  add(SCMP_ACT_ALLOW, "fcntl", {{1, SCMP_CMP_EQ, F_GETFL}});
  add(SCMP_ACT_ALLOW, "tgkill", {{0, SCMP_CMP_EQ, static_cast<scmp_datum_t>(getpid())}});
  add(SCMP_ACT_TRAP, "openat");
  add(SCMP_ACT_TRAP, "newfstatat");
  sound = sound && seccomp_load(filter) == 0;
  seccomp_release(filter);
  return sound;
}

}  // namespace

void enter_sandbox(char** arguments, LocationReporter report_location) {
  report_program_location = report_location;
  catch_signals();
  const bool is_confined = arguments[1] != nullptr && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
                           set_limit(RLIMIT_AS, std::strtoull(arguments[1], nullptr, 10)) &&
                           set_limit(RLIMIT_CORE, 0) && set_limit(RLIMIT_NOFILE, descriptors_max) &&
                           filter_calls();
  if (!is_confined) abend("it was not started, because Linux would not isolate it with seccomp");
  // The partition may have died before this process was set to die with it.
  call(Op::catch_up);
}

void grant_next_open(int descriptor) { granted_descriptor = descriptor; }

}  // namespace vse::host
