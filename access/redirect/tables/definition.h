#pragma once

#include "access/redirect/tables/schema.h"

// The SQL that makes a schema's tables.
namespace vse::redirect {

// The items of CREATE TABLE: one for each of table.columns, and then any constraint. The last
// column's item also has the exact columns.
std::vector<std::string> table_items(const Schema& schema, const Table& table,
                                     const Database& dialect);
std::string make_triggers_sql(const Schema& schema, const Database& dialect);
std::string drop_triggers_sql(const Schema& schema, const Database& dialect);
// Makes the tables, with their constraints and triggers.
std::string definition_of(const Schema& schema, const Database& dialect);
// The SQL that renames the tables. The two schemas differ only in their table names.
std::string renaming_of(const Schema& from, const Schema& to, const Database& dialect);
MadeTable as_made(const Schema& schema, const Table& table, const Database& dialect);

}  // namespace vse::redirect
