#include "programs/native/cobol/carriage.h"

namespace vse::cobol {
namespace {

namespace printing = channel::unit_record;

constexpr std::array<std::uint8_t, printing::spacing_max + 1> asa_spacing{0x4E, 0x40, 0xF0, 0x60};
constexpr std::array<std::uint8_t, printing::carriage_channels> asa_skips{
    0xF1, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF8, 0xF9, 0xC1, 0xC2, 0xC3};

}  // namespace

Result<> Carriage::put(std::uint8_t control, Bytes line) {
  record_.assign(1, control);
  append(record_, line);
  return put_(record_);
}

Result<> Carriage::put_blank(std::uint8_t control, std::size_t length) {
  return put(control, ByteVector(length, ebcdic_blank));
}

Result<> Carriage::space_now(unsigned lines, std::size_t length) {
  while (lines > 0) {
    const unsigned some = std::min(lines, printing::spacing_max);
    TRY(put_blank(
        kind_ == access::ControlCharacter::asa ? asa_spacing[some] : printing::space_now(some),
        length));
    lines -= some;
  }
  return {};
}

Result<> Carriage::write(const native::CobolRequest& request, Bytes line) {
  using native::Motion;
  if (request.motion == Motion::control_character)
    return put(static_cast<std::uint8_t>(request.amount), line);
  const bool skips = request.motion == Motion::channel;
  const unsigned amount = request.motion == Motion::none ? 1 : request.amount;
  if (skips && (amount == 0 || amount > printing::carriage_channels))
    return fail(Fault::bad_request, "a printer has no channel {}", amount);
  const unsigned lines = skips ? 0 : amount;
  const unsigned before = std::exchange(lines_owed_, 0) + (request.moves_afterwards ? 0 : lines);
  if (kind_ == access::ControlCharacter::asa) {
    const unsigned last = skips ? 0 : std::min(before, printing::spacing_max);
    TRY(space_now(before - last, line.size()));
    return put(skips ? asa_skips[amount - 1] : asa_spacing[last], line);
  }
  TRY(space_now(before, line.size()));
  if (!request.moves_afterwards) {
    if (skips) TRY(put_blank(printing::skip_now(amount), line.size()));
    return put(printing::print_then_space(0), line);
  }
  const unsigned first = std::min(lines, printing::spacing_max);
  TRY(put(skips ? printing::print_then_skip(amount) : printing::print_then_space(first), line));
  return space_now(lines - first, line.size());
}

}  // namespace vse::cobol
