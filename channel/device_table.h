#pragma once

#include <memory>
#include <vector>

#include "channel/subchannel.h"

namespace vse::channel {

// The devices that a task can reach, which VSE calls the PUB table. Copies share their
// subchannels, so a partition copies the system's table and attaches its own spooled devices.
class DeviceTable {
 public:
  static constexpr std::size_t devices_max = 1024;

  // A device that is already at `cuu` is replaced, at the same position in the table.
  void attach(Cuu cuu, std::shared_ptr<Device> device);
  // Null if there is none.
  Subchannel* find(Cuu cuu) const;
  std::optional<std::size_t> index_of(Cuu cuu) const;
  const std::vector<std::shared_ptr<Subchannel>>& all() const { return subchannels_; }

 private:
  std::vector<std::shared_ptr<Subchannel>> subchannels_;
};

}  // namespace vse::channel
