#include "programs/idcams/archive/selection.h"

#include "access/vsam/catalog/manage/names.h"

namespace vse::idcams {

Selection::Selection(const Context& context, const std::vector<Value>& names,
                     const Parameter& command)
    : exclusions_(command["EXCLUDE"].texts()), matched_(names.size()) {
  for (const Value& name : names) patterns_.push_back(vsam::expand_name(context.task, name.text));
}

bool Selection::excludes(const std::string& object) const {
  return std::ranges::any_of(exclusions_, [&](const std::string& pattern) {
    return vsam::matches(object, pattern, vsam::Matching::rest);
  });
}

std::optional<std::size_t> Selection::match(const std::string& object) {
  std::optional<std::size_t> best;
  for (std::size_t at = 0; at < patterns_.size(); ++at) {
    if (!vsam::matches(object, patterns_[at], vsam::Matching::rest)) continue;
    matched_[at] = true;
    if (!best || patterns_[at] == object) best = at;
  }
  return excludes(object) ? std::nullopt : best;
}

void Selection::report_unmatched(Report& report, std::string_view place) const {
  for (std::size_t at = 0; at < patterns_.size(); ++at) {
    if (!matched_[at]) report.say(message::object_missing, patterns_[at], place);
  }
}

access::FileRequest backup_file_in(const Parameter& command, access::FileUse use) {
  const bool is_on_disk = command.has("BPFILE");
  access::FileRequest request =
      sequential_request(command[is_on_disk ? "BPFILE" : "STDLABEL"].value().text, use,
                         rewind_in(command).value_or(access::Rewind::rewind));
  request.device = is_on_disk ? access::DeviceChoice::disk : access::DeviceChoice::tape;
  request.format.block_bytes = command["BLOCKSIZE"].number().value_or(0);
  if (request.filename.empty()) request.tape.labels = access::TapeLabels::none;
  return request;
}

}  // namespace vse::idcams
