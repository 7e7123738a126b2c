#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/result.h"
#include "channel/dasd/geometry.h"
#include "channel/transfer.h"

namespace vse::channel {

enum class DeviceClass { disk, tape, reader, punch, printer, console };

// Static facts about a device, available without a channel program.
struct DeviceInfo {
  DeviceClass device_class;
  std::string type;       // "3390"
  DiskGeometry geometry;  // disks only
  bool read_only = false;
};

// How a command ended. Each includes channel end and device end, except `not_started`, which is a
// unit check alone.
enum class Ending { normal, status_modifier, unit_exception, unit_check, not_started };

// The channel makes one call at a time: begin_chain, then commands, then end_chain.
class Device {
 public:
  virtual ~Device() = default;
  // Any thread may call these two.
  virtual DeviceInfo info() const = 0;
  virtual std::string_view command_name(std::uint8_t command) const = 0;

  // A disk treats tracks outside `fence` as file protected. Without a fence, all tracks are
  // allowed.
  virtual void begin_chain(std::optional<std::span<const TrackRange>> fence) = 0;
  virtual Ending execute(std::uint8_t command, Transfer& transfer) = 0;
  // Finishes buffered work, however the chain ended. False turns the ending into a unit check.
  virtual bool end_chain() = 0;
  // The host's reason for the last unit check, such as a full disk or a damaged image, which sense
  // bytes cannot express.
  virtual std::optional<Error> host_error() const = 0;
};

}  // namespace vse::channel
