#include "channel/ccw_cursor.h"

namespace vse::channel {
namespace {

constexpr Address idaw_bytes = 4;
constexpr Address idaw_block_bytes = 2048;
constexpr Address high_bit = 0x8000'0000;
// The suspend flag, which EXCP does not allow, and a bit that must be zero.
constexpr std::uint8_t forbidden_flags = 0x03;

}  // namespace

bool CcwCursor::check(std::uint8_t status) {
  status_ |= status;
  return false;
}

bool CcwCursor::load(Address address) {
  address_ = address;
  const Buffer raw = storage_.at(address, ccw_bytes).bytes;
  if (address % ccw_bytes != 0 || raw.size() < ccw_bytes)
    return check(channel_status::program_check);
  ccw_ = Ccw::decode(raw, format_);
  return true;
}

bool CcwCursor::fetch(Address address, Purpose purpose) {
  left_ = 0;
  if (!load(address)) return false;
  if (ccw_.is_tic()) {
    const bool clean = ccw_.command == op::tic && ccw_.flags == 0 && ccw_.count == 0;
    if (format_ == CcwFormat::format1 && !clean) return check(channel_status::program_check);
    if (!load(ccw_.address)) return false;
    if (ccw_.is_tic()) return check(channel_status::program_check);
  }
  left_ = ccw_.count;
  const bool may_be_empty =
      format_ == CcwFormat::format1 && purpose == Purpose::command && !ccw_.has(flag::chain_data);
  const bool no_command = purpose == Purpose::command && (ccw_.command & 0x0F) == 0;
  if ((ccw_.count == 0 && !may_be_empty) || no_command || ccw_.has(forbidden_flags) ||
      (ccw_.address & high_bit) != 0) {
    return check(channel_status::program_check);
  }
  if (ccw_.has(flag::pci)) status_ |= channel_status::pci;
  data_address_ = idaw_address_ = ccw_.address;
  idaw_left_ = 0;
  return true;
}

bool CcwCursor::fetch_command(Address address) {
  if (!fetch(address, Purpose::command)) return false;
  first_ = ccw_;
  first_address_ = address_;
  moved_ = 0;
  immediate_ = device_had_more_ = false;
  return true;
}

void CcwCursor::finish_command() {
  if (immediate_ || stopped() || (left_ == 0 && !device_had_more_)) return;
  if (!ccw_.has(flag::suppress_length) || ccw_.has(flag::chain_data)) {
    status_ |= channel_status::incorrect_length;
  }
}

// The first indirect address word may point anywhere; each later one starts a 2 KB block.
bool CcwCursor::load_idaw() {
  const Buffer raw = storage_.at(idaw_address_, idaw_bytes).bytes;
  if (idaw_address_ % idaw_bytes != 0 || raw.size() < idaw_bytes) {
    return check(channel_status::program_check);
  }
  data_address_ = be32(raw);
  const Address offset = data_address_ % idaw_block_bytes;
  idaw_left_ = first_.reads_backward() ? offset + 1 : idaw_block_bytes - offset;
  const bool is_first = idaw_address_ == ccw_.address;
  if ((data_address_ & high_bit) != 0 || (!is_first && idaw_left_ != idaw_block_bytes)) {
    return check(channel_status::program_check);
  }
  idaw_address_ += idaw_bytes;
  return true;
}

// The storage for the next bytes of the transfer; empty after a check.
Buffer CcwCursor::next_run(std::size_t wanted, bool stores) {
  if (ccw_.has(flag::indirect)) {
    if (idaw_left_ == 0 && !load_idaw()) return {};
    wanted = std::min(wanted, idaw_left_);
  }
  Storage::Run run;
  if (first_.reads_backward()) {
    wanted = std::min(wanted, std::size_t{data_address_} + 1);
    run = storage_.at(narrow<Address>(data_address_ + 1 - wanted), wanted);
    if (run.bytes.size() < wanted) run = storage_.at(data_address_, 1);
  } else {
    run = storage_.at(data_address_, wanted);
  }
  if (run.bytes.empty()) {
    check(channel_status::program_check);
  } else if (stores && !run.writable) {
    check(channel_status::protection_check);
    return {};
  }
  return run.bytes;
}

// The next data-chained CCW is fetched as soon as the count runs out, even if no more data follows.
void CcwCursor::advance(std::size_t count) {
  const auto step = static_cast<Address>(count);
  data_address_ = first_.reads_backward() ? data_address_ - step : data_address_ + step;
  idaw_left_ -= std::min(idaw_left_, count);
  left_ = static_cast<std::uint16_t>(left_ - count);
  moved_ += count;
  if (left_ == 0 && ccw_.has(flag::chain_data)) fetch(next_address(), Purpose::more_data);
}

Bytes CcwCursor::repeated_argument() const {
  if (shows_every_turn_ || !chains_command() || ccw_.has(flag::indirect)) return {};
  const Bytes raw = storage_.at(next_address(), ccw_bytes).bytes;
  if (raw.size() < ccw_bytes) return {};
  const Ccw next = Ccw::decode(raw, format_);
  if (next.command != op::tic || next.flags != 0 || next.count != 0 || next.address != address_)
    return {};
  const Bytes argument = storage_.at(ccw_.address, ccw_.count).bytes;
  return argument.size() == ccw_.count ? argument : Bytes();
}

std::size_t CcwCursor::take_some(Buffer into) {
  std::size_t done = 0;
  while (done < into.size() && left_ > 0 && !stopped()) {
    const Buffer run = next_run(std::min<std::size_t>(into.size() - done, left_), false);
    copy_bytes(run, into.subspan(done));
    done += run.size();
    advance(run.size());
  }
  return done;
}

std::size_t CcwCursor::take(Buffer into) {
  const std::size_t done = take_some(into);
  if (done < into.size()) device_had_more_ = true;
  return done;
}

std::size_t CcwCursor::give(Bytes from) {
  std::size_t done = 0;
  while (done < from.size() && left_ > 0 && !stopped()) {
    std::size_t count = std::min<std::size_t>(from.size() - done, left_);
    if (!ccw_.has(flag::skip)) {
      const Buffer run = next_run(count, true);
      count = run.size();
      copy_bytes(from.subspan(first_.reads_backward() ? from.size() - done - count : done, count),
                 run);
    }
    done += count;
    advance(count);
  }
  if (done < from.size()) device_had_more_ = true;
  return done;
}

}  // namespace vse::channel
