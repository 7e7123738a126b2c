#include "access/record_map/field_text.h"
#include "access/redirect/tables/row_codec.h"
#include "base/padding.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

Error misfit(const Table& table, const Column& column, std::string_view why) {
  return fail(Fault::bad_request, "{}.{}: {}", table.name, column.name, why);
}

// Which occurrence of the table's lists a row is for, the last subscript running fastest.
Result<std::uint32_t> occurrence_of(const Table& table, const Row& row) {
  std::uint64_t occurrence = 0;
  for (std::size_t list = 0; list < table.subscripts_at.size(); ++list) {
    const std::size_t at = table.subscripts_at[list];
    const std::uint32_t most = table.area->lists[list]->field->occurs->most;
    const std::uint64_t subscript = parse_number(row[at].data).value_or(0);
    if (subscript < 1 || subscript > most)
      return misfit(table, table.columns[at], fmt::format("it runs from 1 to {}", most));
    occurrence = occurrence * most + subscript - 1;
  }
  return narrow<std::uint32_t>(occurrence);
}

}  // namespace

std::optional<std::string> RowCodec::key_in(const Value& place) const {
  if (schema_.is_keyed())
    return place.data.size() == schema_.key_bytes() ? std::optional(place.data) : std::nullopt;
  const auto number = parse_number(place.data);
  if (!number) return std::nullopt;
  ByteVector key(schema_.key_bytes());
  store_be(key, 0, key.size(), *number);
  return std::string(chars_of(key));
}

Result<> RowCodec::read_extra(const Value& extra) {
  extras_.clear();
  if (extra.is_null()) return {};
  Bytes rest = bytes_of(extra.data);
  if (!rest.empty() && rest[0] == 1) {
    for (rest = rest.subspan(1); rest.size() >= 8 && be32(rest, 4) <= rest.size() - 8;
         rest = rest.subspan(8 + be32(rest, 4)))
      extras_[be32(rest)] = rest.subspan(8, be32(rest, 4));
    if (rest.empty()) return {};
  }
  return misfit(schema_.main(), schema_.main().columns[schema_.extra_at],
                "it is damaged, or of a later version");
}

std::optional<Bytes> RowCodec::extra_for(std::uint32_t tag) const {
  const auto found = extras_.find(tag);
  return found != extras_.end() ? std::optional(found->second) : std::nullopt;
}

Result<> RowCodec::gather_cells(const RowsByTable& rows) {
  cells_.clear();
  for (std::size_t number = 0; number < rows.size(); ++number) {
    const Table& table = schema_.tables[number];
    for (const Row& row : rows[number]) {
      const std::uint32_t occurrence = TRY(occurrence_of(table, row));
      for (std::size_t at = 0; at < row.size(); ++at) {
        const Column& column = table.columns[at];
        if (column.node == nullptr || (number != 0 && column.identifies) || row[at].is_null())
          continue;
        cells_[column.node->first_slot + occurrence] = {&row[at], &table, &column};
      }
    }
  }
  return {};
}

// NULL is blanks, or zero.
Result<> RowCodec::from_value(const maps::Field& field, const Value& value, Buffer bytes) const {
  if (field.type != maps::FieldType::bytes) {
    const std::string_view nothing = field.is_numeric() ? "0" : "";
    return maps::from_text(field, value.is_null() ? nothing : value.data, bytes,
                           schema_.layout->code_page());
  }
  if (!value.is_null() && value.data.size() != bytes.size())
    return fail(Fault::bad_request, "it has {} bytes, not {}", value.data.size(), bytes.size());
  std::ranges::fill(bytes, 0);
  copy_bytes(bytes_of(value.data), bytes);
  return {};
}

// A field keeps its non-standard bytes until SQL changes its value.
Result<> RowCodec::fill(const maps::Instance& instance, Buffer bytes) {
  const maps::Field& field = instance.field();
  const auto kept = extra_for(instance.slot);
  const auto cell = cells_.find(instance.slot);
  if (cell == cells_.end()) {
    Value was;
    if (kept && kept->size() == field.length && !instance.node->is_filler())
      to_value(field, *kept, was);
    if (kept && kept->size() == bytes.size() && was.is_null())
      return copy_bytes(*kept, bytes), Result<>{};
    if (instance.node->is_filler() || bytes.size() < field.length) return {};
    return from_value(field, {}, bytes);
  }
  ByteVector now(field.length);
  if (const auto made = from_value(field, *cell->second.value, now); !made)
    return misfit(*cell->second.table, *cell->second.column, made.error().detail);
  if (kept && kept->size() == bytes.size()) {
    ByteVector before = to_vector(*kept);
    before.resize(field.length, ebcdic_blank);
    Value was;
    to_value(field, before, was);
    if (!was.is_null() && from_value(field, was, before) && before == now) copy_bytes(*kept, now);
  }
  // A record that ends inside the field must grow if the value has.
  cell->second.is_used = is_blank(Bytes(now).subspan(bytes.size()));
  copy_bytes(Bytes(now).first(bytes.size()), bytes);
  return {};
}

Result<> RowCodec::check_all_used() const {
  for (const auto& [slot, cell] : cells_) {
    if (cell.is_used) continue;
    return misfit(*cell.table, *cell.column,
                  "the record has no place for it; see to the list's counter, or the record type");
  }
  return {};
}

Result<> RowCodec::build(ByteVector& record, std::optional<std::uint32_t> length) {
  for (auto& [slot, cell] : cells_) cell.is_used = false;
  const std::uint32_t fields_end = TRY(schema_.layout->build(
      record,
      [this](const maps::Instance& instance, Buffer bytes) { return fill(instance, bytes); },
      length));
  const Bytes tail = extra_for(static_cast<std::uint32_t>(ExtraTag::tail)).value_or(Bytes{});
  if (!length) record.resize(usual_length(fields_end), ebcdic_blank);
  // Where the fields have grown or shrunk, the tail keeps to the end of the record.
  const std::size_t fitting =
      std::min(tail.size(), record.size() - std::min<std::size_t>(fields_end, record.size()));
  copy_bytes(tail.last(fitting), Buffer(record).last(fitting));
  return check_all_used();
}

Result<> RowCodec::build_whole(ByteVector& record) {
  for (const maps::Instance& instance : fixed_fields(record.size()))
    TRY(fill(instance, Buffer(record).subspan(instance.offset, instance.length)));
  return check_all_used();
}

Result<ByteVector> RowCodec::decode(Bytes key, const RowsByTable& rows) {
  const Value& extra = rows[0][0][schema_.extra_at];
  ByteVector record;
  if (!schema_.layout) {
    record = to_vector(bytes_of(extra.data));
  } else {
    TRY(read_extra(extra));
    TRY(gather_cells(rows));
    const auto whole = extra_for(static_cast<std::uint32_t>(ExtraTag::whole_record));
    const auto length = extra_for(static_cast<std::uint32_t>(ExtraTag::record_length));
    if (whole) record = to_vector(*whole);
    const bool has_length =
        length && length->size() == 4 && be32(*length) <= schema_.cluster.record_bytes_max;
    const bool is_as_stored =
        whole ? bool(build_whole(record)) : has_length && build(record, be32(*length));
    if (!is_as_stored) TRY(build(record, std::nullopt));
  }
  const vsam::Cluster& cluster = schema_.cluster;
  const std::size_t shortest = cluster.organisation == vsam::Organisation::rrds
                                   ? cluster.record_bytes_max
                                   : std::max(cluster.key_offset + cluster.key_bytes, 1U);
  if (record.size() < shortest || record.size() > cluster.record_bytes_max) {
    return fail(Fault::bad_request, "{}: it makes {} bytes, and a record has {} to {}",
                schema_.main().name, record.size(), shortest, cluster.record_bytes_max);
  }
  if (!schema_.is_keyed() || same_bytes(Bytes(record).subspan(cluster.key_offset, key.size()), key))
    return record;
  return fail(Fault::bad_request, "{}: the key in the record differs from vsam_key",
              schema_.main().name);
}

Result<ByteVector> RowCodec::key_from_fields(std::span<const Value> values) const {
  const Table& main = schema_.main();
  ByteVector key(schema_.key_bytes());
  for (std::size_t field = 0; field < main.key_fields_at.size(); ++field) {
    const Column& column = main.columns[main.key_fields_at[field]];
    const maps::Node& node = *column.node;
    const auto made = from_value(
        *node.field, values[field],
        Buffer(key).subspan(node.offset - schema_.cluster.key_offset, node.field->length));
    if (!made) return misfit(main, column, made.error().detail);
  }
  return key;
}

}  // namespace vse::redirect
