#pragma once

#include <sys/socket.h>

#include <array>
#include <cstring>

namespace vse::native {

// One byte, which carries a file descriptor over a Unix socket.
class DescriptorMessage {
 public:
  // Both give false if it failed.
  static bool send(int socket, int descriptor) {
    DescriptorMessage message;
    cmsghdr* header = CMSG_FIRSTHDR(&message.header_);
    header->cmsg_len = CMSG_LEN(sizeof descriptor);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(header), &descriptor, sizeof descriptor);
    return sendmsg(socket, &message.header_, MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
  }
  static bool receive(int socket, int& descriptor) {
    DescriptorMessage message;
    if (recvmsg(socket, &message.header_, 0) != 1) return false;
    cmsghdr* header = CMSG_FIRSTHDR(&message.header_);
    if (header != nullptr) std::memcpy(&descriptor, CMSG_DATA(header), sizeof descriptor);
    return header != nullptr;
  }

 private:
  DescriptorMessage() = default;

  char byte_ = 0;
  iovec data_{&byte_, 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control_{};
  msghdr header_{.msg_iov = &data_,
                 .msg_iovlen = 1,
                 .msg_control = control_.data(),
                 .msg_controllen = control_.size()};
};

}  // namespace vse::native
