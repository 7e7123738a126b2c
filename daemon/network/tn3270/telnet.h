#pragma once

#include <set>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/result.h"

namespace vse::daemon {

struct ScreenSize {
  std::size_t rows = 24;
  std::size_t columns = 80;
};

// The server's side of TN3270E (RFC 2355), or of TN3270 (RFC 1576) for a client that declines it.
// It does no I/O; the caller reads and writes the bytes.
class Telnet {
 public:
  Telnet();

  // Gives the 3270 records that `bytes` complete. An Error ends the connection.
  Result<std::vector<ByteVector>> feed(std::string_view bytes);
  void send_record(Bytes record);
  // What must go to the client.
  std::string take_output();

  bool is_ready() const;
  ScreenSize screen_size() const { return size_; }
  // Empty unless the client has asked for one.
  const std::string& lu_name() const { return lu_name_; }

 private:
  enum class Reading { data, command, option, subnegotiation, subnegotiation_command };
  Result<> take_byte(std::uint8_t byte, std::vector<ByteVector>& records);
  Result<> take_command(std::uint8_t command, std::vector<ByteVector>& records);
  Result<> take_option(std::uint8_t option);
  Result<> take_subnegotiation();
  Result<> take_tn3270e(std::string_view text);
  Result<> take_terminal_type(const std::string& type);
  std::string answer_device_type(std::string_view request);
  bool accept_terminal(std::string_view type);
  void send_option(std::uint8_t verb, std::uint8_t option);
  void subnegotiate(std::uint8_t option, std::string_view text);

  Reading reading_ = Reading::data;
  std::uint8_t verb_ = 0;
  ByteVector record_;
  std::string subnegotiation_;
  std::string output_;

  std::set<std::pair<std::uint8_t, std::uint8_t>> sent_options_;
  std::set<std::pair<std::uint8_t, std::uint8_t>> received_options_;
  std::set<std::string> refused_types_;
  std::string lu_name_;
  bool has_terminal_ = false;
  bool extended_ = false;
  ScreenSize size_;
};

}  // namespace vse::daemon
