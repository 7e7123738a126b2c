#include "daemon/system/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include "base/file.h"

namespace vse::daemon {

Result<std::optional<Descriptor>> try_to_lock_folder(const std::string& folder, FolderUse use) {
  Descriptor handle(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (handle.get() < 0) return system_failure("cannot open " + folder);
  if (::flock(handle.get(), (use == FolderUse::own ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0)
    return handle;
  if (errno == EWOULDBLOCK) return std::nullopt;
  return system_failure("cannot lock " + folder);
}

Result<bool> needs_recovery(const std::string& folder) {
  const auto journal = host_files().open(folder + "/journal", OpenMode::read);
  return journal && TRY((*journal)->size()) != 0;
}

}  // namespace vse::daemon
