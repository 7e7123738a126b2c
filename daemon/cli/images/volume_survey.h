#pragma once

#include "access/vtoc/vtoc.h"
#include "devices/dasd/image/track_store.h"

namespace vse::daemon {

// What a volume's labels say.
struct VolumeSurvey {
  channel::DiskGeometry geometry;
  std::string volser;                       // empty without a VOL1
  std::optional<channel::TrackRange> vtoc;  // nothing if there is none that can be read
  std::vector<access::FileLabel> files;
  std::vector<channel::TrackRange> free_space;
  std::size_t free_labels = 0;
  // One message for each damaged or inconsistent label.
  std::vector<std::string> faults;
};

Result<VolumeSurvey> survey_volume(const std::shared_ptr<devices::TrackStore>& store,
                                   const CodePage& code_page);

}  // namespace vse::daemon
