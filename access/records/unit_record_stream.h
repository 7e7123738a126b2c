#pragma once

#include "access/records/medium.h"

// Card readers, punches and printers. Programs open them with open_file().
namespace vse::access {

// `medium` is reader, punch, printer or system_unit. What job control already has open is opened
// through the environment: SYSIPT's reader, and SYSLST or SYSPCH on a tape or disk.
OpenedStream open_unit_record_stream(const FileEnvironment& environment, const FileRequest& request,
                                     Medium medium);

}  // namespace vse::access
