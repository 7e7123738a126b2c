#include "daemon/network/transport/socket_path.h"

#include <fcntl.h>
#include <sys/un.h>

namespace vse::daemon {

Result<std::string> socket_path(const std::string& folder, const std::string& name,
                                Descriptor& keep_open) {
  const std::string path = folder + '/' + name;
  if (path.size() < sizeof(sockaddr_un::sun_path)) return path;
  keep_open = Descriptor(::open(folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  if (keep_open.get() < 0) return system_failure("cannot open " + folder);
  return fmt::format("/proc/self/fd/{}/{}", keep_open.get(), name);
}

}  // namespace vse::daemon
