#include "daemon/cli/options/streams.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <memory>

#include "base/descriptor.h"

namespace vse::daemon {

// It is read as a stream, and not through FileSystem, because it may be a pipe.
Result<Input> open_input(Terminal& terminal, const std::string& name) {
  if (name == "-") return Input{[&terminal] { return terminal.read(); }};
  const auto file = std::make_shared<Descriptor>(::open(name.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file->get() < 0 || ::fstat(file->get(), &status) != 0)
    return system_failure("cannot open " + name);
  const auto read = [file, name]() -> Result<std::string> {
    std::string bytes(1 << 18, '\0');
    const ssize_t count = ::read(file->get(), bytes.data(), bytes.size());
    if (count < 0) return system_failure("cannot read " + name);
    bytes.resize(count);
    return bytes;
  };
  return Input{read, S_ISREG(status.st_mode) ? static_cast<std::uint64_t>(status.st_size) : 0};
}

ByteSink standard_output(Terminal& terminal) {
  return [&terminal](std::string_view bytes) { return terminal.print(bytes); };
}

}  // namespace vse::daemon
