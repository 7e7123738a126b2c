#include "programs/ditto/function.h"

#include "access/piocs/excp.h"
#include "access/vtoc/volume.h"

namespace vse::ditto {

Result<std::string_view> Function::required(std::string_view keyword) const {
  if (const auto value = find(keyword)) return *value;
  return jcl::invalid("{}= is missing", keyword);
}

Result<std::uint32_t> Function::number(std::string_view keyword, std::uint32_t otherwise,
                                       std::uint32_t highest) const {
  const auto value = find(keyword);
  if (!value || (*value == "ALL" && otherwise == no_limit)) return otherwise;
  return jcl::number_in(*value, keyword == "SKIP" ? 0 : 1, highest, keyword);
}

Result<bool> Function::is_set(std::string_view keyword, std::string_view yes,
                              std::string_view no) const {
  const std::string_view value = find(keyword).value_or(no);
  if (value == yes || value == no) return value == yes;
  return jcl::invalid("{}= takes {} or {}, not '{}'", keyword, yes, no, value);
}

Result<access::LogicalUnit> Function::unit(std::string_view keyword,
                                           channel::DeviceClass wanted) const {
  const std::string_view value = TRY(required(keyword));
  const bool is_disk = wanted == channel::DeviceClass::disk;
  auto found = access::LogicalUnit::parse(value);
  if (const auto cuu = channel::parse_cuu(value); !found && cuu) {
    if (const auto index = step.task.devices.index_of(*cuu))
      found = access::LogicalUnit::physical(*index);
    // A job may use a tape drive only after ASSGN, which keeps other partitions off it.
    if (!is_disk) found.reset();
    for (unsigned number = 0; !found && number < access::LogicalUnit::programmer_units; ++number) {
      const auto device = access::device_of(step.task, access::LogicalUnit::programmer(number));
      if (device && (*device)->cuu() == *cuu) found = access::LogicalUnit::programmer(number);
    }
    if (!found && !is_disk)
      return jcl::invalid("no unit is assigned to {0}; add // ASSGN SYSnnn,{0}", value);
  }
  if (!found && is_disk) return TRY(access::find_volume(step.task, value)).unit;
  if (!found) return jcl::invalid("{}= takes a logical unit, not '{}'", keyword, value);
  if (TRY(access::device_of(step.task, *found))->info().device_class == wanted) return *found;
  return jcl::invalid("{} is not a {}", value, is_disk ? "disk" : "tape drive");
}

Result<std::uint32_t> Function::file_count(std::uint32_t otherwise) const {
  if (jcl::is_one_of(find("NFILES").value_or(""), {"EOV", "ALL"})) return no_limit;
  return number("NFILES", otherwise);
}

}  // namespace vse::ditto
