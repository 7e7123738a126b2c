#pragma once

#include "channel/storage.h"
#include "channel/transfer.h"

namespace vse::channel {

// The channel's place in a program. It fetches and checks CCWs, and moves their data.
class CcwCursor final : public Transfer {
 public:
  // With `shows_every_turn`, for tracing, no repetition of a search loop is skipped.
  CcwCursor(const Storage& storage, CcwFormat format, bool shows_every_turn)
      : storage_(storage), format_(format), shows_every_turn_(shows_every_turn) {}

  // Starts the command at `address`, following a TIC. False after a program check.
  bool fetch_command(Address address);
  // Checks for incorrect length after the device has ended a command.
  void finish_command();

  std::uint8_t command() const { return first_.command; }
  const Ccw& first_ccw() const { return first_; }
  Address first_address() const { return first_address_; }
  // The CCW after the last one used.
  Address next_address() const { return address_ + ccw_bytes; }
  std::uint8_t status() const { return status_; }
  std::uint16_t residual() const { return left_; }
  std::size_t bytes_moved() const { return moved_; }

  std::size_t take(Buffer into) override;
  std::size_t take_some(Buffer into) override;
  std::size_t give(Bytes from) override;
  Bytes repeated_argument() const override;
  void immediate() override { immediate_ = true; }
  std::size_t count() const override { return first_.count; }
  bool chains_command() const override {
    return ccw_.has(flag::chain_command) && !ccw_.has(flag::chain_data);
  }

 private:
  enum class Purpose { command, more_data };
  bool load(Address address);
  bool fetch(Address address, Purpose purpose);
  bool load_idaw();
  Buffer next_run(std::size_t wanted, bool stores);
  void advance(std::size_t count);
  bool check(std::uint8_t status);
  bool stopped() const {
    return (status_ & (channel_status::program_check | channel_status::protection_check)) != 0;
  }

  const Storage& storage_;
  CcwFormat format_;
  bool shows_every_turn_;
  std::uint8_t status_ = 0;

  // The command's first CCW.
  Ccw first_;
  Address first_address_ = 0;
  std::size_t moved_ = 0;
  bool immediate_ = false;
  bool device_had_more_ = false;

  // The CCW in use, which differs from the first under data chaining.
  Ccw ccw_;
  Address address_ = 0;
  Address data_address_ = 0;
  std::uint16_t left_ = 0;
  Address idaw_address_ = 0;
  std::size_t idaw_left_ = 0;
};

}  // namespace vse::channel
