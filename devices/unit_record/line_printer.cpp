#include "devices/unit_record/line_printer.h"

#include <array>

#include "channel/unit_record/commands.h"

namespace vse::devices {
namespace {

constexpr std::size_t standard_form_lines = 66;
// The line of each channel, from channel 1.
constexpr std::array<std::uint8_t, 12> standard_stops{1, 7, 13, 19, 25, 31, 37, 43, 63, 49, 55, 61};

// A forms control buffer image: an optional indexing byte, then a byte for each line.
constexpr std::size_t form_lines_max = 180;
constexpr std::uint8_t fcb_indexing = 0x80;
constexpr std::uint8_t fcb_flag = 0x10;  // the first line: 8 lines an inch; another: the last line
constexpr std::uint8_t fcb_channel = 0x0F;

}  // namespace

namespace ur = channel::unit_record;

LinePrinter::LinePrinter(channel::Paper& paper)
    : UnitRecordDevice(channel::DeviceClass::printer, 0x3211), paper_(paper) {
  load_standard_form();
}

void LinePrinter::load_standard_form() {
  channels_.assign(standard_form_lines, 0);
  std::uint8_t channel = 0;
  for (const std::uint8_t line : standard_stops) channels_[line - 1] = ++channel;
  line_ = 0;
  page_is_blank_ = line_is_blank_ = true;
}

std::string_view LinePrinter::own_command_name(std::uint8_t command) const {
  if (command == ur::load_forms_buffer) return "Load Forms Control Buffer";
  if (!ur::moves_carriage(command)) return "";
  if ((command & 0x80) != 0) return ur::prints(command) ? "Write and Skip" : "Skip";
  if (command == ur::print_then_space(0)) return "Write";
  return ur::prints(command) ? "Write and Space" : "Space";
}

channel::Ending LinePrinter::run(std::uint8_t command, channel::Transfer& transfer) {
  if (command == ur::load_forms_buffer) return load_forms_buffer(transfer);
  if (ur::prints(command)) {
    std::array<std::uint8_t, ur::print_positions> text{};
    const std::size_t length = transfer.take_some(text);
    const auto printed =
        paper_.print({page_is_blank_, narrow<std::uint8_t>(line_ + 1), Bytes(text).first(length)});
    if (!printed) return host_failure(printed.error());
    page_is_blank_ = line_is_blank_ = false;
  } else {
    transfer.immediate();
  }
  const unsigned amount = command >> 3 & 0x0F;
  return (command & 0x80) != 0 ? skip_to(amount) : space(amount);
}

channel::Ending LinePrinter::load_forms_buffer(channel::Transfer& transfer) {
  std::array<std::uint8_t, form_lines_max + 1> buffer{};
  Bytes image = Bytes(buffer).first(transfer.take_some(buffer));
  if (!image.empty() && (image[0] & fcb_indexing) != 0) image = image.subspan(1);
  ByteVector channels;
  for (const std::uint8_t line : image) {
    channels.push_back(line & fcb_channel);
    if (channels.back() > ur::carriage_channels || channels.size() > form_lines_max) break;
    if (channels.size() == 1 || (line & fcb_flag) == 0) continue;
    channels_ = std::move(channels);
    line_ = 0;
    page_is_blank_ = line_is_blank_ = true;
    return channel::Ending::normal;
  }
  return unit_check(Sense::load_check);
}

void LinePrinter::advance() {
  line_ = (line_ + 1) % channels_.size();
  line_is_blank_ = true;
  page_is_blank_ = page_is_blank_ || line_ == 0;
}

channel::Ending LinePrinter::space(unsigned lines) {
  bool passed_9 = false;
  bool passed_12 = false;
  for (; lines > 0; --lines) {
    advance();
    passed_9 = passed_9 || channels_[line_] == 9;
    passed_12 = passed_12 || channels_[line_] == 12;
  }
  // If both channels 9 and 12 were passed, 12 is reported: programs rely on it to start a new page.
  if (passed_12) return channel::Ending::unit_exception;
  return passed_9 ? unit_check(Sense::channel_9) : channel::Ending::normal;
}

channel::Ending LinePrinter::skip_to(unsigned channel) {
  if (std::ranges::find(channels_, channel) == channels_.end()) {
    return unit_check(Sense::data_check);
  }
  // A carriage that is at the channel already, on a line not yet printed, stays there.
  while (channels_[line_] != channel || !line_is_blank_) advance();
  return channel::Ending::normal;
}

}  // namespace vse::devices
