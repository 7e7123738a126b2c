#pragma once

#include <functional>
#include <map>

#include "base/code_page.h"
#include "channel/device_table.h"
#include "conf/configuration.h"
#include "devices/tape/tape_drive.h"
#include "jcl/partition/installation.h"

namespace vse::daemon {

// A system's tape drives. What the operator mounts is mounted again at the next start.
class TapeDrives final : public jcl::TapeMounts {
 public:
  TapeDrives(FileSystem& files, std::string folder, const std::vector<conf::Address>& addresses,
             channel::DeviceTable& devices);

  enum class MountDuration {
    remembered,
    temporary,  // until restore()
    stacked,    // temporary, and loaded when the tapes before it have been unloaded
  };
  Result<> mount_file(channel::Cuu drive, const std::string& path, jcl::TapeAccess access,
                      MountDuration duration);
  // Ends temporary mounts, and brings back the tape that they displaced.
  Result<> restore(channel::Cuu drive);
  // Mounts the tapes of the last run again. Returns a message for each one that failed.
  Result<std::vector<std::string>> remount();
  Result<> close();
  // Unloads whichever drives have that file.
  Result<> unload_file(const std::string& path);
  bool is_at_load_point(channel::Cuu drive) const;

  struct Mount {
    channel::Cuu drive{};
    std::string path;
    bool is_emptied = false;
    bool is_stacked = false;
    bool is_by_name = false;  // by VTAPE
  };
  // Called just before each host file is mounted. Set it before the first mount.
  std::function<void(const Mount&)> on_mount;

  Result<> mount_virtual(channel::Cuu drive, const std::string& name,
                         jcl::TapeAccess access) override;
  Result<> mount_image(channel::Cuu drive, std::unique_ptr<File> image,
                       jcl::TapeAccess access) override;
  Result<> unload(channel::Cuu drive) override;
  std::optional<Mounted> mounted(channel::Cuu drive) override;
  std::string volser(channel::Cuu drive) override;

 private:
  struct Drive {
    std::shared_ptr<devices::TapeDrive> device;
    std::optional<Mounted> remembered;
    std::string image_volser;  // of a tape that is not a host file
  };
  Result<Drive*> drive_at(channel::Cuu cuu);
  Result<> load(channel::Cuu cuu, const std::string& path, jcl::TapeAccess access, bool stacked,
                bool is_by_name = false);
  Result<> save();

  FileSystem& files_;
  std::string folder_;
  std::mutex mutex_;
  std::map<channel::Cuu, Drive> drives_;
};

}  // namespace vse::daemon
