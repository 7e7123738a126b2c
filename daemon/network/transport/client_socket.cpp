#include "daemon/network/transport/client_socket.h"

#include <fcntl.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/write.hpp>

#include "daemon/network/transport/socket_path.h"

namespace vse::daemon {
namespace {

class UnixClientSocket final : public ClientSocket {
 public:
  boost::system::error_code connect(const std::string& path) {
    boost::system::error_code error;
    socket_.connect({path}, error);
    if (!error) ::fcntl(socket_.native_handle(), F_SETFD, FD_CLOEXEC);
    return error;
  }

  Result<std::string> read() override {
    boost::system::error_code error;
    const std::size_t count = socket_.read_some(boost::asio::buffer(buffer_), error);
    if (error && error != boost::asio::error::eof) {
      return system_failure("the connection broke", error.value());
    }
    return std::string(buffer_.data(), count);
  }

  Result<> write(std::string_view bytes) override {
    boost::system::error_code error;
    boost::asio::write(socket_, boost::asio::buffer(bytes), error);
    return error ? system_failure("the connection broke", error.value()) : Result<>{};
  }

 private:
  // Blocking calls need a context, but nothing has to run it.
  static boost::asio::io_context& context() {
    static boost::asio::io_context io;
    return io;
  }

  boost::asio::local::stream_protocol::socket socket_{context()};
  std::array<char, 64 << 10> buffer_{};
};

}  // namespace

Result<std::unique_ptr<ClientSocket>> connect_to_socket(const std::string& folder,
                                                        const std::string& name) {
  Descriptor folder_handle;
  const auto path = socket_path(folder, name, folder_handle);
  if (!path) return nullptr;
  auto socket = std::make_unique<UnixClientSocket>();
  const int code = socket->connect(*path).value();
  if (code == 0) return socket;
  if (code == ENOENT || code == ECONNREFUSED || code == ENOTDIR) return nullptr;
  return system_failure(fmt::format("cannot reach the daemon at {}/{}", folder, name), code);
}

}  // namespace vse::daemon
