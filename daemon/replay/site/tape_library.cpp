#include "daemon/replay/site/tape_library.h"

#include "base/national_characters.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"

namespace vse::daemon {
namespace {

// A tape label holds only the last 17 characters of a longer file-id.
bool has_file(const TapeSurvey& survey, std::string_view file_id, unsigned volume_sequence) {
  file_id.remove_prefix(file_id.size() - std::min(file_id.size(), access::tape_file_id_characters));
  return std::ranges::any_of(survey.files, [&](const TapeFileSurvey& file) {
    return file.header && file.header->file_id == trim_right(file_id) &&
           std::max(file.header->volume_sequence, 1U) == volume_sequence;
  });
}

}  // namespace

Result<TapeSurvey> TapeLibrary::survey_of(const std::string& path) const {
  return survey_tape(*TRY(devices::Reel::open(host_files(), path, devices::TapeMode::read)),
                     code_page_);
}

// A file that is not a readable tape gets an empty survey, so that no job selects it.
const TapeSurvey& TapeLibrary::survey(Tape& tape) const {
  if (!tape.survey) {
    auto found = survey_of(tape.copy.empty() ? tape.original : tape.copy);
    tape.survey = found ? *std::move(found) : TapeSurvey{};
  }
  return *tape.survey;
}

TapeLibrary::Tape& TapeLibrary::add(const std::string& original, const std::string& volser) {
  const auto known = std::ranges::find(tapes_, original, &Tape::original);
  Tape& tape =
      known == tapes_.end() || original.empty() ? tapes_.emplace_back(Tape{original}) : *known;
  if (!volser.empty()) tape.volser = volser;
  return tape;
}

TapeLibrary::Tape* TapeLibrary::with_volser(const std::string& volser) {
  const auto named = std::ranges::find(tapes_, volser, &Tape::volser);
  if (named != tapes_.end()) return &*named;
  const auto found = std::find_if(tapes_.rbegin(), tapes_.rend(),
                                  [&](Tape& tape) { return survey(tape).volser == volser; });
  return found == tapes_.rend() ? nullptr : &*found;
}

TapeLibrary::Tape* TapeLibrary::with_file(const std::string& file_id, unsigned volume_sequence) {
  const auto found = std::find_if(tapes_.rbegin(), tapes_.rend(), [&](Tape& tape) {
    return has_file(survey(tape), as_name(file_id, code_page_), volume_sequence);
  });
  return found == tapes_.rend() ? nullptr : &*found;
}

TapeLibrary::Tape* TapeLibrary::with_image_name(const std::string& name) {
  const auto found = std::find_if(tapes_.rbegin(), tapes_.rend(), [&](const Tape& tape) {
    return upper(file_name_of(tape.copy.empty() ? tape.original : tape.copy)) == upper(name);
  });
  return found == tapes_.rend() ? nullptr : &*found;
}

Result<> TapeLibrary::make_copy(Tape& tape) {
  tape.was_mounted = true;
  if (!tape.copy.empty()) return {};
  const bool is_scratch = tape.original.empty();
  if (is_scratch && tape.volser.empty()) ++scratch_count_;
  std::string name = !is_scratch           ? file_name_of(tape.original)
                     : tape.volser.empty() ? fmt::format("scratch-{}.aws", scratch_count_)
                                           : safe_file_name(tape.volser) + ".aws";
  while (host_files().exists(folder_ + '/' + name)) name.insert(0, "_");
  tape.copy = folder_ + '/' + name;
  if (!is_scratch) return copy_host_file(tape.original, tape.copy);
  TRY(write_bytes(tape.copy, ""));
  if (tape.volser.empty()) return {};
  const auto reel = TRY(
      devices::Reel::open(host_files(Durability::scratch), tape.copy, devices::TapeMode::write));
  TRY(reel->write_block(access::TapeLabelCodec(code_page_).encode_volume(tape.volser)));
  TRY(reel->write_tape_mark());
  return reel->flush();
}

TapeLibrary::Tape* TapeLibrary::tape_on(channel::Cuu drive) {
  const auto mounted = drives_.mounted(drive);
  if (!mounted) return nullptr;
  const auto known = std::ranges::find(tapes_, mounted->name, &Tape::copy);
  if (known != tapes_.end()) return &*known;
  // An unknown tape in the scratch system's tapes folder was created by VTAPE.
  if (!mounted->name.starts_with(folder_ + '/')) return nullptr;
  return &tapes_.emplace_back(Tape{.copy = mounted->name, .was_mounted = true});
}

Result<> TapeLibrary::mount(channel::Cuu drive, const std::vector<std::string>& originals) {
  TRY(drives_.unload(drive));
  copies_.erase(drive);
  for (const std::string& original : originals) {
    Tape& tape = add(original);
    TRY(make_copy(tape));
    TRY(drives_.unload_file(tape.copy));
    TRY(drives_.mount_file(drive, tape.copy, jcl::TapeAccess::write,
                           TapeDrives::MountDuration::stacked));
  }
  return {};
}

Result<> TapeLibrary::mount_copy(channel::Cuu drive, Tape& tape, bool takes_output) {
  TRY(make_copy(tape));
  TRY(drives_.unload_file(tape.copy));
  TapeCopy& copy = copies_[drive];
  copy.tape = &tape;
  copy.is_mounted = true;
  copy.takes_output = takes_output;
  return drives_.mount_file(drive, tape.copy, jcl::TapeAccess::write,
                            TapeDrives::MountDuration::temporary);
}

TapeLibrary::Tape* TapeLibrary::next_unused() {
  const auto found = std::ranges::find_if(tapes_, [](const Tape& tape) {
    return !tape.was_mounted && tape.volser.empty() && !tape.original.empty();
  });
  return found == tapes_.end() ? nullptr : &*found;
}

// Null leaves the drive as it is.
TapeLibrary::Tape* TapeLibrary::choose(const access::WantedTape& wanted) {
  TapeCopy& copy = copies_[wanted.drive];
  const bool is_empty = !drives_.mounted(wanted.drive);
  if (wanted.later_volume != 0) {
    if (!is_empty) return nullptr;
    return wanted.writes ? &add("") : with_file(wanted.file_id, wanted.later_volume);
  }
  Tape* there = tape_on(wanted.drive);
  const bool is_auto_mounted = !is_empty && copy.is_mounted && copy.tape == there;
  if (!is_empty && !is_auto_mounted) return nullptr;
  if (!wanted.volser.empty()) {
    Tape* named = with_volser(wanted.volser);
    return named == nullptr && wanted.writes ? &add("", wanted.volser) : named;
  }
  if (is_auto_mounted && copy.takes_output) return nullptr;
  const bool is_positioned =
      is_auto_mounted && !wanted.rewinds && !drives_.is_at_load_point(wanted.drive);
  if (wanted.writes && !wanted.adds_to_tape) return is_positioned ? nullptr : &add("");
  if (!wanted.file_id.empty()) {
    if (is_auto_mounted && has_file(survey(*there), wanted.file_id, 1)) return nullptr;
    if (Tape* holder = with_file(wanted.file_id); holder != nullptr || !wanted.writes)
      return holder;
  }
  if (is_auto_mounted) return nullptr;
  // The job names no tape: reuse this drive's output tape, or else take the case's next unused one.
  if (copy.tape != nullptr && (copy.takes_output || wanted.writes)) return copy.tape;
  if (Tape* unused = next_unused()) return unused;
  if (copy.tape != nullptr) return copy.tape;
  return wanted.writes || wanted.only_moves ? &add("") : nullptr;
}

Result<> TapeLibrary::provide(const access::WantedTape& wanted) {
  if (!wanted.image_name.empty()) {
    Tape* named = with_image_name(wanted.image_name);
    copies_.erase(wanted.drive);
    return named != nullptr ? make_copy(*named) : Result<>{};
  }
  Tape* there = tape_on(wanted.drive);
  Tape* chosen = choose(wanted);
  if (chosen == nullptr || chosen == there) return {};
  // A tape that was mounted by guess and never opened stays available for another drive.
  if (there != nullptr && !there->was_opened && !copies_[wanted.drive].takes_output)
    there->was_mounted = false;
  return mount_copy(wanted.drive, *chosen, wanted.writes || !wanted.volser.empty());
}

void TapeLibrary::note_opened(const access::OpenedFile& file) {
  Tape* tape = tape_on(file.drive);
  if (tape == nullptr) return;
  tape->was_opened = true;
  if (file.writes) tape->survey.reset();
}

Result<> TapeLibrary::end_job() {
  for (auto& [drive, copy] : copies_) {
    if (std::exchange(copy.is_mounted, false) && tape_on(drive) == copy.tape)
      TRY(drives_.unload(drive));
  }
  for (Tape& tape : tapes_) {
    if (!tape.copy.empty()) tape.survey.reset();
  }
  return {};
}

}  // namespace vse::daemon
