#include "programs/idcams/language/parameter.h"

namespace vse::idcams {

const Parameter* Parameter::find(std::string_view wanted) const {
  const auto found = std::ranges::find(inner, wanted, &Parameter::keyword);
  return found == inner.end() ? nullptr : &*found;
}

const Parameter& Parameter::absent() {
  static const Parameter none;
  return none;
}

const Parameter& Parameter::operator[](std::string_view wanted) const {
  const Parameter* found = find(wanted);
  return found != nullptr ? *found : absent();
}

const Value& Parameter::value() const {
  static const Value none;
  return values.empty() ? none : values.front();
}

std::vector<std::string> Parameter::texts() const {
  std::vector<std::string> all;
  all.reserve(values.size());
  for (const Value& each : values) all.push_back(each.text);
  return all;
}

// Only an RBA can be larger, and is read from its Value.
std::optional<std::uint32_t> Parameter::number(std::size_t position) const {
  if (position >= values.size()) return std::nullopt;
  return narrow<std::uint32_t>(values[position].number);
}

std::optional<bool> Parameter::choice(std::string_view yes, std::string_view no) const {
  return has(yes) || has(no) ? std::optional(has(yes)) : std::nullopt;
}

}  // namespace vse::idcams
