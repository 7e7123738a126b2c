#include "devices/dasd/journal/journal_damage.h"

#include <utility>

#include "devices/dasd/journal/journal_record.h"

namespace vse::devices {

Result<std::optional<JournalDamage>> find_journal_damage(File& log) {
  std::optional<JournalDamage> damage;
  std::size_t groups = 0;
  for (std::uint64_t offset = 0;;) {
    const auto record = JournalRecord::read(log, offset);
    if (record && *record) {
      offset += (*record)->size();
      if (!(*record)->empty()) ++groups;
      continue;
    }
    // An unknown version is damage if records of our own follow it.
    if (!record && record.error().fault != Fault::unsupported) return record.error();
    const std::optional<std::uint64_t> sound = TRY(JournalRecord::find(log, offset + 1));
    if (!sound && !record) return record.error();
    if (!sound) break;
    if (!damage) damage = JournalDamage{.first_offset = offset};
    damage->groups_before += std::exchange(groups, 0);
    offset = damage->end_offset = *sound;
  }
  if (damage) damage->groups_after = groups;
  return damage;
}

Result<> drop_damaged_groups(FileSystem& files, const std::string& path,
                             const JournalDamage& damage) {
  const auto log = TRY(files.open(path, OpenMode::read));
  ByteVector kept;
  for (std::uint64_t offset = damage.end_offset;;) {
    auto record = TRY(JournalRecord::read(*log, offset));
    if (!record) return replace_whole_file(files, path, kept);
    offset += record->size();
    append(kept, record->seal(kept.size()));
  }
}

}  // namespace vse::devices
