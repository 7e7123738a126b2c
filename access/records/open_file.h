#pragma once

#include "access/records/medium.h"

namespace vse::access {

// Opens the file on the medium that medium_of() gives.
//
// The condition of an Error, here and from the stream, is one of OpenCondition, UnitCondition,
// FormatCondition, RecordCondition, MemberCondition, vsam::OpenCode, vsam::CatalogCode and
// vsam::Feedback, or none.
OpenedStream open_file(const FileEnvironment& environment, const FileRequest& request);

}  // namespace vse::access
