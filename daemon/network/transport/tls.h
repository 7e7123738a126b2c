#pragma once

#include "daemon/network/transport/stream.h"

struct ssl_ctx_st;

namespace vse::daemon {

// The server's side of TLS 1.2 and later. Any thread may call.
class TlsServer {
 public:
  // Both files are PEM. The certificate's may hold its chain too.
  static Result<TlsServer> load(const std::string& certificate, const std::string& private_key);
  // The handshake happens within the first read or write.
  std::unique_ptr<Wire> wire_for(int socket) const;

 private:
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace vse::daemon
