#include <algorithm>

#include "access/redirect/tables/migration.h"
#include "access/redirect/tables/registry.h"

namespace vse::redirect {

Result<> Registry::make_compatible(const std::vector<std::string>& tables) {
  const std::string sql = TRY(database_.compatibility_sql(tables));
  return sql.empty() ? Result<>{} : database_.execute(sql);
}

// Tables that the database will not let us change go on working as they are.
Result<> Registry::note_refusal(const Result<>& outcome, std::string_view consequence) {
  if (outcome || vsam::refusal_in(outcome.error()) != vsam::Feedback::database_refused)
    return outcome;
  notes_.push_back(fmt::format("table {} cannot be migrated, so {}: {}", name_.data, consequence,
                               outcome.error().detail));
  return {};
}

Result<bool> Registry::needs_numbers(const TableChoice& choice, const Entry& entry) const {
  if (entry.version != 1 || database_.limits().has_exact_decimals) return false;
  const Schema schema = TRY(schema_of(choice, entry));
  return std::ranges::any_of(schema.tables, [](const Table& table) {
    return std::ranges::any_of(table.columns, [](const Column& column) {
      return column.type.kind == ColumnType::Kind::decimal;
    });
  });
}

Result<> Registry::give_numbers(const TableChoice& choice) {
  auto entry = TRY(read_own(choice));
  if (!entry || entry->version != 1) return {};
  const Schema from = TRY(schema_of(choice, *entry));
  if (from.may_overflow)
    return vsam::refuse(vsam::Feedback::database_refused, "it would have too many columns");
  entry->version = tables_version;
  const std::uint64_t guards_before = TRY(count_guards(entry->tables));
  TRY(convert_decimal_columns(database_, from, TRY(schema_of(choice, *entry))));
  entry->guards += TRY(count_guards(entry->tables)) - guards_before;
  TRY(write(*entry));
  notes_.push_back(fmt::format("table {} is migrated: its decimals are numbers now", name_.data));
  return {};
}

Result<> Registry::correct_code_page(const TableChoice& choice) {
  auto entry = TRY(read_own(choice));
  const unsigned code_page = choice.code_page->number();
  if (!entry || !entry->shape.has_other_278(code_page)) return {};
  TRY(convert_former_278(database_, TRY(schema_of(choice, *entry))));
  entry->shape.code_page = code_page;
  TRY(write(*entry));
  notes_.push_back(
      fmt::format("table {} is migrated: É and the backslash have changed places", name_.data));
  return {};
}

// Each step is a transaction, and looks again under the lock: another system may have been first.
Result<> Registry::upgrade(const TableChoice& choice) {
  const auto entry = TRY(read_own(choice));
  if (!entry || TRY(database_.is_read_only())) return {};
  if (!TRY(database_.compatibility_sql(entry->tables)).empty()) {
    // Records are right without it, so a table that is busy waits for a later OPEN.
    const Result<> outcome = change([&] { return make_compatible(entry->tables); });
    if (!outcome && is_unreachable(outcome.error())) return outcome.error();
  }
  if (TRY(needs_numbers(choice, *entry))) {
    // With foreign keys on, dropping the old table would delete its children's rows.
    TRY(database_.execute("PRAGMA foreign_keys = OFF"));
    const Result<> outcome = change([&] { return give_numbers(choice); });
    TRY(database_.execute("PRAGMA foreign_keys = ON; PRAGMA legacy_alter_table = OFF"));
    TRY(note_refusal(outcome, "its decimals stay text"));
  }
  if (!entry->shape.has_other_278(choice.code_page->number())) return {};
  return note_refusal(change([&] { return correct_code_page(choice); }),
                      "it goes on showing É and the backslash in each other's place");
}

}  // namespace vse::redirect
