#pragma once

#include "access/record_map/layout.h"
#include "access/redirect/sql/database.h"
#include "access/vsam/model/cluster.h"

namespace vse::redirect {

// A binary float of 64 bits gives back any decimal of this many digits.
constexpr std::uint32_t float_digits_max = 15;

struct Column {
  std::string name;
  ColumnType type;
  // The field that it shows; null for the columns that are ours.
  const maps::Node* node = nullptr;
  // It never changes in a row: a part of the key, or a subscript.
  bool identifies = false;
  // For a number with more digits than its float holds: the text column that has all of them.
  std::string exact_name = {};

  // The column that has the value.
  const std::string& source_name() const { return exact_name.empty() ? name : exact_name; }
};

struct Table {
  std::string name;
  std::vector<Column> columns;
  // The list or record type whose fields it has; null for the fields outside those.
  const maps::Node* area = nullptr;
  bool is_main = false;
  // Places in `columns`: the record's key, RBA or number; the fields inside the key, which the
  // other tables repeat; and one for each of area->lists.
  std::size_t place_at = 0;
  std::vector<std::size_t> key_fields_at;
  std::vector<std::size_t> subscripts_at;

  // The source names of these columns, quoted.
  std::vector<std::string> names_at(const std::vector<std::size_t>& places) const;
};

// The tables of one cluster, as docs/redirector.md describes them.
struct Schema {
  // `layout` may be null. Fields that would take a table past its `limits` go on in another.
  static Schema make(const std::string& name, const vsam::Cluster& cluster,
                     std::shared_ptr<const maps::Layout> layout, const TableLimits& limits);

  const Table& main() const { return tables.front(); }
  const std::string& place_name() const { return main().columns[main().place_at].name; }
  bool is_keyed() const { return cluster.organisation == vsam::Organisation::ksds; }
  // Of a vsam::Key for these records.
  std::size_t key_bytes() const;

  vsam::Cluster cluster;
  std::shared_ptr<const maps::Layout> layout;
  std::vector<Table> tables;
  // By maps::Node::index; nothing for groups and fillers.
  struct Home {
    std::size_t table, column;
  };
  std::vector<std::optional<Home>> homes;
  // In the main table: what the fields do not say, or without a map the whole record.
  std::size_t extra_at = 0;
  // Set if fields make up all of the key, so that a row which SQL adds needs no vsam_key.
  std::optional<std::size_t> odd_key_at;
  // The tables were made without regard to the engine's limits, and a row may be too large.
  bool may_overflow = false;
};

// In lower case with underscores, and short enough for PostgreSQL.
std::string sql_name(std::string_view name);
// Why this cluster's records cannot be rows or be captured; empty if they can.
std::string why_not_redirectable(const vsam::Cluster& cluster);

}  // namespace vse::redirect
