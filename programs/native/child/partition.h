#pragma once

#include <cstdlib>
#include <string_view>

#include "programs/native/interface/protocol.h"

// The partition, as a program's process sees it.
namespace vse::host {

using native::Op;

// Maps the shared area, and asks what is to run.
void connect_to_partition();
const native::Start& start();

// The request is `head` and then `rest`. The answer is good until the next call.
Bytes call(Op op, Bytes head = {}, Bytes rest = {});
// Goes on at once. If the request fails, the step ends there, and no later one is carried out.
void post(Op op, Bytes head, Bytes rest = {});
int call_for_descriptor(Op op, Bytes request);

template <class Answer, class Request>
Answer call_with(Op op, const Request& request) {
  return native::decoded<Answer>(call(op, native::encoded(request))).value();
}

// Adds to what the partition will tell of an abnormal end. A signal handler may call.
void add_last_words(std::string_view text);
[[noreturn]] void abend(std::string_view why);
[[noreturn]] void end_step(int return_code);

}  // namespace vse::host
