#pragma once

#include "base/paths.h"
#include "conf/site.h"
#include "daemon/cli/options/command.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {

inline const Option site_option{"site", "FILE", "a site file, in place of the nearest site.yaml"};

// --system comes before the site's `system:`, and VSE_SYSTEM after it.
inline void use_named_system(const Invocation& invocation, conf::Site& site) {
  const auto named = invocation.system_folder();
  if (named && (invocation.has("system") || site.system.empty()))
    site.system = absolute_path(*named);
}

std::vector<Command> check_commands();
std::vector<Command> replay_commands();

}  // namespace vse::daemon
