#pragma once

#include "base/descriptor.h"
#include "base/result.h"

#include <optional>
#include <string>

namespace vse::daemon {

constexpr const char* api_socket_name = "vsed.sock";

enum class FolderUse {
  own,
  read,  // shared with other readers, while no process owns the folder
};

// Makes this process the one owner of a system folder, until the value is destroyed or the process
// ends. Nothing if another process owns it.
Result<std::optional<Descriptor>> try_to_lock_folder(const std::string& folder,
                                                     FolderUse use = FolderUse::own);

// True if a stopped system has journalled writes that have not reached its volumes.
Result<bool> needs_recovery(const std::string& folder);

}  // namespace vse::daemon
