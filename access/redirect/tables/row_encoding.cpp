#include "access/record_map/field_text.h"
#include "access/record_map/tail.h"
#include "access/redirect/tables/row_codec.h"
#include "access/vsam/stores/record_store.h"
#include "base/text.h"

namespace vse::redirect {

Value RowCodec::place_value(Bytes key) const {
  if (schema_.is_keyed()) return Value::of_bytes(key);
  return Value::of_text(std::to_string(std::min<std::uint64_t>(vsam::number_in(key), INT64_MAX)));
}

// False if the value does not give these bytes back. PostgreSQL's text cannot hold X'00'.
bool RowCodec::to_value(const maps::Field& field, Bytes bytes, Value& value) const {
  if (field.type == maps::FieldType::bytes) {
    value = Value::of_bytes(bytes);
    return true;
  }
  maps::FieldText text = maps::to_text(field, bytes, schema_.layout->code_page());
  if (text.fidelity == maps::Fidelity::invalid) {
    value = {};
    return false;
  }
  const bool has_nul = text.text.find('\0') != std::string::npos;
  if (has_nul) {
    std::ranges::replace(text.text, '\0', ' ');
    text.text.resize(text.text.find_last_not_of(' ') + 1);
  }
  value = Value::of_text(std::move(text.text));
  return !has_nul && text.fidelity == maps::Fidelity::exact;
}

void RowCodec::add_extra(std::uint32_t tag, Bytes bytes) {
  std::array<std::uint8_t, 8> head{};
  put_be32(head, 0, tag);
  put_be32(head, 4, bytes.size());
  if (extra_.empty()) extra_ = "\x01";
  extra_ += chars_of(head);
  extra_ += chars_of(bytes);
}

std::vector<maps::Instance> RowCodec::fixed_fields(std::size_t record_bytes) const {
  std::vector<maps::Instance> instances;
  for (const maps::Node& node : schema_.layout->nodes()) {
    const auto& home = schema_.homes[node.index];
    if (home && schema_.tables[home->table].area == nullptr && node.has_fixed_place &&
        node.offset + node.field->length <= record_bytes)
      instances.push_back({&node, node.first_slot, node.offset, node.field->length});
  }
  return instances;
}

// RECORDSIZE(n n) says that records are padded to n.
std::size_t RowCodec::usual_length(std::uint32_t fields_end) const {
  const vsam::Cluster& cluster = schema_.cluster;
  const bool is_fixed = cluster.average_record_bytes == cluster.record_bytes_max;
  return std::max(fields_end, is_fixed ? cluster.record_bytes_max : 0);
}

Value& RowCodec::cell_for(const maps::Instance& instance, RowsByTable& rows) {
  const auto [number, column] = *schema_.homes[instance.node->index];
  const std::uint32_t occurrence = instance.slot - instance.node->first_slot;
  if (number != 0 && std::exchange(occurrences_[number], occurrence) != occurrence) {
    const Table& table = schema_.tables[number];
    Row& row = rows[number].emplace_back(table.columns.size());
    const std::vector<std::uint32_t> subscripts = instance.subscripts();
    for (std::size_t list = 0; list < table.subscripts_at.size(); ++list)
      row[table.subscripts_at[list]] = Value::of_text(std::to_string(subscripts[list]));
  }
  return rows[number].back()[column];
}

void RowCodec::encode_ending(Bytes record, std::uint32_t fields_end) {
  if (record.size() != usual_length(fields_end) || schema_.layout->has_uncounted_list()) {
    std::array<std::uint8_t, 4> length{};
    put_be32(length, 0, record.size());
    add_extra(static_cast<std::uint32_t>(ExtraTag::record_length), length);
  }
  if (const Bytes tail = maps::tail_of(record, fields_end); !tail.empty())
    add_extra(static_cast<std::uint32_t>(ExtraTag::tail), tail);
}

void RowCodec::encode_fields(Bytes record, RowsByTable& rows) {
  const auto fields_end = schema_.layout->walk(record, instances_);
  if (fields_end) {
    encode_ending(record, *fields_end);
  } else {
    instances_ = fixed_fields(record.size());
    add_extra(static_cast<std::uint32_t>(ExtraTag::whole_record), record);
  }
  for (const maps::Instance& instance : instances_) {
    const maps::Field& field = instance.field();
    const Bytes bytes = instance.in(record);
    const auto& home = schema_.homes[instance.node->index];
    bool is_usual = false;
    if (!home) {
      is_usual = is_blank(bytes);
    } else if (instance.length == field.length) {
      is_usual = to_value(field, bytes, cell_for(instance, rows));
      has_odd_key_ |= !is_usual && schema_.tables[home->table].columns[home->column].identifies;
    } else if (!field.is_numeric() && field.type != maps::FieldType::bytes) {
      ByteVector padded = to_vector(bytes);
      padded.resize(field.length, ebcdic_blank);
      is_usual = to_value(field, padded, cell_for(instance, rows));
    }
    if (!is_usual) add_extra(instance.slot, bytes);
  }
}

void RowCodec::encode(Bytes key, Bytes record, RowsByTable& rows) {
  const Table& main = schema_.main();
  rows.resize(schema_.tables.size());
  rows[0].resize(1);
  Row& row = rows[0][0];
  row.assign(main.columns.size(), {});
  row[main.place_at] = place_value(key);
  if (!schema_.layout) {
    row[schema_.extra_at] = Value::of_bytes(record);
    return;
  }
  extra_.clear();
  has_odd_key_ = false;
  occurrences_.assign(rows.size(), std::nullopt);
  encode_fields(record, rows);
  if (!extra_.empty()) row[schema_.extra_at] = Value::of_bytes(bytes_of(extra_));
  if (schema_.odd_key_at) row[*schema_.odd_key_at] = Value::of_bytes(has_odd_key_ ? key : Bytes{});
  for (std::size_t number = 1; number < rows.size(); ++number) {
    const Table& table = schema_.tables[number];
    for (auto child = rows[number].rbegin();
         child != rows[number].rend() && (*child)[table.place_at].is_null(); ++child) {
      (*child)[table.place_at] = row[main.place_at];
      for (std::size_t field = 0; field < table.key_fields_at.size(); ++field)
        (*child)[table.key_fields_at[field]] = row[main.key_fields_at[field]];
    }
  }
}

}  // namespace vse::redirect
