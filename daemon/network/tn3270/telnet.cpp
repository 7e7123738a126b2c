#include "daemon/network/tn3270/telnet.h"

#include <array>
#include <utility>

#include "base/text.h"

namespace vse::daemon {
namespace {

namespace telnet {
constexpr std::uint8_t end_of_record = 239;
constexpr std::uint8_t subnegotiation_end = 240;
constexpr std::uint8_t subnegotiation = 250;
constexpr std::uint8_t will = 251;
constexpr std::uint8_t will_not = 252;
constexpr std::uint8_t please_do = 253;
constexpr std::uint8_t do_not = 254;
constexpr std::uint8_t escape = 255;

constexpr std::uint8_t binary_option = 0;
constexpr std::uint8_t timing_mark_option = 6;
constexpr std::uint8_t terminal_type_option = 24;
constexpr std::uint8_t end_of_record_option = 25;
constexpr std::uint8_t tn3270e_option = 40;
}  // namespace telnet

// The words of TN3270E's subnegotiation.
const std::string send_device_type = "\x08\x02";
const std::string device_type_request = "\x02\x07";
const std::string device_type_is = "\x02\x04";
const std::string device_type_rejected = "\x02\x06\x05\x04";
const std::string name_rejected = "\x02\x06\x05\x03";
const std::string associate_rejected = "\x02\x06\x05\x02";
const std::string connect_to = "\x01";
const std::string functions_request = "\x03\x07";
const std::string functions_are = "\x03\x04";

// The one word of the terminal type's subnegotiation that a server sends.
const std::string send_terminal_type = "\x01";

constexpr std::size_t terminal_types_max = 32;
constexpr std::size_t lu_name_bytes_max = 64;
constexpr std::size_t tn3270e_header_bytes = 5;
constexpr std::size_t inbound_bytes_max = 1 << 14;

Error not_a_3270() {
  return fail(Fault::bad_request, "this port is a 3270 console; use c3270, x3270 or `vse console`");
}

bool is_lu_name(std::string_view name) {
  return !name.empty() && name.size() <= lu_name_bytes_max &&
         std::ranges::all_of(name, [](char letter) { return letter > ' ' && letter <= '~'; });
}

}  // namespace

Telnet::Telnet() { send_option(telnet::please_do, telnet::tn3270e_option); }

std::string Telnet::take_output() { return std::exchange(output_, {}); }

// Each option command is sent only once, which prevents a negotiation loop.
void Telnet::send_option(std::uint8_t verb, std::uint8_t option) {
  if (sent_options_.emplace(verb, option).second)
    output_ += chars_of(std::array{telnet::escape, verb, option});
}

void Telnet::subnegotiate(std::uint8_t option, std::string_view text) {
  output_ += chars_of(std::array{telnet::escape, telnet::subnegotiation, option});
  output_ += text;
  output_ += chars_of(std::array{telnet::escape, telnet::subnegotiation_end});
}

void Telnet::send_record(Bytes record) {
  if (extended_) output_.append(tn3270e_header_bytes, '\0');
  for (const std::uint8_t byte : record) {
    output_.append(byte == telnet::escape ? 2 : 1, static_cast<char>(byte));
  }
  output_ += chars_of(std::array{telnet::escape, telnet::end_of_record});
}

bool Telnet::is_ready() const {
  const auto agreed = [&](std::uint8_t option) {
    return received_options_.contains({telnet::will, option}) &&
           received_options_.contains({telnet::please_do, option});
  };
  return extended_ ||
         (has_terminal_ && agreed(telnet::binary_option) && agreed(telnet::end_of_record_option));
}

Result<std::vector<ByteVector>> Telnet::feed(std::string_view bytes) {
  std::vector<ByteVector> records;
  for (const std::uint8_t byte : bytes_of(bytes)) {
    TRY(take_byte(byte, records));
    if (record_.size() + subnegotiation_.size() > inbound_bytes_max) {
      return fail(Fault::bad_request, "the terminal sent more than a screen can hold");
    }
  }
  return records;
}

Result<> Telnet::take_byte(std::uint8_t byte, std::vector<ByteVector>& records) {
  switch (std::exchange(reading_, Reading::data)) {
    case Reading::data:
      if (byte == telnet::escape) {
        reading_ = Reading::command;
        return {};
      }
      // This also refuses a browser: its request line comes before any bytes that a page controls.
      if (!is_ready()) return not_a_3270();
      record_.push_back(byte);
      return {};
    case Reading::command: return take_command(byte, records);
    case Reading::option: return take_option(byte);
    case Reading::subnegotiation:
      reading_ = byte == telnet::escape ? Reading::subnegotiation_command : Reading::subnegotiation;
      if (byte != telnet::escape) subnegotiation_ += static_cast<char>(byte);
      return {};
    case Reading::subnegotiation_command:
      if (byte != telnet::escape) return take_subnegotiation();
      subnegotiation_ += static_cast<char>(byte);
      reading_ = Reading::subnegotiation;
      return {};
  }
  return {};
}

Result<> Telnet::take_command(std::uint8_t command, std::vector<ByteVector>& records) {
  if (command == telnet::escape) {
    record_.push_back(command);
  } else if (command >= telnet::will) {
    verb_ = command;
    reading_ = Reading::option;
  } else if (command == telnet::subnegotiation) {
    reading_ = Reading::subnegotiation;
  } else if (command == telnet::end_of_record) {
    if (!is_ready()) return not_a_3270();
    const ByteVector record = std::exchange(record_, {});
    const std::size_t header = extended_ ? tn3270e_header_bytes : 0;
    if (record.size() > header && (!extended_ || record[0] == 0)) {
      records.push_back(to_vector(Bytes(record).subspan(header)));
    }
  }
  return {};
}

Result<> Telnet::take_option(std::uint8_t option) {
  // It is no state but a question, so each gets an answer (RFC 860). Clients use it as a keepalive.
  if (option == telnet::timing_mark_option && verb_ == telnet::please_do) {
    output_ += chars_of(std::array{telnet::escape, telnet::will, option});
    return {};
  }
  if (!received_options_.emplace(verb_, option).second) return {};
  const bool offers = verb_ == telnet::will;
  if (option == telnet::binary_option || option == telnet::end_of_record_option) {
    if (!offers && verb_ != telnet::please_do) return extended_ ? Result<>{} : not_a_3270();
    send_option(offers ? telnet::please_do : telnet::will, option);
  } else if (option == telnet::tn3270e_option && offers) {
    subnegotiate(option, send_device_type);
  } else if (option == telnet::tn3270e_option && verb_ == telnet::will_not) {
    extended_ = false;
    send_option(telnet::please_do, telnet::terminal_type_option);
  } else if (option == telnet::terminal_type_option && offers) {
    send_option(telnet::please_do, option);
    subnegotiate(option, send_terminal_type);
  } else if (option == telnet::terminal_type_option && verb_ == telnet::will_not) {
    return not_a_3270();
  } else if (offers || verb_ == telnet::please_do) {
    send_option(offers ? telnet::do_not : telnet::will_not, option);
  }
  return {};
}

bool Telnet::accept_terminal(std::string_view type) {
  constexpr std::array<ScreenSize, 4> models{{{24, 80}, {32, 80}, {43, 80}, {27, 132}}};
  const std::string name = upper(type);
  const bool has_model = (name.starts_with("IBM-3278-") || name.starts_with("IBM-3279-")) &&
                         name.size() > 9 && name[9] >= '2' && name[9] <= '5';
  size_ = has_model ? models.at(name[9] - '2') : models[0];
  return has_terminal_ =
             has_model || name.starts_with("IBM-DYNAMIC") || name.starts_with("IBM-3277-2");
}

Result<> Telnet::take_subnegotiation() {
  const std::string text = std::exchange(subnegotiation_, {});
  if (text.size() < 2 || is_ready()) return {};
  if (text[0] == telnet::tn3270e_option) return take_tn3270e(std::string_view(text).substr(1));
  if (text[0] != telnet::terminal_type_option || text[1] != 0) return {};
  return take_terminal_type(text.substr(2));
}

// A client gives its next type each time it is asked, and repeats the last (RFC 1091). Some start
// again instead. An LU name may follow the type, after an @ (RFC 1646).
Result<> Telnet::take_terminal_type(const std::string& type) {
  if (has_terminal_) return {};
  if (!accept_terminal(type)) {
    if (!refused_types_.insert(upper(type)).second || refused_types_.size() == terminal_types_max)
      return not_a_3270();
    subnegotiate(telnet::terminal_type_option, send_terminal_type);
    return {};
  }
  const std::size_t at = type.find('@');
  if (at != std::string::npos && is_lu_name(type.substr(at + 1))) lu_name_ = type.substr(at + 1);
  for (const std::uint8_t option : {telnet::end_of_record_option, telnet::binary_option}) {
    send_option(telnet::please_do, option);
    send_option(telnet::will, option);
  }
  return {};
}

// Any LU name will do, because no terminal is defined in advance. ASSOCIATE is for printers.
std::string Telnet::answer_device_type(std::string_view request) {
  const std::size_t end = request.find_first_of(std::string_view("\0\1", 2));
  const std::string type = printable(request.substr(0, end));
  const bool is_named = end != std::string_view::npos;
  has_terminal_ = false;
  if (is_named && request[end] != connect_to[0]) return associate_rejected;
  if (is_named && !is_lu_name(request.substr(end + 1))) return name_rejected;
  if (!accept_terminal(type)) return device_type_rejected;
  lu_name_ = is_named ? request.substr(end + 1) : "";
  return device_type_is + type + connect_to + (is_named ? lu_name_ : "CONSOLE");
}

// The console uses none of TN3270E's optional functions.
Result<> Telnet::take_tn3270e(std::string_view text) {
  if (text.starts_with(device_type_request)) {
    subnegotiate(telnet::tn3270e_option,
                 answer_device_type(text.substr(device_type_request.size())));
  } else if (!has_terminal_) {
    return not_a_3270();
  } else if (text.starts_with(functions_request)) {
    extended_ = text == functions_request;
    subnegotiate(telnet::tn3270e_option, extended_ ? functions_are : functions_request);
  } else if (text == functions_are) {
    extended_ = true;
  }
  return {};
}

}  // namespace vse::daemon
