#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/result.h"

namespace vse::daemon {

// A client's end of a connection. Its calls block, and one thread at a time makes them.
class ClientSocket {
 public:
  virtual ~ClientSocket() = default;
  // Some bytes, or none once the server has ended its side.
  virtual Result<std::string> read() = 0;
  virtual Result<> write(std::string_view bytes) = 0;
};

// Connects to the Unix socket `name` in `folder`. Null if nobody listens there.
Result<std::unique_ptr<ClientSocket>> connect_to_socket(const std::string& folder,
                                                        const std::string& name);

}  // namespace vse::daemon
