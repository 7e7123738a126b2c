#pragma once

#include "base/descriptor.h"
#include "conf/site.h"

namespace vse::daemon {

// A system folder that is only read.
struct Original {
  std::string folder;
  std::string configuration_text;
  conf::Configuration configuration;

  static Result<Original> read(const std::string& folder);

  // Returns a lock that keeps the system from starting. Fails if the system is running, or has not
  // recovered from a crash.
  Result<Descriptor> hold() const;
  // Writes all but the volumes and tapes into `to`, with `changed` as the configuration.
  Result<> copy_state(const conf::Configuration& changed, const std::string& to) const;
};

// Makes `to` a system whose volumes are overlays on the original's, with the site's devices and
// labels added.
Result<> lay_out_overlay(const Original& original, const conf::Site& site, const std::string& to);

// The serial of the volume that is created for the site's catalog number `index`.
std::string catalog_volser(std::size_t index);

}  // namespace vse::daemon
