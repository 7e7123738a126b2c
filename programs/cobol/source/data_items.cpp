#include "programs/cobol/source/data_items.h"

#include "access/record_map/copybook.h"

namespace vse::cobol {
namespace {

// A FILLER with a VALUE is known to hold text, so it gets a name.
constexpr std::string_view filled_filler = "FILLER-WITH-VALUE";

std::string description_in(const EditedText& text, Range entries) {
  std::string description;
  for (At first = entries.first; first < entries.end;) {
    const Range entry{first, text.period_after(first)};
    const bool has_value = text.find(entry, {"VALUE"}) < entry.end;
    const bool is_nameless = text.is_any(first + 1, {"PIC", "PICTURE", "VALUE"});
    At rest = first + 1;
    description += text[first].text + ' ';
    if (has_value && (is_nameless || text.is(rest, "FILLER"))) {
      description += std::string(filled_filler) + ' ';
      rest = text.skip(rest, {"FILLER"});
    }
    description += text.spelling({rest, entry.end}) + ".\n";
    first = entry.end + 1;
  }
  return description;
}

bool has_list_of_varying_length(const maps::Field& field) {
  return field.occurs && !field.occurs->counter.empty();
}

template <class Test>
bool has_part(const maps::Field& group, const Test& test) {
  return std::ranges::any_of(
      group.children, [&](const maps::Field& part) { return test(part) || has_part(part, test); });
}

bool slides(const maps::Field& group) {
  return std::ranges::any_of(group.children, [&](const maps::Field& part) {
    const bool is_last = &part == &group.children.back();
    return (!is_last && has_list_of_varying_length(part)) ||
           ((!is_last || part.occurs) && has_part(part, has_list_of_varying_length)) ||
           slides(part);
  });
}

bool gives_text_value(const EditedText& text, Range entries) {
  for (At first = entries.first; first < entries.end; first = text.period_after(first) + 1) {
    const Range entry{first, text.period_after(first)};
    const At clause = text.find(entry, {"VALUE"});
    if (clause < entry.end && !text.is(first, "88") &&
        text.is_text(text.skip(clause + 1, {"IS", "ALL"})))
      return true;
  }
  return false;
}

}  // namespace

const DataItem* DataItem::record() const { return parent != nullptr ? parent->record() : this; }

bool DataItem::has_sliding_fields() const { return slides(*field); }

bool DataItem::holds_its_counter() const {
  return has_part(*field, [&](const maps::Field& list) {
    if (!has_list_of_varying_length(list)) return false;
    const std::string& counter = list.occurs->counter;
    const std::string name = counter.substr(counter.rfind('.') + 1);
    return has_part(*field, [&](const maps::Field& part) { return part.name == name; });
  });
}

bool DataItems::is_used(const maps::Field& field) const {
  return field.name == filled_filler || used_names_.contains(field.name);
}

bool DataItem::is_carrier() const {
  if (children.size() == 1) return children.front()->is_carrier();
  return field->type == maps::FieldType::text;
}

void DataItems::join_aliases(std::vector<DataItem*>& area, DataItem* item, bool shares) {
  if (!shares) area.clear();
  for (DataItem* other : area) {
    other->aliases.push_back(item);
    item->aliases.push_back(other);
  }
  area.push_back(item);
}

DataItem* DataItems::add_item(const maps::Field& field, const DataItem* parent) {
  DataItem* item = &items_.emplace_back(DataItem{&field, parent});
  by_name_.emplace(field.name, item);
  std::vector<DataItem*> area;
  for (const maps::Field& part : field.children) {
    DataItem* child = add_item(part, item);
    item->children.push_back(child);
    join_aliases(area, child, part.redefines);
  }
  return item;
}

const DataItem* DataItems::add_record(Range entries, std::optional<std::size_t> file) {
  // The parser sees one record at a time, so it must not see what that redefines.
  const bool redefines = text_.is(entries.first + 2, "REDEFINES");
  std::string description = description_in(text_, entries);
  if (redefines) {
    const std::string clause = text_.spelling({entries.first + 2, entries.first + 4});
    if (const std::size_t at = description.find(clause); at != std::string::npos)
      description.erase(at, clause.size());
  }
  auto parsed = maps::parse_data_description(description, maps::SourceForm::free);
  if (!parsed || parsed->empty()) {
    const std::string& detail = parsed ? "" : parsed.error().detail;
    for (At at = entries.first; at < entries.end; at = text_.period_after(at) + 1)
      failures_[text_[at + 1].text] = detail.substr(std::min(detail.find(':') + 2, detail.size()));
    last_area_.clear();
    return nullptr;
  }
  DataItem* item = add_item(records_.emplace_back(std::move(parsed->front())), nullptr);
  item->file = file;
  item->has_text_value = gives_text_value(text_, entries);
  join_aliases(last_area_, item,
               redefines || (file && !last_area_.empty() && last_area_.back()->file == file));
  return item;
}

const DataItem* DataItems::find(At at) const {
  if (!text_[at].is_word()) return nullptr;
  const DataItem* found = nullptr;
  for (auto [each, end] = by_name_.equal_range(text_[at].text); each != end; ++each) {
    const DataItem* group = each->second;
    for (At next = at + 1; group != nullptr && text_.is_any(next, {"OF", "IN"}); next += 2) {
      // The last qualifier may be a file's name.
      if (!by_name_.contains(text_[next + 1].text)) break;
      do {
        group = group->parent;
      } while (group != nullptr && group->field->name != text_[next + 1].text);
    }
    if (group != nullptr) found = each->second;
  }
  return found;
}

std::optional<std::string> DataItems::failure_of(At at) const {
  const auto found = failures_.find(text_[at].text);
  if (found == failures_.end()) return std::nullopt;
  return found->second;
}

void DataItems::mark(const DataItem& item, std::size_t offset, bool is_sketch, ByteMarks& marks,
                     std::size_t& displaced_from) const {
  const maps::Field& field = *item.field;
  const bool holds_others = std::ranges::any_of(
      item.aliases, [](const DataItem* alias) { return alias->field->is_group(); });
  const bool is_silent = field.type == maps::FieldType::text && (is_sketch || holds_others) &&
                         !used_names_.contains(field.name);
  if (!field.is_group() && !is_silent) marks.add(field, offset);
  for (const DataItem* child : item.children) {
    const maps::Field& part = *child->field;
    const std::size_t first = offset + part.offset;
    const std::size_t end = std::min(first + part.full_length(), marks.size());
    for (std::size_t at = first; part.length > 0 && at < end; at += part.length)
      mark(*child, at, is_sketch, marks, displaced_from);
    if (has_list_of_varying_length(part) && end < marks.size())
      displaced_from = std::min(displaced_from, first);
  }
}

ByteMarks DataItems::marks_of(const DataItem& item, std::size_t length, bool is_sketch) const {
  ByteMarks marks(std::min<std::size_t>(length, item.field->length));
  std::size_t displaced_from = marks.size();
  if (!item.is_carrier()) mark(item, 0, is_sketch, marks, displaced_from);
  // What follows such a list may lie anywhere in it, which is harmless only if all of it is text.
  for (std::size_t at = displaced_from; at < marks.size(); ++at) {
    if (marks[at].coding != Coding::raw) continue;
    marks[displaced_from] = {Coding::disputed, marks[at].field};
    break;
  }
  return marks;
}

}  // namespace vse::cobol
