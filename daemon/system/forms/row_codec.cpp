#include "daemon/system/forms/row_codec.h"

#include "access/record_map/field_text.h"
#include "access/record_map/tail.h"
#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

// For a field that the record's end cuts short.
maps::Field truncated_field(const maps::Instance& instance) {
  const bool is_text = instance.field().type == maps::FieldType::text;
  return {.type = is_text ? maps::FieldType::text : maps::FieldType::bytes,
          .length = instance.length};
}

}  // namespace

std::string loose_name(std::string_view name) {
  std::string loose = upper(trim(name));
  std::ranges::replace(loose, '_', '-');
  std::ranges::replace(loose, ' ', '-');
  return loose;
}

bool RecordParts::shows(const maps::Instance& instance) const {
  return !instance.node->is_filler() || !is_blank(instance.in(record));
}

Row::Cell* Row::find(std::uint32_t slot) {
  const std::uint32_t number = slot < cell_numbers_.size() ? cell_numbers_[slot] : 0;
  return number == 0 ? nullptr : &cells_[number - 1];
}

bool Row::set(const maps::Node& node, std::uint32_t slot, std::string text) {
  if (find(slot) != nullptr) return false;
  if (slot >= cell_numbers_.size()) cell_numbers_.resize(slot + 1);
  cells_.push_back({{&node, slot}, std::move(text)});
  cell_numbers_[slot] = narrow<std::uint32_t>(cells_.size());
  return true;
}

void Row::clear() {
  for (const Cell& cell : cells_) cell_numbers_[cell.place.slot] = 0;
  cells_.clear();
  rest.clear();
  length.clear();
}

RowCodec::RowCodec(std::shared_ptr<const maps::Layout> layout, const maps::View* view,
                   RecordLengths lengths, std::uint32_t least_bytes)
    : layout_(std::move(layout)), view_(view), lengths_(lengths), least_bytes_(least_bytes) {
  for (const maps::Node& node : layout_->nodes()) {
    by_label_.emplace(node.label, &node);
    by_loose_label_.emplace(loose_name(node.label), &node);
  }
}

std::vector<RowCodec::Column> RowCodec::columns() const {
  std::vector<Column> columns;
  if (view_ == nullptr) {
    for (const maps::Instance& place : layout_->all_instances())
      columns.push_back({place.name(), place});
    return columns;
  }
  for (const maps::View::Column& column : view_->columns) {
    const maps::Node* node = *layout_->find(column.field);
    for (std::uint32_t index = 0; index < node->slot_count; ++index) {
      const maps::Instance place{node, node->first_slot + index};
      columns.push_back({column.name + place.name().substr(node->label.size()), place});
    }
  }
  return columns;
}

Result<const maps::Node*> RowCodec::node_named(std::string_view name) const {
  if (const auto exact = by_label_.find(name); exact != by_label_.end()) return exact->second;
  const auto loose = by_loose_label_.find(loose_name(name));
  if (loose != by_loose_label_.end()) return loose->second;
  auto found = layout_->find(loose_name(name));
  if (found) return found;
  std::vector<std::string_view> labels;
  for (const maps::Node& node : layout_->nodes()) labels.push_back(node.label);
  return jcl::invalid("{}{}", found.error().detail, jcl::did_you_mean(loose_name(name), labels));
}

Result<> RowCodec::take_apart(Bytes record, RecordParts& parts) const {
  const std::uint32_t end = TRY(layout_->walk(
      record, parts.instances, view_ != nullptr ? maps::Undecided::all : maps::Undecided::first));
  parts.record = record;
  parts.rest = view_ == nullptr ? maps::tail_of(record, end) : Bytes{};
  const std::size_t implied = lengths_.are_fixed() ? lengths_.longest : end + parts.rest.size();
  parts.needs_length =
      view_ == nullptr && (record.size() != implied || layout_->has_uncounted_list());
  return {};
}

std::string RowCodec::text_of(const maps::Instance& instance, Bytes record) const {
  const CodePage& code_page = layout_->code_page();
  if (instance.length < instance.field().length)
    return to_exact_text(truncated_field(instance), instance.in(record), code_page).text;
  return to_exact_text(instance.field(), instance.in(record), code_page).text;
}

Result<> RowCodec::fill(Row& row, const maps::Instance& instance, Buffer bytes) const {
  Row::Cell* cell = row.find(instance.slot);
  if (instance.node->is_filler() && (cell == nullptr || cell->text.empty())) return {};
  if (cell == nullptr) return jcl::invalid("{} is missing", instance.name());
  cell->is_used = true;
  const bool is_cut = instance.length < instance.field().length;
  const auto written =
      is_cut ? from_text(truncated_field(instance), cell->text, bytes, layout_->code_page())
             : from_text(instance.field(), cell->text, bytes, layout_->code_page());
  if (written) return {};
  return jcl::invalid("{}: {}{}", instance.name(),
                      is_cut ? "the record ends inside this field; " : "", written.error().detail);
}

// Nothing if the fields determine the length.
Result<std::optional<std::uint32_t>> RowCodec::length_of(const Row& row,
                                                         std::size_t rest_bytes) const {
  if (!trim(row.length).empty())
    return TRY(jcl::number_in(trim(row.length), least_bytes_, lengths_.longest, length_name));
  if (lengths_.are_fixed()) return lengths_.longest;
  if (!layout_->has_uncounted_list()) return std::nullopt;
  // A list without a counter ends with the last entry that has a value.
  std::size_t length = 0;
  for (const Row::Cell& cell : row.cells_) {
    const auto& lists = cell.place.node->lists;
    if (cell.text.empty() || lists.empty() || lists[0]->counter != nullptr ||
        lists[0]->field->occurs->counter.empty()) {
      continue;
    }
    length =
        std::max<std::size_t>(length, lists[0]->offset + lists[0]->bytes_after +
                                          cell.place.subscripts()[0] * lists[0]->field->length);
  }
  if (length > 0) return narrow<std::uint32_t>(length + rest_bytes);
  return jcl::invalid("{} is missing, and a list has no counter in the record", length_name);
}

Result<> RowCodec::make_record(Row& row, ByteVector& record) const {
  const auto rest = row.rest.empty() ? ByteVector{} : maps::parse_hex_literal(trim(row.rest));
  if (!rest) return jcl::invalid("{} must be X'...', with hexadecimal digits", rest_name);
  const auto length = TRY(length_of(row, rest->size()));
  const std::uint32_t end = TRY(layout_->build(
      record, [&](const maps::Instance& one, Buffer bytes) { return fill(row, one, bytes); },
      length));
  for (const Row::Cell& cell : row.cells_) {
    if (cell.is_used || cell.text.empty()) continue;
    return jcl::invalid(
        "{} has a value, but lies beyond the record's counter or length, or in another record type",
        cell.place.name());
  }
  if (!rest->empty()) {
    if (length && end + rest->size() > *length)
      return jcl::invalid("{} does not fit in a record of {} bytes", rest_name, *length);
    record.resize(std::max(record.size(), end + rest->size()));
    copy_bytes(*rest, Buffer(record).subspan(end));
  }
  if (record.size() >= least_bytes_ && record.size() <= lengths_.longest) return {};
  return jcl::invalid("the fields make {} bytes, and a record here has {} to {}", record.size(),
                      least_bytes_, lengths_.longest);
}

}  // namespace vse::daemon
