#include "daemon/host/descriptor.h"

#include <unistd.h>
#include <system_error>

namespace vse::daemon {

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

Error system_failure(std::string_view action) {
  return fail(Fault::host_io, "{}: {}", action, std::generic_category().message(errno));
}

}  // namespace vse::daemon
