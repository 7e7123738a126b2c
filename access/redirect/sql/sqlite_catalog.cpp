#include <algorithm>
#include <cctype>

#include "access/redirect/sql/engines.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

// A row of sqlite_master.
struct SchemaObject {
  std::string type, name, table, sql;
};

bool mentions(std::string_view sql, std::string_view name) {
  const std::string text = ' ' + upper(sql) + ' ';
  const std::string word = upper(name);
  const auto is_in_word = [&](std::size_t at) {
    return text[at] == '_' || std::isalnum(static_cast<unsigned char>(text[at])) != 0;
  };
  for (std::size_t at = 0; (at = text.find(word, at + 1)) != std::string::npos;) {
    if (!is_in_word(at - 1) && !is_in_word(at + word.size())) return true;
  }
  return false;
}

Result<Addition> change_to(Database& database, const MadeTable& table) {
  for (const Row& row : TRY(database.query("SELECT name FROM pragma_table_xinfo($1)",
                                           {Value::of_text(table.name)}))) {
    if (!table.columns.contains(row[0].data))
      return Addition{fmt::format("column {}.{}", table.name, row[0].data), true};
  }
  return Addition{"a change to the definition of " + table.name, true};
}

// Another cluster's trigger has the names of its columns, and one of those may be a table's too.
bool is_named_like_our_trigger(const SchemaObject& object) {
  const std::string& name = object.name;
  const bool fills_exact_column = name.find("_exact") != std::string::npos &&
                                  (name.ends_with("_insert") || name.ends_with("_update"));
  return object.type == "trigger" && name.starts_with(object.table + '_') &&
         (name.ends_with("_keeps_key") || fills_exact_column);
}

// SQLite records no dependencies, so a view, trigger or virtual table counts if it has the name.
Result<bool> depends_on(Database& database, const SchemaObject& object, const MadeTable& table) {
  if (object.type == "index" || is_named_like_our_trigger(object) ||
      !mentions(object.sql, table.name))
    return false;
  if (object.type != "table" || object.sql.starts_with("CREATE VIRTUAL")) return true;
  return !TRY(database.query(
                  "SELECT 1 FROM pragma_foreign_key_list($1) WHERE lower(\"table\") = $2",
                  {Value::of_text(object.name), Value::of_text(table.name)}))
              .empty();
}

Result<std::optional<Addition>> addition_in(Database& database, const SchemaObject& object,
                                            const std::vector<MadeTable>& tables) {
  const std::string what = object.type + ' ' + object.name;
  const auto own = std::ranges::find_if(
      tables, [&](const MadeTable& table) { return upper(table.name) == upper(object.table); });
  if (own == tables.end()) {
    for (const MadeTable& table : tables) {
      if (TRY(depends_on(database, object, table))) return Addition{what};
    }
    return std::nullopt;
  }
  if (object.type == "index") return Addition{what, object.sql.starts_with("CREATE UNIQUE")};
  if (object.type == "table") {
    if (object.sql == own->definition) return std::nullopt;
    return TRY(change_to(database, *own));
  }
  const bool is_ours = std::ranges::any_of(tables, [&](const MadeTable& table) {
    return std::ranges::count(table.triggers, object.name) > 0;
  });
  return is_ours ? std::nullopt : std::optional(Addition{what, true});
}

}  // namespace

Result<Additions> sqlite_additions(Database& database, const std::vector<MadeTable>& tables) {
  Additions additions;
  for (const Row& row : TRY(database.query(
           "SELECT type, name, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL"))) {
    const SchemaObject object{row[0].data, row[1].data, row[2].data, row[3].data};
    if (auto addition = TRY(addition_in(database, object, tables)))
      additions.push_back(*std::move(addition));
  }
  return additions;
}

// SQLite before 3.39 cannot open a file in which any trigger says IS DISTINCT FROM, as ours did.
// So this covers the tables of all clusters.
Result<std::string> sqlite_trigger_rewrites(Database& database) {
  std::string statements;
  for (const Row& row : TRY(database.query(
           "SELECT name, replace(sql, ' IS DISTINCT FROM ', ' IS NOT ') FROM sqlite_master "
           "WHERE type = 'trigger' AND sql LIKE '% IS DISTINCT FROM %''a VSAM key cannot "
           "change%'")))
    statements += fmt::format("DROP TRIGGER {}; {};\n", quote_name(row[0].data), row[1].data);
  return statements;
}

}  // namespace vse::redirect
