#pragma once

#include <boost/json/value.hpp>

#include "daemon/cli/options/command.h"

namespace vse::daemon {

inline const Option json_option{"json", "", "write JSON"};

Result<> print_json(Terminal& terminal, const boost::json::value& value);
// Prints `answer` if the command has --json, and otherwise `text`.
Result<> print_answer(const Invocation& invocation, const boost::json::value& answer,
                      std::string_view text);

// A field of an answer; empty or zero if it is absent or null. No key means the answer itself.
std::string text_in(const boost::json::value& object, std::string_view key);
std::uint64_t number_in(const boost::json::value& object, std::string_view key);
bool is_true_in(const boost::json::value& object, std::string_view key);
boost::json::array array_in(const boost::json::value& object, std::string_view key);

}  // namespace vse::daemon
