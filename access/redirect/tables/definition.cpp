#include "access/redirect/tables/definition.h"

namespace vse::redirect {
namespace {

struct Trigger {
  std::string name;
  std::string sql;
};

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

std::string exact_type_name(const Column& column, const Database& dialect) {
  return dialect.type_name({ColumnType::Kind::decimal, column.type.size, column.type.scale});
}

std::string make_table_sql(const Schema& schema, const Table& table, const Database& dialect) {
  return fmt::format("CREATE TABLE {} (\n  {}\n)", quote_name(table.name),
                     joined(table_items(schema, table, dialect), ",\n  "));
}

std::string trigger_name(const Table& table, std::string_view job) {
  return sql_name(fmt::format("{}_{}", table.name, job));
}

// A number and its exact column are filled in from each other, so either may start as NULL.
Trigger key_guard(const Schema& schema, const Table& table, const Database& dialect) {
  std::vector<std::string> columns;
  std::vector<std::string> changes;
  const auto guard = [&](const std::string& column, bool may_start_null) {
    columns.push_back(column);
    const std::string change = fmt::format("OLD.{0} {1} NEW.{0}", column, dialect.is_not());
    changes.push_back(may_start_null ? fmt::format("(OLD.{} IS NOT NULL AND {})", column, change)
                                     : change);
  };
  for (const std::size_t at : table.key_fields_at) {
    const Column& column = table.columns[at];
    guard(quote_name(column.source_name()), !column.exact_name.empty());
  }
  guard(schema.place_name(), false);
  const std::string name = trigger_name(table, "keeps_key");
  return {name,
          dialect.refuse_updates(quote_name(name), quote_name(table.name), joined(columns),
                                 fmt::format("OLD.{} IS NOT NULL AND ({})", schema.place_name(),
                                             joined(changes, " OR ")),
                                 "a VSAM key cannot change: delete the row and insert another")};
}

// For SQLite. Whichever of a number and its exact column SQL sets, the other follows. A float that
// is too large to have kept all of the field's digits is refused.
Trigger exact_column_trigger(const Table& table, std::size_t at, bool is_for_update) {
  const Column& column = table.columns[at];
  const std::string name =
      trigger_name(table, fmt::format("exact{}_{}", at + 1, is_for_update ? "update" : "insert"));
  const std::string number = quote_name(column.name);
  const std::string exact = quote_name(column.exact_name);
  const bool is_whole = column.type.size != 0 && column.type.scale == 0;
  std::string when =
      fmt::format("NEW.{} IS NOT CAST(NEW.{} AS {})", number, exact, is_whole ? "NUMERIC" : "REAL");
  if (is_for_update)
    when += fmt::format(" AND (NEW.{0} IS NOT OLD.{0} OR NEW.{1} IS NOT OLD.{1})", number, exact);
  const std::string is_number_given =
      fmt::format("NEW.{} IS {}", exact, is_for_update ? "OLD." + exact : "NULL");
  std::string refusal;
  if (column.type.size != 0) {
    refusal = fmt::format(
        "SELECT RAISE(ABORT, '{} cannot hold so many digits: set {} instead, as text') "
        "WHERE {} AND typeof(NEW.{}) = 'real' AND abs(NEW.{}) >= 1e{}; ",
        column.name, column.exact_name, is_number_given, number, number,
        std::int64_t{float_digits_max} - column.type.scale);
  }
  const std::string value =
      fmt::format("CASE WHEN {} THEN NEW.{} ELSE NEW.{} END", is_number_given, number, exact);
  return {name,
          fmt::format("CREATE TRIGGER {0} AFTER {1} ON {2} WHEN {3} BEGIN {4}UPDATE {2} "
                      "SET {5} = CAST({7} AS TEXT), {6} = {7} WHERE _rowid_ = NEW._rowid_; END",
                      quote_name(name),
                      is_for_update ? fmt::format("UPDATE OF {}, {}", number, exact) : "INSERT",
                      quote_name(table.name), when, refusal, number, exact, value)};
}

std::vector<Trigger> triggers_of(const Schema& schema, const Table& table,
                                 const Database& dialect) {
  std::vector<Trigger> triggers{key_guard(schema, table, dialect)};
  const std::string follows = trigger_name(table, "follows");
  const std::string cascade =
      dialect.cascade_delete_sql(quote_name(follows), quote_name(schema.main().name),
                                 quote_name(table.name), schema.place_name());
  if (!table.is_main && !cascade.empty()) triggers.push_back({follows, cascade});
  for (std::size_t at = 0; at < table.columns.size(); ++at) {
    if (table.columns[at].exact_name.empty()) continue;
    for (const bool is_for_update : {false, true})
      triggers.push_back(exact_column_trigger(table, at, is_for_update));
  }
  return triggers;
}

}  // namespace

std::vector<std::string> table_items(const Schema& schema, const Table& table,
                                     const Database& dialect) {
  std::vector<std::string> items;
  std::string exact_columns;
  for (const Column& column : table.columns) {
    items.push_back(quote_name(column.name) + ' ' + dialect.type_name(column.type));
    if (column.exact_name.empty()) continue;
    exact_columns +=
        fmt::format(",\n  {} {}", quote_name(column.exact_name), exact_type_name(column, dialect));
  }
  auto unique = table.names_at(table.is_main ? table.key_fields_at : table.subscripts_at);
  if (table.is_main) {
    items[table.place_at] += place_constraints(schema);
  } else {
    items[table.place_at] +=
        fmt::format("{} REFERENCES {} ({}) ON DELETE CASCADE", schema.odd_key_at ? "" : " NOT NULL",
                    quote_name(schema.main().name), schema.place_name());
    for (const std::size_t at : table.subscripts_at) items[at] += " NOT NULL";
    unique.insert(unique.begin(), schema.place_name());
  }
  items.back() += exact_columns;
  if (table.is_main) {
    if (!schema.odd_key_at) return items;
    items[*schema.odd_key_at] += fmt::format(" NOT NULL DEFAULT {}", dialect.no_bytes());
    unique.push_back(table.columns[*schema.odd_key_at].name);
  }
  items.push_back(fmt::format("UNIQUE ({})", joined(unique)));
  return items;
}

std::string make_triggers_sql(const Schema& schema, const Database& dialect) {
  std::string sql;
  for (const Table& table : schema.tables) {
    for (const Trigger& trigger : triggers_of(schema, table, dialect)) sql += trigger.sql + ";\n";
  }
  return sql;
}

std::string drop_triggers_sql(const Schema& schema, const Database& dialect) {
  std::string sql;
  for (const Table& table : schema.tables) {
    for (const Trigger& trigger : triggers_of(schema, table, dialect))
      sql += dialect.drop_trigger(quote_name(trigger.name)) + ";\n";
  }
  return sql;
}

std::string definition_of(const Schema& schema, const Database& dialect) {
  std::string sql;
  for (const Table& table : schema.tables) sql += make_table_sql(schema, table, dialect) + ";\n";
  return sql + make_triggers_sql(schema, dialect);
}

std::string renaming_of(const Schema& from, const Schema& to, const Database& dialect) {
  std::string sql = drop_triggers_sql(from, dialect);
  for (std::size_t number = 0; number < from.tables.size(); ++number) {
    sql += fmt::format("ALTER TABLE {} RENAME TO {};\n", quote_name(from.tables[number].name),
                       quote_name(to.tables[number].name));
  }
  return sql + make_triggers_sql(to, dialect);
}

MadeTable as_made(const Schema& schema, const Table& table, const Database& dialect) {
  MadeTable made{table.name, make_table_sql(schema, table, dialect)};
  for (const Column& column : table.columns) {
    made.columns[column.name] = dialect.type_name(column.type);
    if (!column.exact_name.empty())
      made.columns[column.exact_name] = exact_type_name(column, dialect);
  }
  for (const Trigger& trigger : triggers_of(schema, table, dialect))
    made.triggers.push_back(trigger.name);
  return made;
}

}  // namespace vse::redirect
