#pragma once

#include "access/redirect/tables/schema.h"

// Changes to tables that an earlier release wrote. Each runs inside a transaction, keeps every
// record's bytes, and keeps what users have added.
namespace vse::redirect {

// For SQLite, with foreign keys off: turns decimal text into numbers. `from` and `to` have the same
// tables and fields.
Result<> convert_decimal_columns(Database& database, const Schema& from, const Schema& to);

// Swaps the two characters that the former table of code page 278 had in each other's place.
Result<> convert_former_278(Database& database, const Schema& schema);

}  // namespace vse::redirect
