#include "access/redirect/tables/registry.h"

#include "access/record_map/map_store.h"
#include "access/redirect/tables/definition.h"
#include "access/vsam/exit/exit.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr std::int64_t registry_lock = 0x7673'6564'5F74'626C;  // "vsed_tbl"

std::string full_name(const TableChoice& choice) {
  return choice.catalog + '/' + choice.cluster.name();
}

Shape shape_of(const TableChoice& choice) {
  return Shape::of(choice.cluster, choice.code_page->number());
}

std::string stored_form(const std::optional<maps::RecordMap>& map) {
  if (!map) return {};
  return std::string(chars_of(maps::to_bytes({.fields = map->fields})));
}

// "view a, index b and 2 more"
std::string list_of(const Additions& additions) {
  constexpr std::size_t shown_max = 3;
  std::vector<std::string> shown;
  for (const Addition& addition : additions) {
    if (std::ranges::count(shown, printable(addition.what)) == 0)
      shown.push_back(printable(addition.what));
  }
  const std::size_t more = shown.size() - std::min(shown.size(), shown_max);
  shown.resize(shown.size() - more);
  return fmt::format("additions of your own ({}{})", joined(shown),
                     more == 0 ? "" : fmt::format(" and {} more", more));
}

std::vector<std::string> names_in(const Schema& schema) {
  std::vector<std::string> names;
  names.reserve(schema.tables.size());
  for (const Table& table : schema.tables) names.push_back(table.name);
  return names;
}

std::vector<std::string> children_first(const std::vector<std::string>& tables) {
  std::vector<std::string> names;
  std::transform(tables.rbegin(), tables.rend(), std::back_inserter(names), quote_name);
  return names;
}

}  // namespace

Result<std::optional<Registry::Entry>> Registry::read() {
  if (!TRY(database_.has_table("vsed_tables"))) return std::nullopt;
  const Rows rows =
      TRY(database_.query("SELECT version, cluster_name, shape, map, tables, guards, state FROM "
                          "vsed_tables WHERE name = $1",
                          {name_}));
  if (rows.empty()) return std::nullopt;
  const Row& row = rows[0];
  const std::uint64_t version = parse_number(row[0].data).value_or(0);
  if (version < 1 || version > tables_version) {
    return fail(Fault::unsupported, "table {} is of version {}, and this program reads 1 to {}",
                name_.data, printable(row[0].data), tables_version);
  }
  const auto shape = Shape::parse(row[2].data);
  if (!shape) {
    return fail(Fault::damaged, "vsed_tables gives table {} the shape '{}', which is none",
                name_.data, printable(row[2].data));
  }
  Entry entry{version,     row[1].data, *shape,
              row[3].data, {},          parse_number(row[5].data).value_or(0),
              row[6].data};
  for (const std::string_view table : split(row[4].data, ' ')) entry.tables.emplace_back(table);
  return entry;
}

Result<> Registry::write(const Entry& entry) {
  TRY(database_.query(
      "INSERT INTO vsed_tables (name, version, cluster_name, shape, map, tables, guards) VALUES (" +
          placeholders(7) +
          ") ON CONFLICT (name) DO UPDATE SET version = excluded.version, shape = excluded.shape, "
          "guards = excluded.guards",
      {name_, Value::of_text(std::to_string(entry.version)), Value::of_text(entry.cluster),
       Value::of_text(entry.shape.text()), Value::of_bytes(bytes_of(entry.map)),
       Value::of_text(joined(entry.tables, " ")), Value::of_text(std::to_string(entry.guards))}));
  return {};
}

Result<> Registry::change(const std::function<Result<>()>& work) {
  return with_transaction(database_, [&]() -> Result<> {
    TRY(database_.lock_until_commit(registry_lock));
    return work();
  });
}

// The tables as the entry describes them, under the choice's name.
Result<Schema> Registry::schema_of(const TableChoice& choice, const Entry& entry) const {
  vsam::Cluster cluster = choice.cluster;
  cluster.organisation = entry.shape.organisation;
  cluster.key_bytes = entry.shape.key_bytes;
  cluster.key_offset = entry.shape.key_offset;
  std::shared_ptr<const maps::Layout> layout;
  if (!entry.map.empty()) {
    const CodePage* code_page = TRY(CodePage::find(entry.shape.code_page));
    layout = TRY(maps::Layout::make(TRY(maps::map_from_bytes(bytes_of(entry.map))), *code_page));
  }
  Schema schema = Schema::make(choice.name, cluster, layout, database_.limits());
  if (entry.version == 1) {
    const std::size_t tables_needed = schema.tables.size();
    schema = Schema::make(choice.name, cluster, layout, {});
    schema.may_overflow = schema.tables.size() < tables_needed;
  }
  return schema;
}

Result<Additions> Registry::additions_to(const Schema& schema, const Entry& entry) {
  std::vector<MadeTable> tables;
  for (const Table& table : schema.tables) {
    if (TRY(database_.has_table(table.name))) tables.push_back(as_made(schema, table, database_));
  }
  Additions additions = TRY(database_.additions_to(tables));
  if (std::ranges::none_of(additions, &Addition::can_refuse_rows) &&
      TRY(count_guards(entry.tables)) > entry.guards)
    additions.push_back({"a constraint", true});
  return additions;
}

// Nothing if there are no tables; an Error if they are not this cluster's to write.
Result<std::optional<Registry::Entry>> Registry::read_own(const TableChoice& choice) {
  auto entry = TRY(read());
  if (!entry || !TRY(database_.has_table(name_.data))) return std::nullopt;
  if (entry->cluster != full_name(choice) && !choice.is_named) {
    return fail(Fault::bad_request,
                "table {} belongs to {}; name this cluster's with `table:` in its rule", name_.data,
                printable(entry->cluster));
  }
  if (choice.is_a_copy && entry->state == owned_state) {
    return fail(Fault::bad_request,
                "table {} has the only copy of its records, which owner: vsam would overwrite",
                name_.data);
  }
  if (entry->state.starts_with("copy") && !entry->state.starts_with(choice.copy_state))
    return fail(Fault::bad_request,
                "table {} is the copy of another system's cluster; choose another, or drop it",
                name_.data);
  return entry;
}

Result<bool> Registry::has_rows() {
  return TRY(database_.has_table(name_.data)) &&
         !TRY(database_.query("SELECT 1 FROM " + quote_name(name_.data) + " LIMIT 1")).empty();
}

// Nothing if the tables are to be made anew, or if their entry must change and `may_change` is
// false.
Result<std::optional<Schema>> Registry::usable_schema(const TableChoice& choice, bool may_change) {
  auto entry = TRY(read_own(choice));
  if (!entry && choice.cluster.exit_token == vsam::owned_token && !choice.is_a_copy) {
    return fail(Fault::damaged,
                "table {}, which has the records of {}, is not in the database; bring it back, or "
                "DELETE and DEFINE the cluster",
                name_.data, choice.cluster.name());
  }
  if (!entry) return std::nullopt;
  Shape shape = shape_of(choice);
  // Tables that could not be converted still give the right bytes in their own table.
  if (entry->shape.has_other_278(shape.code_page)) shape.code_page = entry->shape.code_page;
  // A system without a map shares the one that the tables have.
  const bool has_same_map = !choice.map || entry->map == stored_form(choice.map);
  Schema schema = TRY(schema_of(choice, *entry));
  if (entry->shape == shape && has_same_map) return schema;

  const bool holds_rows = TRY(has_rows());
  std::string obstacle = "rows";
  if (choice.is_a_copy || !holds_rows) {
    const Additions additions = TRY(additions_to(schema, *entry));
    if (additions.empty()) return std::nullopt;
    obstacle = list_of(additions);
  }
  if (entry->shape != shape) {
    if (holds_rows || !entry->shape.has_same_keys(shape)) {
      return fail(Fault::bad_request, "table {} has {}, and was made for a {}; this is a {}",
                  name_.data, obstacle, entry->shape.text(), shape.text());
    }
    if (!may_change) return std::nullopt;
    entry->shape = shape;
    TRY(write(*entry));
    schema = TRY(schema_of(choice, *entry));
  }
  if (!has_same_map) {
    notes_.push_back(
        fmt::format("table {} has {}, so it keeps the columns that it was made with, not those of "
                    "the new record "
                    "map",
                    name_.data, obstacle));
  }
  return schema;
}

// Some of the tables may be gone already.
Result<> Registry::drop_tables(const TableChoice& choice) {
  const auto entry = TRY(read());
  if (!entry) return {};
  std::vector<std::string> tables;
  for (const std::string& table : entry->tables) {
    if (TRY(database_.has_table(table))) tables.push_back(table);
  }
  if (!tables.empty()) {
    TRY(database_.lock_tables(children_first(tables)));
    const Additions additions = TRY(additions_to(TRY(schema_of(choice, *entry)), *entry));
    if (!additions.empty()) {
      return fail(Fault::bad_request,
                  "{} must be made anew, but would lose {}; drop or rename it first",
                  "table " + joined(tables, " with "), list_of(additions));
    }
  }
  for (const std::string& table : children_first(tables))
    TRY(database_.execute("DROP TABLE " + table));
  TRY(database_.query("DELETE FROM vsed_tables WHERE name = $1", {name_}));
  return {};
}

Result<std::uint64_t> Registry::count_guards(const std::vector<std::string>& tables) {
  std::uint64_t count = 0;
  for (const std::string& table : tables) count += TRY(database_.count_guards(table));
  return count;
}

Result<Schema> Registry::make_tables(const TableChoice& choice) {
  if (TRY(read_own(choice))) {
    notes_.push_back(fmt::format(
        "table {} is dropped and made anew, for a changed record map or definition", name_.data));
  }
  TRY(drop_tables(choice));
  if (!TRY(database_.has_table("vsed_tables"))) {
    TRY(database_.execute(
        fmt::format("CREATE TABLE vsed_tables (name TEXT PRIMARY KEY, version INTEGER NOT NULL, "
                    "cluster_name TEXT, shape TEXT, map {}, tables TEXT, guards INTEGER, "
                    "state TEXT NOT NULL DEFAULT '')",
                    database_.type_name({ColumnType::Kind::bytes}))));
  }
  Entry entry{1, full_name(choice), shape_of(choice), stored_form(choice.map)};
  const Schema first = TRY(schema_of(choice, entry));
  entry.version = tables_version;
  Schema schema = TRY(schema_of(choice, entry));
  const std::string definition = definition_of(schema, database_);
  if (definition == definition_of(first, database_)) entry.version = 1;
  TRY(database_.execute(definition));
  entry.tables = names_in(schema);
  TRY(make_compatible(entry.tables));
  entry.guards = TRY(count_guards(entry.tables));
  TRY(write(entry));
  if (first.may_overflow) {
    notes_.push_back(fmt::format("one table cannot hold all of its fields, so they are in {}",
                                 joined(entry.tables)));
  }
  return schema;
}

Result<Schema> Registry::enter(const TableChoice& choice) {
  notes_.clear();
  TRY(upgrade(choice));
  std::optional<Schema> schema = TRY(usable_schema(choice, false));
  if (schema) return *std::move(schema);
  TRY(change([&]() -> Result<> {
    // Another system may have created the tables meanwhile.
    schema = TRY(usable_schema(choice, true));
    if (!schema) schema = TRY(make_tables(choice));
    return {};
  }));
  return *std::move(schema);
}

Result<std::string> Registry::state() {
  const Rows rows = TRY(database_.query("SELECT state FROM vsed_tables WHERE name = $1", {name_}));
  return rows.empty() ? "" : rows[0][0].data;
}

// SQLite writes no page for an unchanged value, and only a write forces the log to disk.
Result<> Registry::set_state(const std::string& state) {
  for (const std::string& text : {state + '?', state})
    TRY(database_.query("UPDATE vsed_tables SET state = $1 WHERE name = $2",
                        {Value::of_text(text), name_}));
  return {};
}

Result<bool> Registry::has_added_guards(const Schema& schema) {
  const auto entry = TRY(read());
  return !entry ||
         std::ranges::any_of(TRY(additions_to(schema, *entry)), &Addition::can_refuse_rows);
}

Result<> Registry::empty_tables(const TableChoice& choice) {
  TRY(database_.wait_for_disk(true));
  return change([&]() -> Result<> {
    const auto entry = read_own(choice);
    if (!entry && vsam::refusal_in(entry.error())) return entry.error();
    if (!entry || !*entry) return {};
    TRY(database_.empty_tables(children_first((*entry)->tables)));
    return set_state({});
  });
}

Result<> Registry::rename(const TableChoice& from, const TableChoice& to) {
  TRY(database_.wait_for_disk(true));
  return change([&]() -> Result<> {
    const auto entry = TRY(read_own(from));
    if (!entry) return {};
    const Schema renamed = TRY(schema_of(to, *entry));
    if (from.name != to.name) {
      Registry other(database_, to.name);
      if (TRY(other.has_rows()))
        return fail(Fault::bad_request, "table {} has rows; drop it first", to.name);
      TRY(other.read_own(to));
      TRY(other.drop_tables(to));
      TRY(database_.execute(renaming_of(TRY(schema_of(from, *entry)), renamed, database_)));
    }
    TRY(database_.query(
        "UPDATE vsed_tables SET name = $1, cluster_name = $2, tables = $3 WHERE name = $4",
        {Value::of_text(to.name), Value::of_text(full_name(to)),
         Value::of_text(joined(names_in(renamed), " ")), name_}));
    return {};
  });
}

}  // namespace vse::redirect
