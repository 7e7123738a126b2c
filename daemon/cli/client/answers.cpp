#include "daemon/cli/client/answers.h"

#include <boost/json/serialize.hpp>

namespace vse::daemon {
namespace {

const boost::json::value* field_in(const boost::json::value& object, std::string_view key) {
  if (key.empty()) return &object;
  return object.is_object() ? object.get_object().if_contains(key) : nullptr;
}

}  // namespace

Result<> print_json(Terminal& terminal, const boost::json::value& value) {
  return terminal.print(serialize(value) + '\n');
}

Result<> print_answer(const Invocation& invocation, const boost::json::value& answer,
                      std::string_view text) {
  return invocation.has("json") ? print_json(invocation.terminal, answer)
                                : invocation.terminal.print(text);
}

std::string text_in(const boost::json::value& object, std::string_view key) {
  const auto* field = field_in(object, key);
  return field != nullptr && field->is_string() ? std::string(field->get_string()) : "";
}

std::uint64_t number_in(const boost::json::value& object, std::string_view key) {
  const auto* field = field_in(object, key);
  boost::json::error_code ignored;
  return field != nullptr ? field->to_number<std::uint64_t>(ignored) : 0;
}

bool is_true_in(const boost::json::value& object, std::string_view key) {
  const auto* field = field_in(object, key);
  return field != nullptr && field->is_bool() && field->get_bool();
}

boost::json::array array_in(const boost::json::value& object, std::string_view key) {
  const auto* field = field_in(object, key);
  return field != nullptr && field->is_array() ? field->get_array() : boost::json::array{};
}

}  // namespace vse::daemon
