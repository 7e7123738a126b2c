#pragma once

#include "access/piocs/ccb.h"
#include "access/piocs/task.h"
#include "channel/program.h"

namespace vse::access {

enum class UnitCondition { not_assigned };

// The tracks that OPEN has granted. On a disk, every other track is file protected.
using OpenExtents = std::span<const channel::TrackRange>;

// EXCP (SVC 0) runs the CCB's channel program and posts the CCB. An Error cancels the job: the
// unit is not assigned, the task was cancelled, or there was an I/O error that the CCB does not
// accept. No record found, end of cylinder and track overrun are posted, and are no errors.
// The value is the sense bytes, all zero without a unit check.
Result<channel::SenseBytes> excp(Task& task, Ccb& ccb, const channel::Storage& storage,
                                 OpenExtents extents = {});

// WAIT (SVC 7). Devices here finish within EXCP, so a CCB that is not posted never will be.
Result<> wait(const Ccb& ccb);

struct Posted {
  Ccb ccb;
  channel::SenseBytes sense;
};
// Builds the CCB, with the program's `options` bits, then issues EXCP and WAIT.
Result<Posted> execute(Task& task, LogicalUnit unit, channel::Program& program,
                       OpenExtents extents = {}, std::uint16_t options = 0);

// The Error that I/O returns in a cancelled task.
Error task_cancelled();

// The device behind a unit; an Error if it is UA or IGN.
Result<channel::Subchannel*> device_of(const Task& task, LogicalUnit unit);

}  // namespace vse::access
