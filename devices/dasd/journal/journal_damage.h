#pragma once

#include <optional>

#include "base/file.h"

namespace vse::devices {

struct JournalDamage {
  std::uint64_t first_offset = 0;  // of the first bad record
  std::uint64_t end_offset = 0;    // of the sound record after the last bad one
  std::size_t groups_before = 0;   // sound ones, before `end_offset`
  std::size_t groups_after = 0;
};

// Nothing if the log is sound, or only its last record is torn.
Result<std::optional<JournalDamage>> find_journal_damage(File& log);

// Leaves only the groups after the damage in the log at `path`. Those before it reached the images
// earlier than the damaged one did, and would undo parts of it.
Result<> drop_damaged_groups(FileSystem& files, const std::string& path,
                             const JournalDamage& damage);

}  // namespace vse::devices
