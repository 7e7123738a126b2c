#include "access/redirect/tables/statements.h"

namespace vse::redirect {
namespace {

using Texts = std::vector<std::string>;

Texts names_at(const Table& table, const std::vector<std::size_t>& places) {
  Texts names;
  for (const std::size_t at : places) names.push_back(quote_name(table.columns[at].name));
  return names;
}

Texts all_names(const Table& table) {
  Texts names;
  for (const Column& column : table.columns) names.push_back(quote_name(column.name));
  return names;
}

std::string place_constraints(const Schema& schema) {
  const std::string& place = schema.place_name();
  if (!schema.is_keyed()) {
    return fmt::format(
        " PRIMARY KEY NOT NULL CHECK ({} BETWEEN {})", place,
        schema.cluster.is_numbered() ? "1 AND 4294967295" : "0 AND 9007199254740991");
  }
  return fmt::format("{} CHECK (length({}) = {})",
                     schema.odd_key_at ? " UNIQUE" : " PRIMARY KEY NOT NULL", place,
                     schema.key_bytes());
}

Texts column_definitions(const Schema& schema, const Table& table, const Database& dialect) {
  Texts lines;
  for (const Column& column : table.columns)
    lines.push_back(quote_name(column.name) + ' ' + dialect.type_name(column.type));
  Texts unique = names_at(table, table.area == nullptr ? table.key_fields_at : table.subscripts_at);
  if (table.area != nullptr) {
    lines[table.place_at] +=
        fmt::format("{} REFERENCES {} ({}) ON DELETE CASCADE", schema.odd_key_at ? "" : " NOT NULL",
                    quote_name(schema.main().name), schema.place_name());
    for (const std::size_t at : table.subscripts_at) lines[at] += " NOT NULL";
    unique.insert(unique.begin(), schema.place_name());
  } else {
    lines[table.place_at] += place_constraints(schema);
    if (!schema.odd_key_at) return lines;
    lines[*schema.odd_key_at] += fmt::format(" NOT NULL DEFAULT {}", dialect.no_bytes());
    unique.push_back(table.columns[*schema.odd_key_at].name);
  }
  lines.push_back(fmt::format("UNIQUE ({})", joined(unique)));
  return lines;
}

std::string trigger_name(const Table& table, std::string_view job) {
  return quote_name(sql_name(fmt::format("{}_{}", table.name, job)));
}

std::string key_guard(const Schema& schema, const Table& table, const Database& dialect) {
  Texts columns = names_at(table, table.key_fields_at);
  columns.push_back(schema.place_name());
  Texts changes;
  for (const std::string& column : columns)
    changes.push_back(fmt::format("OLD.{0} IS DISTINCT FROM NEW.{0}", column));
  return dialect.refuse_updates(
      trigger_name(table, "keeps_key"), quote_name(table.name), joined(columns),
      fmt::format("OLD.{} IS NOT NULL AND ({})", schema.place_name(), joined(changes, " OR ")),
      "a VSAM key cannot change: delete the row and insert another");
}

void add_triggers(const Schema& schema, const Database& dialect, Texts& statements) {
  for (const Table& table : schema.tables) {
    statements.push_back(key_guard(schema, table, dialect));
    if (table.area == nullptr) continue;
    statements.push_back(dialect.cascade_delete_sql(trigger_name(table, "follows"),
                                                    quote_name(schema.main().name),
                                                    quote_name(table.name), schema.place_name()));
  }
}

TableStatements statements_for(const Schema& schema, const Table& table, const Database& dialect) {
  const std::string& place = schema.place_name();
  const std::string name = quote_name(table.name);
  const std::string columns = joined(all_names(table));
  const std::string insert = fmt::format("INSERT INTO {} ({}) VALUES ({})", name, columns,
                                         placeholders(table.columns.size()));
  Texts identity = names_at(table, table.subscripts_at);
  identity.insert(identity.begin(), place);
  Texts tests;
  for (const std::string& column : identity)
    tests.push_back(fmt::format("{} = ${}", column, tests.size() + 1));
  Texts changes;
  for (const Column& column : table.columns) {
    if (!column.identifies)
      changes.push_back(fmt::format("{0} = excluded.{0}", quote_name(column.name)));
  }
  return {
      name,
      columns,
      insert,
      fmt::format("{} ON CONFLICT ({}) DO UPDATE SET {}", insert, joined(identity),
                  joined(changes)),
      fmt::format("DELETE FROM {} WHERE {}", name, joined(tests, " AND ")),
      fmt::format("SELECT {} FROM {} WHERE {} BETWEEN $1 AND $2", columns, name, place),
      fmt::format("SELECT {}, {} FROM {} WHERE {} IS NULL{}", dialect.row_id(),
                  joined(names_at(table, table.key_fields_at)), name, place, dialect.for_update()),
      fmt::format("UPDATE {} SET {} = $1 WHERE {} = $2", name, place, dialect.row_id())};
}

}  // namespace

Statements::Statements(const Schema& schema, const Database& dialect) {
  const std::string& place = schema.place_name();
  Texts keyless_tests;
  for (const Table& table : schema.tables) {
    tables.push_back(statements_for(schema, table, dialect));
    keyless_tests.push_back(
        fmt::format("EXISTS (SELECT 1 FROM {} WHERE {} IS NULL)", tables.back().name, place));
  }
  any_keyless = "SELECT 1 WHERE " + joined(keyless_tests, " OR ");
  const TableStatements& main = tables.front();
  const std::string select =
      fmt::format("SELECT {} FROM {} WHERE {}", main.columns, main.name, place);
  constexpr std::array<std::string_view, 4> comparisons{">=", ">", "<=", "<"};
  for (std::size_t match = 0; match < nearest.size(); ++match) {
    nearest[match] = fmt::format("{} {} $1 ORDER BY {}{} LIMIT $2", select, comparisons[match],
                                 place, match < 2 ? "" : " DESC");
  }
  lock_row = fmt::format("{} = $1{}", select, dialect.for_update());
  insert_new = fmt::format("{} ON CONFLICT ({}) DO NOTHING RETURNING 1", main.insert, place);
}

std::string definition_of(const Schema& schema, const Database& dialect) {
  Texts statements;
  for (const Table& table : schema.tables) {
    statements.push_back(fmt::format("CREATE TABLE {} (\n  {}\n)", quote_name(table.name),
                                     joined(column_definitions(schema, table, dialect), ",\n  ")));
  }
  add_triggers(schema, dialect, statements);
  return joined(statements, ";\n");
}

std::string renaming_of(const Schema& from, const Schema& to, const Database& dialect) {
  Texts statements;
  for (std::size_t number = 0; number < from.tables.size(); ++number) {
    const Table& table = from.tables[number];
    for (const std::string_view job : {"keeps_key", "follows"})
      statements.push_back(dialect.drop_trigger(trigger_name(table, job)));
    statements.push_back(fmt::format("ALTER TABLE {} RENAME TO {}", quote_name(table.name),
                                     quote_name(to.tables[number].name)));
  }
  add_triggers(to, dialect, statements);
  return joined(statements, ";\n");
}

}  // namespace vse::redirect
