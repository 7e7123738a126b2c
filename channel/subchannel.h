#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>

#include "channel/device.h"
#include "channel/storage.h"

namespace vse::channel {

// A device address such as 140, in hexadecimal.
enum class Cuu : std::uint16_t {};
std::string to_string(Cuu cuu);
std::optional<Cuu> parse_cuu(std::string_view digits);

// Receives decoded channel programs. Any thread may call.
class Tracer {
 public:
  virtual ~Tracer() = default;
  virtual void trace(std::string_view lines) = 0;
};

struct Operation {
  const Storage& storage;
  Address first_ccw = 0;
  CcwFormat format = CcwFormat::format0;
  std::optional<std::span<const TrackRange>> fence;
  // Another thread may set this to stop a program that runs, or waits for the device.
  const std::atomic<bool>* halt = nullptr;
  Tracer* tracer = nullptr;
  // The program is halted if it chains past this many commands.
  std::uint64_t commands_max = UINT64_MAX;
};

using SenseBytes = std::array<std::uint8_t, 32>;

struct Completion {
  Csw csw;
  bool halted = false;
  // After a unit check the sense bytes are read before any other program can clear them.
  SenseBytes sense{};
  std::optional<Error> host_error;
};

// Runs channel programs against one device, one at a time, each on its caller's thread.
class Subchannel {
 public:
  Subchannel(Cuu cuu, std::shared_ptr<Device> device);

  Cuu cuu() const { return cuu_; }
  DeviceInfo info() const { return device_->info(); }
  Completion run(const Operation& operation);

 private:
  bool seize(const std::atomic<bool>* halt);

  Cuu cuu_;
  std::shared_ptr<Device> device_;
  std::timed_mutex in_use_;
};

}  // namespace vse::channel
