#pragma once

#include "access/vsam/catalog/store/entries.h"
#include "access/vtoc/vtoc.h"

namespace vse::vsam {

// The VTOC label of a data space or unique component.
access::FileLabel vsam_label(const access::Task& task, std::string file_id,
                             const std::string& volser,
                             const std::vector<channel::TrackRange>& extents);

// Makes the VTOCs describe the unique components of `now` in place of those of `before`. Either
// may be null.
Result<> update_unique_labels(access::Task& task, const Cluster* before, const Cluster* now);

}  // namespace vse::vsam
