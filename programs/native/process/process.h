#pragma once

#include <sys/types.h>

#include <atomic>
#include <optional>
#include <vector>

#include "base/bytes.h"
#include "base/descriptor.h"
#include "base/result.h"

// The host's processes: compilers, and the one that a phase runs in.
namespace vse::native {

// A child process in a process group of its own. The destructor kills it.
class Process {
 public:
  struct Launch {
    std::vector<std::string> arguments;  // the first is the executable's path
    std::vector<std::string> environment;
    std::string folder = "/";
    std::vector<int> descriptors;  // these become 3 and so on
  };

  Process() = default;
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { finish(); }

  Result<> start(const Launch& launch);
  // The child's output pipe, for poll(); negative after the output has ended.
  int output_descriptor() const { return output_.get(); }
  // What it has written to its standard output and error since the last call.
  std::string take_output();
  // Both return the status as waitpid() does. The second first kills a child that still runs.
  int wait();
  int finish();

 private:
  pid_t id_ = 0;
  int status_ = 0;
  Descriptor output_;
};

// Looks along $PATH.
std::optional<std::string> find_tool(const std::string& name);
// NAME=VALUE for each of these environment variables that is set.
std::vector<std::string> inherited_environment(std::initializer_list<const char*> names);

struct ToolOutcome {
  bool succeeded = false;
  std::string output;
};
Result<ToolOutcome> run_tool(const Process::Launch& launch, const std::atomic<bool>& cancelled);

// A file that was built or installed with the running executable, such as include/vse.h.
std::string installed_file(std::string_view relative_path);

}  // namespace vse::native
