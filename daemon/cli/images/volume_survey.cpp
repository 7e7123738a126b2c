#include "daemon/cli/images/volume_survey.h"

#include <algorithm>

#include "access/labels/disk_space.h"
#include "daemon/system/images/standalone_device.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"

namespace vse::daemon {
namespace {

bool is_blank_track(devices::TrackStore& store, std::uint32_t cchh) {
  if (!store.geometry().has_cchh(cchh)) return false;
  const auto image = devices::read_checked_track(store, store.geometry().track_at(cchh));
  return image && image->size() == devices::empty_track_bytes;
}

// A volume that was never given a label or a VTOC, as dasdinit leaves one, is not damaged.
Result<> read_labels(access::Task& task, devices::TrackStore& store, VolumeSurvey& survey) {
  if (is_blank_track(store, 0)) return {};
  const access::Volume volume = TRY(access::read_volume(task, StandaloneDevice::unit));
  survey.volser = volume.volser;
  if (is_blank_track(store, volume.vtoc_cchh)) return {};
  const access::Vtoc vtoc = TRY(access::Vtoc::open(task, volume));
  survey.vtoc = vtoc.tracks();
  survey.files = vtoc.files();
  survey.free_space = vtoc.free_space();
  survey.free_labels = vtoc.free_labels();
  survey.faults = vtoc.damage();
  return {};
}

void find_overlaps(VolumeSurvey& survey) {
  constexpr std::uint8_t shared_cylinder = 0x80;
  struct Use {
    channel::TrackRange tracks;
    std::string_view owner;
  };
  std::vector<Use> uses{{{0, 1}, "the volume label"}};
  // Old volumes start their VTOC on track 0.
  if (survey.vtoc->contains(0)) uses.clear();
  uses.push_back({*survey.vtoc, "the VTOC"});
  for (const access::FileLabel& file : survey.files) {
    for (const access::FileExtent& extent : file.extents) {
      if (extent.type != shared_cylinder) uses.push_back({extent.tracks, file.file_id});
    }
  }
  std::ranges::stable_sort(uses, {}, [](const Use& use) { return use.tracks.first; });
  const Use* furthest = nullptr;
  for (const Use& use : uses) {
    if (furthest != nullptr && use.tracks.overlaps(furthest->tracks)) {
      survey.faults.push_back(
          fmt::format("{} overlaps {} at track {}", use.owner, furthest->owner, use.tracks.first));
    }
    if (furthest == nullptr || use.tracks.end() > furthest->tracks.end()) furthest = &use;
  }
}

}  // namespace

Result<VolumeSurvey> survey_volume(const std::shared_ptr<devices::TrackStore>& store,
                                   const CodePage& code_page) {
  VolumeSurvey survey{store->geometry()};
  StandaloneDevice disk(std::make_shared<devices::Dasd>(store), code_page);
  if (const auto read = read_labels(disk.task(), *store, survey); !read) {
    if (read.error().fault != Fault::damaged) return read.error();
    survey.faults.push_back(StandaloneDevice::without_address(read.error().detail));
    return survey;
  }
  if (survey.vtoc) find_overlaps(survey);
  for (const access::FileLabel& file : survey.files) {
    if (access::was_never_closed(file)) survey.faults.push_back(file.file_id + " was never closed");
  }
  return survey;
}

}  // namespace vse::daemon
