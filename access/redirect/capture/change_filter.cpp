#include "access/redirect/capture/change_filter.h"

#include <fnmatch.h>

#include "access/record_map/field_text.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

Result<maps::Field> field_named(const std::string& name, const maps::Layout* layout) {
  if (const auto parts = split(name, ','); parts.size() == 2) {
    const auto offset = parse_number(trim(parts[0]));
    const auto length = parse_number(trim(parts[1]));
    if (offset && length && *length > 0 && std::max(*offset, *length) < maps::mapped_bytes_max)
      return maps::Field{.offset = narrow<std::uint32_t>(*offset),
                         .length = narrow<std::uint32_t>(*length)};
  }
  if (layout == nullptr) {
    return fail(Fault::bad_request,
                "the capture filter names {}, and the cluster has no record map; give it one, or "
                "write OFFSET,LENGTH",
                printable(name));
  }
  const maps::Node& node = *TRY(layout->find(name));
  if (!node.has_fixed_place)
    return fail(Fault::bad_request, "the capture filter names {}, whose place in the record varies",
                node.label);
  maps::Field field = *node.field;
  field.offset = node.offset;
  if (field.is_group()) field.type = maps::FieldType::text;
  return field;
}

Bytes part_of(Bytes record, const maps::Field& field) {
  const Bytes rest = record.subspan(std::min<std::size_t>(field.offset, record.size()));
  return rest.first(std::min<std::size_t>(field.length, rest.size()));
}

}  // namespace

bool matches_wildcard(const std::string& pattern, std::string_view name) {
  return fnmatch(pattern.c_str(), std::string(name).c_str(), FNM_NOESCAPE) == 0;
}

Result<ChangeFilter> ChangeFilter::make(const FilterRule& rule, const maps::Layout* layout,
                                        const CodePage& code_page) {
  ChangeFilter filter(rule, code_page);
  for (const std::string& name : rule.changed)
    filter.watched_.push_back(TRY(field_named(name, layout)));
  for (const auto& [name, values] : rule.where) {
    auto field = TRY(field_named(name, layout));
    Test& test = filter.tests_.emplace_back(Test{std::move(field)});
    ByteVector bytes(test.field.length);
    // Each value is normalised to the text that a record's field gives, so that 5 matches 5.00.
    for (const std::string& value : values) {
      if (const auto made = maps::from_text(test.field, value, bytes, code_page); !made)
        return fail(Fault::bad_request, "the capture filter's value for {}: {}", printable(name),
                    made.error().detail);
      test.values.push_back(maps::to_text(test.field, bytes, code_page).text);
    }
  }
  return filter;
}

bool ChangeFilter::is_selected(Bytes record) const {
  return !record.empty() && std::ranges::all_of(tests_, [&](const Test& test) {
    const Bytes bytes = part_of(record, test.field);
    return bytes.size() == test.field.length &&
           std::ranges::count(test.values, maps::to_text(test.field, bytes, *code_page_).text) > 0;
  });
}

bool ChangeFilter::counts(const vsam::Change& change, const std::string& job) const {
  const auto is_ignored = [&](const std::string& pattern) {
    return matches_wildcard(pattern, job);
  };
  const auto is_changed = [&](const maps::Field& field) {
    return !same_bytes(part_of(change.before, field), part_of(change.after, field));
  };
  return (rule_.operations.empty() || std::ranges::count(rule_.operations, change.operation) > 0) &&
         std::ranges::none_of(rule_.ignore_jobs, is_ignored) &&
         (change.operation != vsam::Operation::update || watched_.empty() ||
          std::ranges::any_of(watched_, is_changed)) &&
         (is_selected(change.before) || is_selected(change.after));
}

}  // namespace vse::redirect
