#pragma once

#include <array>

#include "access/redirect/tables/schema.h"

namespace vse::redirect {

// The SQL for one table. Parameters that are a row follow the table's columns.
struct TableStatements {
  std::string name;     // quoted
  std::string columns;  // those that have the values
  std::string insert;
  std::string put;
  // Takes the record's key, RBA or number, and then any subscripts.
  std::string erase;
  std::string between;  // lowest place, highest place
  // For rows that SQL added without a vsam_key.
  std::string keyless;   // gives the row's id, then the key's fields
  std::string give_key;  // key, row's id
};

// All the SQL that reads and changes the tables of one schema.
struct Statements {
  Statements(const Schema& schema, const Database& dialect);

  std::vector<TableStatements> tables;
  // Of the main table.
  std::array<std::string, 4> nearest;  // by vsam::Match: place, limit
  std::string lock_row;                // place
  std::string insert_new;              // gives a row unless the key is taken
  std::string any_keyless;
};

}  // namespace vse::redirect
