#include "access/redirect/tables/schema.h"

#include <map>
#include <set>

#include "access/vsam/stores/record_store.h"
#include "base/checksum.h"

namespace vse::redirect {
namespace {

using Kind = ColumnType::Kind;

constexpr std::size_t sql_name_bytes_max = 63;
constexpr std::uint32_t integer_digits_max = 18;

ColumnType type_of(const maps::Field& field) {
  if (field.type == maps::FieldType::bytes) return {Kind::bytes};
  if (field.type == maps::FieldType::floating) return {Kind::decimal};
  if (!field.is_numeric()) return {Kind::text, field.length};
  // Whatever the bytes can hold, even if the picture has fewer digits.
  maps::Field widest = field;
  widest.digits = 0;
  const auto scale = static_cast<std::uint32_t>(std::max(field.decimal_position, 0));
  const std::uint32_t digits = widest.precision() + std::max(-field.decimal_position, 0);
  const bool is_signed_word =
      field.type == maps::FieldType::binary && field.is_signed() && field.decimal_position == 0;
  if (scale == 0 && (digits <= integer_digits_max || is_signed_word))
    return {Kind::integer, digits};
  return {Kind::decimal, std::max(digits, scale), scale};
}

// The innermost list or record type.
const maps::Node* area_of(const maps::Node& node) {
  for (const maps::Node* outer = &node; outer != nullptr; outer = outer->parent) {
    if (outer->field->occurs || outer->field->record_type) return outer;
  }
  return nullptr;
}

bool has_column(const maps::Node& node) {
  return node.children.empty() && node.is_reachable && !node.is_filler();
}

std::string unused_name(const std::string& wanted, std::set<std::string>& used) {
  std::string name = sql_name(wanted);
  for (int number = 2; !used.insert(name).second; ++number)
    name = sql_name(fmt::format("{}_{}", wanted, number));
  return name;
}

bool needs_exact_column(const ColumnType& type) {
  return type.kind == Kind::approximate && (type.size == 0 || type.size > float_digits_max);
}

// How much of a table's limits some columns take.
struct TableRoom {
  std::size_t columns = 0;
  std::size_t row_bytes = 0;

  // PostgreSQL compresses a value of more than 24 bytes, or moves it out of the row. A character
  // takes up to 3 bytes of UTF-8, and aligning a value takes up to its size less one.
  void add(const ColumnType& type) {
    constexpr std::size_t in_row_max = 24 + 3;
    std::size_t bytes = in_row_max;
    if (type.kind == Kind::integer) bytes = type.size <= 9 ? 4 + 3 : 8 + 7;
    if (type.kind == Kind::text) bytes = 1 + 3 * std::size_t{type.size};
    if (type.kind == Kind::decimal && type.size != 0) bytes = 5 + 2 * ((type.size + 6) / 4);
    row_bytes += std::min(bytes, in_row_max);
    columns += needs_exact_column(type) ? 2 : 1;
  }
};

class SchemaMaker {
 public:
  SchemaMaker(Schema& schema, const TableLimits& limits)
      : schema_(schema), cluster_(schema.cluster), limits_(limits) {}

  void make(const std::string& name) {
    add_table(name, nullptr);
    if (schema_.layout) add_fields();
    for (std::size_t number = 0; number < schema_.tables.size(); ++number) {
      Table& table = schema_.tables[number];
      for (Column& column : table.columns) {
        if (needs_exact_column(column.type))
          column.exact_name = unused_name(column.name + "_exact", column_names_[number]);
      }
      table.place_at = table.columns.size();
      table.columns.push_back(place_column());
    }
    Table& main = schema_.tables.front();
    if (schema_.is_keyed() && key_bytes_covered_ == cluster_.key_bytes &&
        main.key_fields_at.size() < limits_.index_columns_max) {
      schema_.odd_key_at = main.columns.size();
      main.columns.push_back({"vsam_odd_key", {Kind::bytes}, nullptr, true});
    }
    schema_.extra_at = main.columns.size();
    main.columns.push_back({schema_.layout ? "vsam_extra" : "vsam_record", {Kind::bytes}});
  }

 private:
  Column place_column() const {
    if (schema_.is_keyed()) return {"vsam_key", {Kind::bytes}, nullptr, true};
    return {cluster_.is_numbered() ? "vsam_rrn" : "vsam_rba", {Kind::integer, 18}, nullptr, true};
  }

  ColumnType column_type(const maps::Node& node) const {
    ColumnType type = type_of(*node.field);
    if (type.kind == Kind::decimal && !limits_.has_exact_decimals) type.kind = Kind::approximate;
    return type;
  }

  bool is_in_key(const maps::Node& node) const {
    return area_of(node) == nullptr && schema_.is_keyed() && node.has_fixed_place &&
           node.offset >= cluster_.key_offset &&
           node.offset + node.field->length <= cluster_.key_offset + cluster_.key_bytes;
  }

  // The main table is complete first, because the others repeat its key's fields.
  void add_fields() {
    schema_.homes.resize(schema_.layout->nodes().size());
    std::vector<const maps::Node*> others;
    for (const maps::Node& node : schema_.layout->nodes()) {
      if (has_column(node) && is_in_key(node)) rooms_[0].add(column_type(node));
    }
    bool is_full = false;
    for (const maps::Node& node : schema_.layout->nodes()) {
      if (!has_column(node)) continue;
      const bool is_outer = area_of(node) == nullptr;
      if (is_outer && !is_in_key(node) && !is_full) is_full = !take_room(0, node);
      is_in_key(node) || (is_outer && !is_full) ? add_field(0, node) : others.push_back(&node);
    }
    for (const maps::Node* node : others) add_field(table_with_room(*node), *node);
  }

  bool take_room(std::size_t number, const maps::Node& node) {
    TableRoom room = rooms_[number];
    room.add(column_type(node));
    if (room.columns > limits_.columns_max || room.row_bytes > limits_.row_bytes_max) return false;
    rooms_[number] = room;
    return true;
  }

  std::size_t table_with_room(const maps::Node& node) {
    const maps::Node* area = area_of(node);
    const std::vector<std::size_t>& parts = tables_for_[area];
    if (!parts.empty() && parts.back() != 0 && take_room(parts.back(), node)) return parts.back();
    add_table(parts.empty()
                  ? schema_.main().name + '_' + area->label
                  : fmt::format("{}_part{}", schema_.tables[parts[0]].name, parts.size() + 1),
              area);
    rooms_.back().add(column_type(node));
    return parts.back();
  }

  void add_field(std::size_t number, const maps::Node& node) {
    Table& table = schema_.tables[number];
    if (is_in_key(node)) {
      table.key_fields_at.push_back(table.columns.size());
      key_bytes_covered_ += node.field->length;
    }
    schema_.homes[node.index] = {number, table.columns.size()};
    table.columns.push_back({unused_name(node.label, column_names_[number]), column_type(node),
                             &node, is_in_key(node)});
  }

  void add_table(const std::string& name, const maps::Node* area) {
    Table table{unused_name(name, table_names_), {}, area, schema_.tables.empty()};
    // Ours, and those that the engines keep for themselves.
    std::set<std::string>& used = column_names_.emplace_back(
        std::set<std::string>{"vsam_key", "vsam_rba", "vsam_rrn", "vsam_odd_key", "vsam_extra",
                              "_rowid_", "ctid", "tableoid", "xmin", "xmax", "cmin", "cmax"});
    TableRoom& room = rooms_.emplace_back();
    room.add(place_column().type);
    if (table.is_main) {
      room.add({Kind::bytes});  // vsam_odd_key
      room.add({Kind::bytes});  // vsam_extra
    } else {
      for (const std::size_t at : schema_.main().key_fields_at) {
        table.key_fields_at.push_back(table.columns.size());
        used.insert(table.columns.emplace_back(schema_.main().columns[at]).name);
      }
    }
    for (std::size_t list = 0; area != nullptr && list < area->lists.size(); ++list) {
      table.subscripts_at.push_back(table.columns.size());
      table.columns.push_back({unused_name(area->lists[list]->label + "_index", used),
                               {Kind::integer, 9},
                               nullptr,
                               true});
    }
    for (const Column& column : table.columns) room.add(column.type);
    tables_for_[area].push_back(schema_.tables.size());
    schema_.tables.push_back(std::move(table));
  }

  Schema& schema_;
  const vsam::Cluster& cluster_;
  TableLimits limits_;
  std::map<const maps::Node*, std::vector<std::size_t>> tables_for_;
  std::set<std::string> table_names_;
  std::vector<std::set<std::string>> column_names_;
  std::vector<TableRoom> rooms_;
  std::uint32_t key_bytes_covered_ = 0;
};

}  // namespace

std::vector<std::string> Table::names_at(const std::vector<std::size_t>& places) const {
  std::vector<std::string> names;
  names.reserve(places.size());
  for (const std::size_t at : places) names.push_back(quote_name(columns[at].source_name()));
  return names;
}

Schema Schema::make(const std::string& name, const vsam::Cluster& cluster,
                    std::shared_ptr<const maps::Layout> layout, const TableLimits& limits) {
  Schema schema{cluster, std::move(layout)};
  SchemaMaker(schema, limits).make(name);
  return schema;
}

std::size_t Schema::key_bytes() const {
  return is_keyed()              ? cluster.key_bytes
         : cluster.is_numbered() ? vsam::record_number_bytes
                                 : vsam::rba_key_bytes;
}

std::string sql_name(std::string_view name) {
  std::string plain;
  for (const std::uint8_t byte : bytes_of(name))
    plain += byte < 0x80 && std::isalnum(byte) != 0 ? static_cast<char>(std::tolower(byte)) : '_';
  if (plain.size() <= sql_name_bytes_max) return plain;
  return fmt::format("{}_{:08x}", plain.substr(0, sql_name_bytes_max - 9),
                     checksum(bytes_of(plain)) >> 32);
}

std::string why_not_redirectable(const vsam::Cluster& cluster) {
  if (cluster.relation) return "it is an alternate index, which follows its base cluster";
  if (cluster.sam_format != vsam::SamFormat::none) return "it is a SAM ESDS or a library";
  if (cluster.is_unformatted()) return "it is linear, and so has no records";
  return {};
}

}  // namespace vse::redirect
