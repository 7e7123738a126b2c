#pragma once

#include "base/descriptor.h"

namespace vse::daemon {

constexpr const char* api_socket_name = "vsed.sock";

enum class FolderUse {
  own,
  read,  // beside other readers, while nobody owns it
};

// Makes this process the one owner of a system folder, until the value is destroyed or the process
// ends. Nothing if another process owns it.
Result<std::optional<Descriptor>> try_to_lock_folder(const std::string& folder,
                                                     FolderUse use = FolderUse::own);

// Whether a system that is closed has changes in its journal that its volumes still lack.
Result<bool> needs_recovery(const std::string& folder);

}  // namespace vse::daemon
