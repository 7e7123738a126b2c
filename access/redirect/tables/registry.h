#pragma once

#include "access/redirect/tables/schema.h"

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

// The table vsed_tables, which says for each cluster's tables how they were made.
class Registry {
 public:
  Registry(Database& database, std::string main_table)
      : database_(database), name_(Value::of_text(std::move(main_table))) {}

  // Makes the tables if need be. Those that keep an older map give that map's schema, and a note.
  Result<Schema> enter(const TableChoice& choice, std::string& note);
  // Free text that the writer of the tables maintains; empty for new or emptied tables.
  Result<std::string> state();
  Result<> set_state(const std::string& state);
  // Whether somebody has added constraints or triggers.
  Result<bool> has_added_guards();
  // Does nothing to tables that are not this cluster's.
  Result<> empty_tables(const TableChoice& choice);
  // Tables that have the new name already must be empty, and are dropped.
  Result<> rename(const TableChoice& from, const TableChoice& to);

 private:
  struct Entry {
    std::string cluster;
    std::string shape;
    std::string map;
    std::vector<std::string> tables;
    std::uint64_t guards = 0;
    std::string state;
  };
  Result<std::optional<Entry>> read();
  Result<> change(const std::function<Result<>()>& work);
  Result<std::optional<Schema>> usable_schema(const TableChoice& choice, std::string& note);
  Result<std::optional<Entry>> read_own(const TableChoice& choice);
  Result<bool> has_rows();
  Result<> drop_tables();
  Result<> make_tables(const TableChoice& choice, const Schema& schema);
  Result<std::uint64_t> count_guards(const std::vector<std::string>& tables);

  Database& database_;
  Value name_;
};

}  // namespace vse::redirect
