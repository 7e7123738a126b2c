#include <filesystem>

#include "access/liocs/common/record_format.h"
#include "base/text.h"
#include "daemon/cli/client/answers.h"
#include "daemon/cli/images/image_commands.h"
#include "daemon/cli/images/image_files.h"
#include "daemon/cli/images/volume_survey.h"
#include "daemon/system/images/standalone_device.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/checked_tracks.h"
#include "devices/dasd/image/image_writer.h"
#include "devices/dasd/image/shadow_files.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"
#include "devices/dasd/image/volume.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

// An image that a running system writes to can be read, but may be slightly out of date.
Result<std::shared_ptr<devices::TrackStore>> open_to_inspect(Invocation& invocation,
                                                             const std::string& path) {
  const auto held = lock_enclosing_system(path);
  auto store = TRY(devices::open_volume(
      host_files(), path, held ? devices::VolumeMode::read_only : devices::VolumeMode::inspect));
  if (!held)
    invocation.terminal.note(printable(held.error().detail) + "; this may be out of date\n");
  return store;
}

Result<> check_no_layers(const std::string& path) {
  if (const auto shadows = TRY(devices::find_shadow_files(host_files(), path)); !shadows.empty()) {
    return fail(Fault::bad_request,
                "{} would be taken for a shadow file of {}; choose another name, or move it away",
                shadows.front(), path);
  }
  if (!host_files().exists(path + ".overlay")) return {};
  return fail(Fault::bad_request,
              "{0}.overlay holds changes to an earlier {0}; choose another name, or move it away",
              path);
}

Result<ExitStatus> create_image(Invocation& invocation) {
  const std::string& path = invocation.operands[0];
  if (upper(path).ends_with(".CCKD")) {
    return Error{Fault::bad_request,
                 "new volumes are sparse CKD images; `vse volume export` makes CCKD of one"};
  }
  const std::string volser =
      upper(invocation.operands.size() > 1 ? invocation.operands[1]
                                           : std::filesystem::path(path).stem().string());
  std::optional<std::uint64_t> cylinders;
  if (invocation.has("cylinders")) cylinders = invocation.number("cylinders");
  const channel::DiskGeometry geometry =
      TRY(channel::find_geometry(invocation.value("type").value_or("3390-3"), cylinders));
  const auto vtoc_tracks = invocation.number_or("vtoc-tracks", geometry.type->heads - 1);
  const channel::TrackRange vtoc{1, narrow<std::uint32_t>(vtoc_tracks)};
  TRY(check_no_layers(path));
  std::string checksums;
  const Result<> made = make_new_file(invocation, path, [&](const std::string& draft) -> Result<> {
    checksums = devices::checksum_path(draft);
    const auto store = TRY(devices::create_volume(host_files(), draft, geometry));
    StandaloneDevice disk(std::make_shared<devices::Dasd>(store));
    TRY(access::initialise_volume(disk.task(), StandaloneDevice::unit, volser, vtoc));
    return store->sync();
  });
  if (host_files().exists(checksums))
    TRY(made ? host_files().rename(checksums, devices::checksum_path(path))
             : host_files().remove(checksums));
  TRY(made);
  TRY(invocation.terminal.print(fmt::format("{}: volume {}, a {} of {} cylinders\n",
                                            printable(path), volser, channel::model_name(geometry),
                                            geometry.cylinders)));
  return ExitStatus::good;
}

std::string_view organisation_letters(access::Organisation organisation) {
  switch (organisation) {
    case access::Organisation::vsam: return "VSAM";
    case access::Organisation::partitioned: return "PO";
    case access::Organisation::direct: return "DA";
    case access::Organisation::sequential: return "SAM";
    case access::Organisation::isam: return "ISAM";
    default: return "";
  }
}

std::string_view format_letters(const access::FileLabel& file) {
  const auto form = access::form_from_recfm(file.record_format);
  return form ? access::letters_of(*form) : "";
}

json::value range_json(channel::TrackRange tracks) {
  return {{"first_track", tracks.first}, {"tracks", tracks.count}};
}

json::value volume_json(const VolumeSurvey& survey) {
  json::array files;
  for (const access::FileLabel& file : survey.files) {
    json::array extents;
    for (const access::FileExtent& extent : file.extents) {
      extents.push_back(range_json(extent.tracks));
    }
    files.push_back({{"file_id", file.file_id},
                     {"organisation", organisation_letters(file.organisation)},
                     {"record_format", format_letters(file)},
                     {"record_size", file.record_bytes},
                     {"block_size", file.block_bytes},
                     {"volume_sequence", file.volume_sequence},
                     {"created", label_date_text(file.created)},
                     {"expires", label_date_text(file.expires)},
                     {"extents", extents}});
  }
  json::array free_space;
  for (const channel::TrackRange gap : survey.free_space) free_space.push_back(range_json(gap));
  return {{"volser", survey.volser},
          {"type", channel::model_name(survey.geometry)},
          {"cylinders", survey.geometry.cylinders},
          {"tracks", survey.geometry.tracks()},
          {"vtoc", survey.vtoc ? range_json(*survey.vtoc) : nullptr},
          {"files", files},
          {"free_space", free_space},
          {"free_labels", survey.free_labels},
          {"faults", json::array(survey.faults.begin(), survey.faults.end())}};
}

std::string volume_text(const VolumeSurvey& survey) {
  std::string text = fmt::format("{}, a {} of {} cylinders\n",
                                 survey.volser.empty() ? "No label" : "Volume " + survey.volser,
                                 channel::model_name(survey.geometry), survey.geometry.cylinders);
  if (!survey.vtoc) return text + "No VTOC\n";
  constexpr std::string_view row = "{:<44} {:<4} {:<5} {:>5} {:>7} {:<8} {:<8} {}\n";
  const auto range_text = [](channel::TrackRange tracks) {
    return fmt::format("{},{} ", tracks.first, tracks.count);
  };
  text += fmt::format(row, "FILE-ID", "ORG", "RECFM", "LRECL", "BLKSIZE", "CREATED", "EXPIRES",
                      "EXTENTS (TRACK,COUNT)");
  for (const access::FileLabel& file : survey.files) {
    std::string extents;
    for (const access::FileExtent& extent : file.extents) extents += range_text(extent.tracks);
    text += fmt::format(row, file.file_id, organisation_letters(file.organisation),
                        format_letters(file), file.record_bytes, file.block_bytes,
                        label_date_text(file.created), label_date_text(file.expires),
                        trim_right(extents));
  }
  std::string gaps;
  for (const channel::TrackRange gap : survey.free_space) gaps += range_text(gap);
  return text + fmt::format("VTOC: {}with {} free labels\nFree: {}\n", range_text(*survey.vtoc),
                            survey.free_labels, gaps.empty() ? "none" : trim_right(gaps));
}

Result<ExitStatus> list_volume(Invocation& invocation) {
  const std::string& path = invocation.operands[0];
  const auto store = TRY(open_to_inspect(invocation, path));
  const VolumeSurvey survey = TRY(survey_volume(store, *TRY(chosen_code_page(invocation))));
  TRY(print_answer(invocation, volume_json(survey), volume_text(survey)));
  for (const std::string& fault : survey.faults) invocation.terminal.note(printable(fault) + '\n');
  return survey.faults.empty() ? ExitStatus::good : ExitStatus::found_fault;
}

struct VolumeVerdict {
  bool has_vtoc = false;
  std::vector<std::string> faults;
  std::size_t tracks_with_checksums = 0;
};

Result<VolumeVerdict> check_volume(Invocation& invocation, const std::string& path) {
  constexpr std::size_t listed_tracks_max = 100;
  const auto store = open_to_inspect(invocation, path);
  if (!store && store.error().fault != Fault::damaged) return store.error();
  if (!store) return VolumeVerdict{.faults = {store.error().detail}};
  const VolumeSurvey survey = TRY(survey_volume(*store, CodePage::cp037()));
  std::vector<std::string> faults = survey.faults;
  const std::uint32_t tracks = (*store)->geometry().tracks();
  Progress progress(invocation.terminal, "tracks");
  std::size_t damaged = 0;
  std::size_t covered = 0;
  for (std::uint32_t track = 0; track < tracks; ++track) {
    progress.report(track, tracks);
    const auto image = devices::read_checked_track(**store, track);
    if (!image && ++damaged <= listed_tracks_max) faults.push_back(image.error().detail);
    if ((*store)->checksum_of(track) != devices::TrackStore::Checksum::none) ++covered;
  }
  TRY((*store)->check_files());
  if (damaged > listed_tracks_max) {
    faults.push_back(fmt::format("{} more tracks are damaged", damaged - listed_tracks_max));
  }
  return VolumeVerdict{survey.vtoc.has_value(), faults, covered};
}

Result<ExitStatus> check_volumes(Invocation& invocation) {
  json::array verdicts;
  ExitStatus status = ExitStatus::good;
  for (const std::string& path : invocation.operands) {
    const auto [has_vtoc, faults, tracks_with_checksums] = TRY(check_volume(invocation, path));
    if (!faults.empty()) status = ExitStatus::found_fault;
    verdicts.push_back({{"image", path},
                        {"has_vtoc", has_vtoc},
                        {"tracks_with_checksums", tracks_with_checksums},
                        {"faults", json::array(faults.begin(), faults.end())}});
    if (invocation.has("json")) continue;
    std::string text = printable(path) + (!faults.empty() ? ":\n"
                                          : has_vtoc      ? ": no faults\n"
                                                          : ": no faults, and no VTOC\n");
    for (const std::string& fault : faults) text += "  " + printable(fault) + '\n';
    TRY(invocation.terminal.print(text));
  }
  if (invocation.has("json")) TRY(print_json(invocation.terminal, verdicts));
  return status;
}

Result<ExitStatus> export_volume(Invocation& invocation) {
  const std::string& path = invocation.operands[1];
  if (upper(path).ends_with("CKD64")) {
    return Error{Fault::unsupported, "CCKD64 is only read; end the name in .cckd or .ckd"};
  }
  TRY(check_no_layers(path));
  const auto system = TRY(lock_enclosing_system(invocation.operands[0]));
  const auto store = TRY(
      devices::open_volume(host_files(), invocation.operands[0], devices::VolumeMode::read_only));
  const channel::DiskGeometry geometry = store->geometry();
  Progress progress(invocation.terminal, "tracks");
  std::array<std::uint8_t, devices::empty_track_bytes> empty{};
  ExitStatus status = ExitStatus::good;
  const auto source = [&](std::uint32_t track) -> Result<Bytes> {
    progress.report(track, geometry.tracks());
    auto image = devices::read_checked_track(*store, track);
    if (image || image.error().fault != Fault::damaged) return image;
    if (!invocation.has("skip-damaged")) {
      return Error{Fault::damaged, image.error().detail + "; --skip-damaged exports the rest"};
    }
    invocation.terminal.note(printable(image.error().detail) + "; the track is left empty\n");
    status = ExitStatus::found_fault;
    devices::format_empty_track(empty, geometry.cchh(track));
    return Bytes(empty);
  };
  const auto write =
      upper(path).ends_with(".CCKD") ? devices::write_compressed_ckd : devices::write_plain_ckd;
  TRY(make_new_file(invocation, path, [&](const std::string& draft) -> Result<> {
    TRY(write(*TRY(host_files().open(draft, OpenMode::create)), geometry, source));
    return store->check_files();
  }));
  return status;
}

}  // namespace

std::vector<Command> volume_commands() {
  return {
      {"volume create",
       "IMAGE [VOLSER]",
       "Make a disk image with a label and an empty VTOC.\n"
       "Without VOLSER, the serial is the image's name.",
       {{"type", "MODEL", "3390-1, -2, -3 (default), -9, 3380, 3375, 3350, 3340, 3330, 2314"},
        number_option("cylinders", "N", "a size of your own", {1, channel::cylinders_max}),
        number_option("vtoc-tracks", "N", "from track 1 on, by default the rest of cylinder 0",
                      {0, 1000}),
        force_option},
       {"vse volume create WORK01.ckd", "vse volume create small.ckd TEST01 --cylinders 10"},
       create_image},
      {"volume list",
       "IMAGE",
       "List the files and the free space of a disk image.",
       {json_option, image_code_page_option},
       {"vse volume list WORK01.ckd", "vse volume list archive.cckd --json"},
       list_volume},
      {"volume check",
       "IMAGE...",
       "Check every track, checksum and label of disk images.",
       {json_option},
       {"vse volume check *.ckd"},
       check_volumes},
      {"volume export",
       "IMAGE OUT",
       "Write a fully formatted copy of a disk image, for Hercules.\n"
       "It is compressed if OUT ends in .cckd, and includes what an overlay holds.",
       {{"skip-damaged", "", "write an empty track for each damaged one"}, force_option},
       {"vse volume export WORK01.ckd work01.cckd", "vse volume export archive.cckd plain.ckd"},
       export_volume},
  };
}

}  // namespace vse::daemon
