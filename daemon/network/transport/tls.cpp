#include "daemon/network/transport/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>

#include <system_error>

namespace vse::daemon {
namespace {

Error tls_failure(std::string_view action) {
  const unsigned long code = ERR_get_error();
  const char* reason = ERR_reason_error_string(code);
  const std::string cause = ERR_SYSTEM_ERROR(code)
                                ? std::generic_category().message(ERR_GET_REASON(code))
                            : reason != nullptr ? reason
                                                : "the connection broke";
  ERR_clear_error();
  return fail(Fault::host_io, "{}: {}", action, cause);
}

class TlsWire final : public Wire {
 public:
  TlsWire(SSL_CTX* context, int socket) : session_(SSL_new(context), SSL_free) {
    SSL_set_fd(session_.get(), socket);
    SSL_set_accept_state(session_.get());
  }
  Result<Progress> receive(std::string& into) override {
    std::size_t count = 0;
    const int outcome = SSL_read_ex(session_.get(), into.data(), into.size(), &count);
    if (SSL_get_error(session_.get(), outcome) == SSL_ERROR_ZERO_RETURN) return Progress{};
    return progress(outcome, count);
  }
  Result<Progress> send(std::string_view bytes) override {
    std::size_t count = 0;
    const int outcome = SSL_write_ex(session_.get(), bytes.data(), bytes.size(), &count);
    return progress(outcome, count);
  }
  void end_sending() override {
    if (!failed_) SSL_shutdown(session_.get());
    ERR_clear_error();
  }

 private:
  Result<Progress> progress(int outcome, std::size_t count) {
    switch (SSL_get_error(session_.get(), outcome)) {
      case SSL_ERROR_NONE: return Progress{count};
      case SSL_ERROR_WANT_READ: return Progress{0, POLLIN};
      case SSL_ERROR_WANT_WRITE: return Progress{0, POLLOUT};
      default: failed_ = true; return tls_failure("TLS");
    }
  }

  std::unique_ptr<SSL, decltype(&SSL_free)> session_;
  bool failed_ = false;
};

}  // namespace

Result<TlsServer> TlsServer::load(const std::string& certificate, const std::string& private_key) {
  TlsServer server;
  server.context_.reset(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX* context = server.context_.get();
  if (context == nullptr) return tls_failure("cannot start TLS");
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  // A deck that is cut short is held, so an end without close_notify can do no harm.
  SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE);
  // A daemon has no terminal at which to ask for a key's passphrase.
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  if (SSL_CTX_use_certificate_chain_file(context, certificate.c_str()) != 1) {
    return tls_failure("cannot use the certificate " + certificate);
  }
  if (SSL_CTX_use_PrivateKey_file(context, private_key.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context) != 1) {
    return tls_failure("cannot use the private key " + private_key);
  }
  return server;
}

std::unique_ptr<Wire> TlsServer::wire_for(int socket) const {
  return std::make_unique<TlsWire>(context_.get(), socket);
}

}  // namespace vse::daemon
