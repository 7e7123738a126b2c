#pragma once

#include "daemon/replay/compare/outcome.h"

namespace vse::daemon {

// By catalog and name.
using ClusterNames = std::set<std::pair<std::string, std::string>>;
ClusterNames clusters_of(System& system);

// The files and tapes that the jobs wrote and did not delete, and their punched cards.
// `old_clusters` were there before the jobs.
Result<std::vector<WrittenFile>> written_files(SiteSystem& site_system,
                                               const std::vector<JobRun>& jobs,
                                               const ClusterNames& old_clusters);

// The records of one of a tape's files. `format` counts where no label has one.
Result<> read_tape_file(const std::string& path, const TapeFileSurvey& file,
                        access::RecordFormat format, const CodePage& code_page, Records& records);

}  // namespace vse::daemon
