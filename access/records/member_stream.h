#pragma once

#include "access/records/file_environment.h"

// A library member as a file of cards. Programs open it with open_file().
namespace vse::access {

enum class MemberCondition {
  not_found,  // from OPEN for input
  exists,     // from CLOSE of output, unless the request `replaces`
};

// A member that is not made of cards, such as a phase, is read as one record. Output reaches the
// library in one change, at a normal CLOSE.
OpenedStream open_member_stream(const FileEnvironment& environment, const FileRequest& request);

// "member PAYROLL.JOB of PRD2.CONFIG"
std::string description_of(const MemberChoice& member);

}  // namespace vse::access
