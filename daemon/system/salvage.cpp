#include "daemon/system/salvage.h"

#include "daemon/system/spool/queue_file.h"
#include "daemon/system/system.h"
#include "devices/dasd/journal/journal_damage.h"

namespace vse::daemon {
namespace {

using Lines = std::vector<std::string>;

Result<> keep_copy(FileSystem& files, const std::string& path, Lines& lines) {
  std::string copy = path + ".damaged";
  for (unsigned number = 2; files.exists(copy); ++number)
    copy = fmt::format("{}.damaged-{}", path, number);
  TRY(replace_whole_file(files, copy, TRY(read_whole_file(files, path))));
  lines.push_back("The damaged file is kept as " + copy);
  return {};
}

Result<> salvage_journal(FileSystem& files, const std::string& path, bool repairs, Lines& lines) {
  if (!files.exists(path)) return {};
  const auto damage = TRY(devices::find_journal_damage(*TRY(files.open(path, OpenMode::read))));
  if (!damage) return {};
  lines.push_back(
      fmt::format("{} is damaged from offset {}. Salvage drops the damaged part with the {} groups "
                  "of writes before "
                  "it, and replays the {} after it",
                  path, damage->first_offset, damage->groups_before, damage->groups_after));
  lines.emplace_back(
      "If only the daemon was killed, the volumes have those writes already. If the host "
      "lost power, they may not: check each catalog with IKQVCHK, and each cluster with EXAMINE");
  if (!repairs) return {};
  TRY(keep_copy(files, path, lines));
  return devices::drop_damaged_groups(files, path, *damage);
}

Result<> salvage_queue(FileSystem& files, const std::string& path, bool repairs, Lines& lines) {
  if (!files.exists(path)) return {};
  const QueueFile::Salvage salvage = QueueFile::salvage(TRY(read_whole_file(files, path)));
  if (salvage.bad_bytes == 0) return {};
  lines.push_back(
      fmt::format("{} has {} damaged bytes. Salvage drops them, with the jobs or output that they "
                  "held. A waiting job "
                  "may have run already, so all waiting jobs are held",
                  path, salvage.bad_bytes));
  if (!repairs) return {};
  TRY(keep_copy(files, path, lines));
  return replace_whole_file(files, path, salvage.sound_file);
}

}  // namespace

Result<Lines> salvage_system(FileSystem& files, const std::string& folder, bool repairs) {
  if (!System::exists(files, folder))
    return fail(Fault::bad_request, "{} is not a system: it has no vse.yaml", folder);
  Lines lines;
  TRY(salvage_journal(files, folder + "/journal", repairs, lines));
  TRY(salvage_queue(files, folder + "/spool/queue", repairs, lines));
  if (lines.empty()) return lines;
  if (!repairs) {
    lines.emplace_back("Nothing was changed. Add --accept-loss to go on");
    return lines;
  }
  TRY(TRY(System::open(files, folder, {}))->close());
  lines.emplace_back("The system can be started again");
  return lines;
}

}  // namespace vse::daemon
