#pragma once

#include "access/redirect/tables/schema.h"
#include "access/redirect/tables/shape.h"

namespace vse::redirect {

// Which tables a cluster's records are in.
struct TableChoice {
  Target target;
  std::string name;  // of the main table
  // The rule gave the name, so the tables may have been made for a cluster of another name.
  bool is_named = false;
  // The tables are a mirror and can be refilled, so a new map may replace them even if they have
  // rows.
  bool is_a_copy = false;
  // The prefix of the state of this system's mirror tables.
  std::string copy_state;
  std::string catalog;
  vsam::Cluster cluster;
  std::optional<maps::RecordMap> map;
  const CodePage* code_page = nullptr;
};

// The state of tables that hold the only copy of their records.
constexpr std::string_view owned_state = "owned";

// Version 1 has one table for a record's fields however many they are, and in SQLite its decimals
// are text. Version 2 keeps to the engine's TableLimits. Tables that are the same in both are
// entered as version 1, so that systems of either age can share them.
constexpr std::uint64_t tables_version = 2;

// The table vsed_tables, which says for each cluster's tables how they were made.
class Registry {
 public:
  Registry(Database& database, std::string main_table)
      : database_(database), name_(Value::of_text(std::move(main_table))) {}

  // Makes or migrates the tables if need be. Those that keep an older map give that map's schema.
  Result<Schema> enter(const TableChoice& choice);
  // What the console should say about the last enter().
  const std::vector<std::string>& notes() const { return notes_; }
  // Free text that the writer of the tables maintains; empty for new or emptied tables.
  Result<std::string> state();
  Result<> set_state(const std::string& state);
  // Whether somebody has added what can refuse a row, such as a constraint or a trigger.
  Result<bool> has_added_guards(const Schema& schema);
  // Does nothing to tables that are not this cluster's.
  Result<> empty_tables(const TableChoice& choice);
  // Tables that have the new name already must be empty, and are dropped.
  Result<> rename(const TableChoice& from, const TableChoice& to);

 private:
  struct Entry {
    std::uint64_t version = 0;
    std::string cluster;
    Shape shape;
    std::string map;
    std::vector<std::string> tables;
    std::uint64_t guards = 0;
    std::string state;
  };
  Result<std::optional<Entry>> read();
  Result<> change(const std::function<Result<>()>& work);
  Result<std::optional<Entry>> read_own(const TableChoice& choice);
  Result<> write(const Entry& entry);
  Result<Schema> schema_of(const TableChoice& choice, const Entry& entry) const;
  Result<Additions> additions_to(const Schema& schema, const Entry& entry);
  Result<std::optional<Schema>> usable_schema(const TableChoice& choice, bool may_change);
  Result<bool> has_rows();
  Result<> drop_tables(const TableChoice& choice);
  Result<Schema> make_tables(const TableChoice& choice);
  Result<std::uint64_t> count_guards(const std::vector<std::string>& tables);

  // registry_upgrade.cpp
  Result<> upgrade(const TableChoice& choice);
  Result<> make_compatible(const std::vector<std::string>& tables);
  Result<bool> needs_numbers(const TableChoice& choice, const Entry& entry) const;
  Result<> give_numbers(const TableChoice& choice);
  Result<> correct_code_page(const TableChoice& choice);
  Result<> note_refusal(const Result<>& outcome, std::string_view consequence);

  Database& database_;
  Value name_;
  std::vector<std::string> notes_;
};

}  // namespace vse::redirect
