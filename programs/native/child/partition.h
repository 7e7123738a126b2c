#pragma once

#include <cstdlib>
#include <string_view>

#include "programs/native/interface/protocol.h"

// The calls that a program's process makes to its partition.
namespace vse::host {

using native::Op;

// Maps the shared area, and asks what is to run.
void connect_to_partition();
const native::Start& start();

// The request is `head` and then `rest`. The answer is good until the next call.
Bytes call(Op op, Bytes head = {}, Bytes rest = {});
// Sends a request without waiting. If it fails, the step ends and later requests are dropped.
void post(Op op, Bytes head, Bytes rest = {});
int call_for_descriptor(Op op, Bytes request);

template <class Answer, class Request>
Answer call_with(Op op, const Request& request) {
  return native::decoded<Answer>(call(op, native::encoded(request))).value();
}

// Appends to the abend message that the partition will print. Safe in a signal handler.
void add_abend_message(std::string_view text);
[[noreturn]] void abend(std::string_view why);
[[noreturn]] void end_step(int return_code);

}  // namespace vse::host
