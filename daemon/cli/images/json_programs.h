#pragma once

#include "channel/subchannel.h"

namespace vse::daemon {

// Runs the channel program that one line of JSON describes, and gives its result as another.
// docs/channel.md has both formats. A program is halted after `commands_max` commands.
struct JsonResult {
  std::string line;
  std::optional<Error> host_error;
};
Result<JsonResult> run_json_program(channel::Subchannel& subchannel, std::string_view line,
                                    channel::Tracer* tracer, std::uint64_t commands_max);

}  // namespace vse::daemon
