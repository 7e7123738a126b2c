#include "access/redirect/tables/statements.h"

namespace vse::redirect {
namespace {

using Texts = std::vector<std::string>;

TableStatements statements_for(const Schema& schema, const Table& table, const Database& dialect) {
  const std::string& place = schema.place_name();
  const std::string name = quote_name(table.name);
  Texts sources;
  Texts targets;
  Texts values;
  Texts changes;
  for (const Column& column : table.columns) {
    sources.push_back(quote_name(column.source_name()));
    for (const std::string& target : {column.name, column.exact_name}) {
      if (target.empty()) continue;
      targets.push_back(quote_name(target));
      values.push_back(fmt::format("${}", sources.size()));
      if (!column.identifies) changes.push_back(fmt::format("{0} = excluded.{0}", targets.back()));
    }
  }
  const std::string columns = joined(sources);
  const std::string insert =
      fmt::format("INSERT INTO {} ({}) VALUES ({})", name, joined(targets), joined(values));
  Texts identity = table.names_at(table.subscripts_at);
  identity.insert(identity.begin(), place);
  Texts tests;
  for (const std::string& column : identity)
    tests.push_back(fmt::format("{} = ${}", column, tests.size() + 1));
  return {
      name,
      columns,
      insert,
      fmt::format("{} ON CONFLICT ({}) DO UPDATE SET {}", insert, joined(identity),
                  joined(changes)),
      fmt::format("DELETE FROM {} WHERE {}", name, joined(tests, " AND ")),
      fmt::format("SELECT {} FROM {} WHERE {} BETWEEN $1 AND $2", columns, name, place),
      fmt::format("SELECT {}, {} FROM {} WHERE {} IS NULL{}", dialect.row_id(),
                  joined(table.names_at(table.key_fields_at)), name, place, dialect.for_update()),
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

}  // namespace vse::redirect
