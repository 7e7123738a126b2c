#include "access/redirect/tables/migration.h"

#include "access/redirect/tables/definition.h"

namespace vse::redirect {
namespace {

// Changes our items in the table's own CREATE TABLE, which may have more columns than we gave it.
Result<std::string> changed_definition(Database& database, const std::string& table,
                                       const std::vector<std::string>& old_items,
                                       const std::vector<std::string>& new_items) {
  const Rows found = TRY(database.query(
      "SELECT sql FROM sqlite_master WHERE type = 'table' AND name = $1", {Value::of_text(table)}));
  std::string sql = found.empty() ? "" : found[0][0].data;
  for (std::size_t item = 0; item < old_items.size(); ++item) {
    if (old_items[item] == new_items[item]) continue;
    const std::size_t at = sql.find(old_items[item]);
    if (at == std::string::npos) {
      return vsam::refuse(vsam::Feedback::database_refused,
                          fmt::format("{} no longer has {}", table, old_items[item]));
    }
    sql.replace(at, old_items[item].size(), new_items[item]);
  }
  return sql;
}

// SQLite cannot change a column's type, so the rows move to a new table of the same name. In legacy
// mode, the rename leaves views and other tables' foreign keys pointing at that name.
Result<> rebuild(Database& database, const Table& table, const std::string& definition) {
  const Row name{Value::of_text(table.name)};
  std::vector<std::string> sources{"_rowid_"};
  for (const Row& row : TRY(database.query("SELECT name FROM pragma_table_info($1)", name)))
    sources.push_back(quote_name(row[0].data));
  std::vector<std::string> targets = sources;
  for (const Column& column : table.columns) {
    if (column.exact_name.empty()) continue;
    sources.push_back(quote_name(column.name));
    targets.push_back(quote_name(column.exact_name));
  }
  const Rows attached =
      TRY(database.query("SELECT sql FROM sqlite_master WHERE lower(tbl_name) = $1 AND type <> "
                         "'table' AND sql IS NOT NULL",
                         name));
  TRY(database.execute(
      fmt::format("PRAGMA legacy_alter_table = ON; ALTER TABLE {0} RENAME TO vsed_migrating; {1}; "
                  "INSERT INTO {0} ({2}) SELECT {3} FROM vsed_migrating; DROP TABLE vsed_migrating",
                  quote_name(table.name), definition, joined(targets), joined(sources))));
  for (const Row& row : attached) TRY(database.execute(row[0].data));
  return {};
}

// For each text column of the table, `change` with {0} for the column.
Result<> update_text(Database& database, const Table& table, std::string_view change) {
  for (const Column& column : table.columns) {
    if (column.type.kind != ColumnType::Kind::text) continue;
    const std::string name = quote_name(column.name);
    const std::string changed = fmt::format(fmt::runtime(change), name);
    TRY(database.query(fmt::format("UPDATE {0} SET {1} = {2} WHERE {1} <> {2}",
                                   quote_name(table.name), name, changed),
                       {Value::of_text("\\")}));
  }
  return {};
}

}  // namespace

Result<> convert_decimal_columns(Database& database, const Schema& from, const Schema& to) {
  TRY(database.execute(drop_triggers_sql(from, database)));
  for (std::size_t number = 0; number < to.tables.size(); ++number) {
    const Table& table = to.tables[number];
    const auto old_items = table_items(from, from.tables[number], database);
    const auto new_items = table_items(to, table, database);
    if (old_items == new_items) continue;
    TRY(rebuild(database, table,
                TRY(changed_definition(database, table.name, old_items, new_items))));
  }
  return database.execute(make_triggers_sql(to, database));
}

// It goes by way of two private characters, so that no two keys are equal on the way.
Result<> convert_former_278(Database& database, const Schema& schema) {
  TRY(database.execute(drop_triggers_sql(schema, database)));
  for (const Table& table : schema.tables) {
    TRY(update_text(database, table, "replace(replace({0}, $1, '\uE000'), 'É', '\uE001')"));
    TRY(update_text(database, table, "replace(replace({0}, '\uE000', 'É'), '\uE001', $1)"));
  }
  return database.execute(make_triggers_sql(schema, database));
}

}  // namespace vse::redirect
