#include "jcl/labels/label_area.h"

#include <utility>

#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/labels/label_syntax.h"

namespace vse::jcl {

Result<LabelArea> LabelArea::parse(std::string_view text) {
  LabelArea area;
  for (const std::string_view line : split(text, '\n')) {
    if (kind_of(line) == CardKind::blank || kind_of(line) == CardKind::comment) continue;
    const auto statement = parse_statement(trim(line), OperandStyle::list);
    const auto added = statement ? area.add(*statement) : statement.error();
    if (!added) return invalid("{}, in: {}", added.error().detail, line);
  }
  return area;
}

Result<> LabelArea::add(Statement statement) {
  // In a statement typed in lower case, the file-id is meant to be in upper case too.
  if (statement.is_in_lower_case) statement.operands = upper(statement.operands);
  const std::string text = fmt::format("// {} {}\n", statement.name, statement.operands);
  if (statement.name == "EXTENT") {
    const auto last = entries_.find(last_filename_);
    auto* disk =
        last == entries_.end() ? nullptr : std::get_if<access::DiskLabel>(&last->second.label);
    if (disk == nullptr) return invalid("EXTENT must follow its DLBL");
    TRY(add_extent(*disk, statement.operands));
    last->second.statements += text;
    return {};
  }
  if (statement.name != "DLBL" && statement.name != "TLBL") {
    return invalid("{} is not DLBL, EXTENT or TLBL", statement.name);
  }
  access::Label label;
  if (statement.name == "DLBL") {
    label = TRY(parse_dlbl(statement.operands));
  } else {
    label = TRY(parse_tlbl(statement.operands));
  }
  last_filename_ = std::visit([](const auto& either) { return either.filename; }, label);
  entries_.insert_or_assign(last_filename_, Entry{std::move(label), text});
  return {};
}

void LabelArea::merge(const LabelArea& newer) {
  for (const auto& [filename, entry] : newer.entries_) entries_.insert_or_assign(filename, entry);
}

std::optional<access::Label> LabelArea::find(std::string_view filename) const {
  const auto found = entries_.find(filename);
  if (found == entries_.end()) return std::nullopt;
  return found->second.label;
}

std::string LabelArea::text() const {
  std::string all;
  for (const auto& [filename, entry] : entries_) all += entry.statements;
  return all;
}

StandardLabels::StandardLabels(LabelArea configured, LabelArea stored, Store store)
    : configured_(std::move(configured)), store_(std::move(store)) {
  areas_[StandardArea{}] = std::move(stored);
}

Result<> StandardLabels::change(const StandardArea& area,
                                const std::function<void(LabelArea&)>& edit) {
  const std::lock_guard lock(mutex_);
  LabelArea changed = areas_[area];
  edit(changed);
  if (area.kind == StandardArea::Kind::system) TRY(store_(changed));
  areas_[area] = std::move(changed);
  return {};
}

std::optional<access::Label> StandardLabels::find(std::string_view filename,
                                                  const std::string& partition, char job_class,
                                                  const UnsavedLabels& unsaved) const {
  const std::lock_guard lock(mutex_);
  for (const StandardArea& area :
       {StandardArea{StandardArea::Kind::partition, partition},
        StandardArea{StandardArea::Kind::job_class, {job_class}}, StandardArea{}}) {
    if (auto label = area == unsaved.area ? unsaved.labels.find(filename) : std::nullopt)
      return label;
    const auto labels = areas_.find(area);
    if (labels == areas_.end()) continue;
    if (auto label = labels->second.find(filename)) return label;
  }
  return configured_.find(filename);
}

std::optional<access::Label> PartitionLabels::find(std::string_view filename) const {
  if (auto label = user_.find(filename)) return label;
  return standard_.find(filename, partition_, class_, unsaved_);
}

void PartitionLabels::direct_to(std::optional<StandardArea> area) {
  target_ = std::move(area);
  newest_standard_ = {};
}

Result<> PartitionLabels::add(const Statement& statement) {
  if (!target_) {
    if (std::exchange(user_set_is_closed_, false)) user_ = {};
    return user_.add(statement);
  }
  if (statement.name != "EXTENT") newest_standard_ = {};
  TRY(newest_standard_.add(statement));
  if (unsaved_.area != *target_) TRY(save());
  unsaved_.area = *target_;
  unsaved_.labels.merge(newest_standard_);
  return {};
}

Result<> PartitionLabels::save() {
  if (unsaved_.labels.empty()) return {};
  const LabelArea labels = std::exchange(unsaved_.labels, {});
  return standard_.change(unsaved_.area, [&](LabelArea& area) { area.merge(labels); });
}

void PartitionLabels::end_step() {
  user_set_is_closed_ = true;
  direct_to(std::nullopt);
}

void PartitionLabels::end_job() {
  user_ = {};
  end_step();
}

}  // namespace vse::jcl
