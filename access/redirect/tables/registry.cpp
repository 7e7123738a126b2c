#include "access/redirect/tables/registry.h"

#include "access/record_map/map_store.h"
#include "access/redirect/tables/statements.h"
#include "access/vsam/exit/exit.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr std::string_view tables_version = "1";
constexpr std::int64_t registry_lock = 0x7673'6564'5F74'626C;  // "vsed_tbl"

std::string full_name(const TableChoice& choice) {
  return choice.catalog + '/' + choice.cluster.name();
}

// Everything except the map that determines how rows are interpreted.
std::string shape_of(const TableChoice& choice) {
  const vsam::Cluster& cluster = choice.cluster;
  return fmt::format("{} KEYS({} {}) {} CODEPAGE({})", to_string(cluster.organisation),
                     cluster.key_bytes, cluster.key_offset,
                     cluster.average_record_bytes == cluster.record_bytes_max
                         ? fmt::format("FIXED({})", cluster.record_bytes_max)
                         : "VARIABLE",
                     choice.code_page->number());
}

std::string stored_form(const std::optional<maps::RecordMap>& map) {
  if (!map) return {};
  return std::string(chars_of(maps::to_bytes({.fields = map->fields})));
}

Result<Schema> schema_for(const TableChoice& choice, const std::string& stored_map) {
  if (stored_map.empty()) return Schema::make(choice.name, choice.cluster, nullptr);
  return Schema::make(
      choice.name, choice.cluster,
      TRY(maps::Layout::make(TRY(maps::map_from_bytes(bytes_of(stored_map))), *choice.code_page)));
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
  if (row[0].data != tables_version) {
    return fail(Fault::unsupported, "table {} is of version {}, and this program reads {}",
                name_.data, printable(row[0].data), tables_version);
  }
  Entry entry{row[1].data, row[2].data, row[3].data, {}, parse_number(row[5].data).value_or(0),
              row[6].data};
  for (const std::string_view table : split(row[4].data, ' ')) entry.tables.emplace_back(table);
  return entry;
}

Result<> Registry::change(const std::function<Result<>()>& work) {
  TRY(database_.begin(Database::Purpose::write));
  Result<> outcome = database_.lock_until_commit(registry_lock);
  if (outcome) outcome = work();
  if (outcome) return database_.execute("COMMIT");
  if (!is_unreachable(outcome.error())) static_cast<void>(database_.execute("ROLLBACK"));
  return outcome;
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

// Nothing if the tables are to be made anew.
Result<std::optional<Schema>> Registry::usable_schema(const TableChoice& choice,
                                                      std::string& note) {
  const auto entry = TRY(read_own(choice));
  if (!entry && choice.cluster.exit_token == vsam::owned_token && !choice.is_a_copy) {
    return fail(Fault::damaged,
                "table {}, which has the records of {}, is not in the database; bring it back, or "
                "DELETE and DEFINE the cluster",
                name_.data, choice.cluster.name());
  }
  if (!entry) return std::nullopt;
  const bool has_same_shape = entry->shape == shape_of(choice);
  // A system without a map shares the one that the tables have.
  if (has_same_shape && (!choice.map || entry->map == stored_form(choice.map)))
    return TRY(schema_for(choice, entry->map));
  const std::string_view obstacle = !choice.is_a_copy && TRY(has_rows()) ? "rows"
                                    : TRY(has_added_guards())            ? "constraints of its own"
                                                                         : "";
  if (obstacle.empty()) {
    note = fmt::format("table {} is dropped and made anew, for a changed record map or definition",
                       name_.data);
    return std::nullopt;
  }
  if (!has_same_shape) {
    return fail(Fault::bad_request, "table {} has {}, and was made for a {}; this is a {}",
                name_.data, obstacle, printable(entry->shape), shape_of(choice));
  }
  note = fmt::format(
      "table {} has {}, so it keeps the columns that it was made with, not those of the new record "
      "map",
      name_.data, obstacle);
  return TRY(schema_for(choice, entry->map));
}

Result<> Registry::drop_tables() {
  const auto entry = TRY(read());
  if (!entry) return {};
  for (const std::string& table : children_first(entry->tables))
    TRY(database_.execute("DROP TABLE IF EXISTS " + table));
  TRY(database_.query("DELETE FROM vsed_tables WHERE name = $1", {name_}));
  return {};
}

Result<std::uint64_t> Registry::count_guards(const std::vector<std::string>& tables) {
  std::uint64_t count = 0;
  for (const std::string& table : tables) count += TRY(database_.count_guards(table));
  return count;
}

Result<> Registry::make_tables(const TableChoice& choice, const Schema& schema) {
  TRY(drop_tables());
  if (!TRY(database_.has_table("vsed_tables"))) {
    TRY(database_.execute(
        fmt::format("CREATE TABLE vsed_tables (name TEXT PRIMARY KEY, version INTEGER NOT NULL, "
                    "cluster_name TEXT, shape TEXT, map {}, tables TEXT, guards INTEGER, "
                    "state TEXT NOT NULL DEFAULT '')",
                    database_.type_name({ColumnType::Kind::bytes}))));
  }
  TRY(database_.execute(definition_of(schema, database_)));
  const std::vector<std::string> tables = names_in(schema);
  const std::uint64_t guards = TRY(count_guards(tables));
  TRY(database_.query(
      "INSERT INTO vsed_tables (name, version, cluster_name, shape, map, tables, guards) VALUES (" +
          placeholders(7) + ')',
      {name_, Value::of_text(std::string(tables_version)), Value::of_text(full_name(choice)),
       Value::of_text(shape_of(choice)), Value::of_bytes(bytes_of(stored_form(choice.map))),
       Value::of_text(joined(tables, " ")), Value::of_text(std::to_string(guards))}));
  return {};
}

Result<Schema> Registry::enter(const TableChoice& choice, std::string& note) {
  std::optional<Schema> schema = TRY(usable_schema(choice, note));
  if (schema) return *std::move(schema);
  TRY(change([&]() -> Result<> {
    // Another system may have created the tables meanwhile.
    schema = TRY(usable_schema(choice, note));
    if (schema) return {};
    schema = TRY(schema_for(choice, stored_form(choice.map)));
    return make_tables(choice, *schema);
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

Result<bool> Registry::has_added_guards() {
  const auto entry = TRY(read());
  return !entry || TRY(count_guards(entry->tables)) > entry->guards;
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
    const Schema renamed = TRY(schema_for(to, entry->map));
    if (from.name != to.name) {
      Registry other(database_, to.name);
      if (TRY(other.has_rows()) || (TRY(other.read_own(to)) && TRY(other.has_added_guards())))
        return fail(Fault::bad_request,
                    "table {} has rows, or constraints of its own; drop it first", to.name);
      TRY(other.drop_tables());
      TRY(database_.execute(renaming_of(TRY(schema_for(from, entry->map)), renamed, database_)));
    }
    TRY(database_.query(
        "UPDATE vsed_tables SET name = $1, cluster_name = $2, tables = $3 WHERE name = $4",
        {Value::of_text(to.name), Value::of_text(full_name(to)),
         Value::of_text(joined(names_in(renamed), " ")), name_}));
    return {};
  });
}

}  // namespace vse::redirect
