#include <sqlite3.h>

#include <unordered_map>

#include "access/redirect/sql/engines.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

class Sqlite final : public Database {
 public:
  Sqlite(const Target& target, IsCancelled is_cancelled)
      : who_("SQLite " + printable(target.database)),
        timeout_(target.timeout),
        is_cancelled_(std::move(is_cancelled)) {}
  Sqlite(const Sqlite&) = delete;
  Sqlite& operator=(const Sqlite&) = delete;
  ~Sqlite() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(connection_);
  }

  Result<> open(const Target& target) {
    TRY(checked(sqlite3_open_v2(target.database.c_str(), &connection_,
                                SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
                                nullptr)));
    sqlite3_busy_handler(
        connection_,
        [](void* self, int tries) { return static_cast<Sqlite*>(self)->wait_again(tries) ? 1 : 0; },
        this);
    // Otherwise a quoted column that is missing would pass for a string.
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
    TRY(use_log());
    return execute("PRAGMA synchronous=NORMAL; PRAGMA foreign_keys=ON; PRAGMA cache_size=-32768");
  }

  Result<Rows> query(const std::string& sql, const Row& parameters) override {
    Rows rows;
    TRY(run(TRY(prepared(sql)), parameters, rows));
    return rows;
  }

  Result<> execute(const std::string& sql) override {
    return checked(sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr));
  }

  Result<> load(const std::string& /*table*/, const std::string& /*columns*/,
                const std::string& insert, const RowSource& next) override {
    sqlite3_stmt* statement = TRY(prepared(insert));
    Rows none;
    for (const Row* row = next(); row != nullptr; row = next()) TRY(run(statement, *row, none));
    return {};
  }

  Result<> begin(Purpose purpose) override {
    TRY(query(purpose == Purpose::write ? "BEGIN IMMEDIATE" : "BEGIN", {}));
    return {};
  }
  Result<> commit() override { return execute("COMMIT"); }
  Result<> rollback() override { return execute("ROLLBACK"); }
  Result<> wait_for_disk(bool waits) override {
    return execute(waits ? "PRAGMA synchronous=FULL" : "PRAGMA synchronous=NORMAL");
  }
  bool waits_for_disk_by_custom() const override { return false; }

  Result<> empty_tables(const std::vector<std::string>& tables) override {
    return execute("DELETE FROM " + joined(tables, "; DELETE FROM "));
  }
  Result<bool> has_table(const std::string& name) override {
    return !TRY(query("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = $1",
                      {Value::of_text(name)}))
                .empty();
  }
  Result<std::uint64_t> count_guards(const std::string& name) override {
    return TRY(query("SELECT 1 FROM sqlite_master WHERE tbl_name = $1 AND "
                     "(type = 'trigger' OR sql LIKE 'CREATE UNIQUE%')",
                     {Value::of_text(name)}))
        .size();
  }

  Result<Additions> additions_to(const std::vector<MadeTable>& tables) override {
    return sqlite_additions(*this, tables);
  }
  Result<std::string> compatibility_sql(const std::vector<std::string>& /*tables*/) override {
    return sqlite_trigger_rewrites(*this);
  }
  Result<bool> is_read_only() override { return sqlite3_db_readonly(connection_, "main") == 1; }

  // The number of columns is SQLite's default, so that other programs can open the file.
  TableLimits limits() const override { return {.columns_max = 2000, .has_exact_decimals = false}; }
  std::string_view is_not() const override { return "IS NOT"; }

  // SQLite takes a column's affinity from the words TEXT and REAL. Plain DECIMAL holds an integer
  // of 64 bits as such, and anything larger as a float.
  std::string type_name(const ColumnType& type) const override {
    const std::string digits = type.size == 0 ? "" : fmt::format("({},{})", type.size, type.scale);
    switch (type.kind) {
      case ColumnType::Kind::text: return "TEXT";
      case ColumnType::Kind::bytes: return "BLOB";
      case ColumnType::Kind::integer: return "INTEGER";
      case ColumnType::Kind::decimal: return "DECIMAL_TEXT" + digits;
      case ColumnType::Kind::approximate: break;
    }
    return (type.size != 0 && type.scale == 0 ? "DECIMAL" : "DECIMAL_REAL") + digits;
  }
  std::string_view no_bytes() const override { return "X''"; }
  std::string_view row_id() const override { return "_rowid_"; }
  std::string_view for_update() const override { return ""; }
  std::string drop_trigger(const std::string& trigger) const override {
    return "DROP TRIGGER IF EXISTS " + trigger;
  }
  // A trigger is needed because other programs open SQLite with foreign keys off.
  std::string cascade_delete_sql(const std::string& trigger, const std::string& parent,
                                 const std::string& child, const std::string& key) const override {
    return fmt::format(
        "CREATE TRIGGER {0} AFTER DELETE ON {1} BEGIN DELETE FROM {2} WHERE {3} = OLD.{3}; END",
        trigger, parent, child, key);
  }
  std::string refuse_updates(const std::string& trigger, const std::string& table,
                             const std::string& columns, const std::string& condition,
                             std::string_view why) const override {
    return fmt::format(
        "CREATE TRIGGER {} BEFORE UPDATE OF {} ON {} WHEN {} BEGIN SELECT RAISE(ABORT, '{}'); END",
        trigger, columns, table, condition, why);
  }

 private:
  bool wait_again(int tries) {
    const auto now = std::chrono::steady_clock::now();
    if (tries == 0) waiting_since_ = now;
    if (now - waiting_since_ >= (is_cancelled_() ? std::chrono::seconds(1) : timeout_))
      return false;
    sqlite3_sleep(std::min(1 + tries / 8, 20));
    return true;
  }

  // The change of mode does not always wait for another connection by itself.
  Result<> use_log() {
    const auto started = std::chrono::steady_clock::now();
    for (;; sqlite3_sleep(5)) {
      Result<> outcome = execute("PRAGMA journal_mode=WAL");
      if (outcome || sqlite3_errcode(connection_) != SQLITE_BUSY || is_cancelled_() ||
          std::chrono::steady_clock::now() - started >= timeout_)
        return outcome;
    }
  }

  Result<> checked(int code) const {
    using enum vsam::Feedback;
    if (code == SQLITE_OK || code == SQLITE_DONE) return {};
    const bool is_away = code == SQLITE_CANTOPEN || code == SQLITE_IOERR || code == SQLITE_FULL ||
                         code == SQLITE_NOTADB || code == SQLITE_READONLY || code == SQLITE_CORRUPT;
    return database_error(is_away               ? database_unreachable
                          : code == SQLITE_BUSY ? held_exclusively
                                                : database_refused,
                          who_, sqlite3_errmsg(connection_));
  }

  Result<sqlite3_stmt*> prepared(const std::string& sql) {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr)
      TRY(checked(sqlite3_prepare_v2(connection_, sql.c_str(), -1, &statement, nullptr)));
    return statement;
  }

  static int bind(sqlite3_stmt* statement, int number, const Value& value) {
    const int size = narrow<int>(value.data.size());
    if (value.is_null()) return sqlite3_bind_null(statement, number);
    return value.kind == Value::Kind::bytes
               ? sqlite3_bind_blob(statement, number, value.data.data(), size, SQLITE_STATIC)
               : sqlite3_bind_text(statement, number, value.data.data(), size, SQLITE_STATIC);
  }

  // A float has 15 digits that came from the decimal. The type name says how many follow the point.
  static std::string real_text(sqlite3_stmt* statement, int column) {
    std::string text = fmt::format("{:.15g}", sqlite3_column_double(statement, column));
    const char* declared = sqlite3_column_decltype(statement, column);
    const std::string_view type = declared != nullptr ? declared : "";
    if (!type.starts_with("DECIMAL_REAL(") || text.find_first_of("en") != std::string::npos)
      return text;
    const std::size_t comma = type.find(',');
    const std::uint64_t scale =
        parse_number(type.substr(comma + 1, type.size() - comma - 2)).value_or(0);
    if (text.find('.') == std::string::npos) text += '.';
    text.resize(std::max(text.size(), text.find('.') + 1 + std::min<std::size_t>(scale, 15)), '0');
    return text;
  }

  static Row current_row(sqlite3_stmt* statement) {
    Row row(sqlite3_column_count(statement));
    for (int column = 0; Value & value : row) {
      const int type = sqlite3_column_type(statement, column);
      if (type == SQLITE_FLOAT) {
        value = Value::of_text(real_text(statement, column++));
        continue;
      }
      const auto* data = static_cast<const char*>(sqlite3_column_blob(statement, column));
      if (type != SQLITE_NULL)
        value.kind = type == SQLITE_BLOB ? Value::Kind::bytes : Value::Kind::text;
      if (data != nullptr) value.data.assign(data, sqlite3_column_bytes(statement, column));
      ++column;
    }
    return row;
  }

  Result<> run(sqlite3_stmt* statement, const Row& parameters, Rows& rows) {
    int number = 0;
    for (const Value& value : parameters) TRY(checked(bind(statement, ++number, value)));
    int code = 0;
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) rows.push_back(current_row(statement));
    Result<> outcome = checked(code);
    sqlite3_reset(statement);
    return outcome;
  }

  std::string who_;
  std::chrono::milliseconds timeout_;
  IsCancelled is_cancelled_;
  std::chrono::steady_clock::time_point waiting_since_;
  sqlite3* connection_ = nullptr;
  std::unordered_map<std::string, sqlite3_stmt*> statements_;
};

}  // namespace

Result<std::unique_ptr<Database>> open_sqlite(const Target& target,
                                              Database::IsCancelled is_cancelled) {
  auto database = std::make_unique<Sqlite>(target, std::move(is_cancelled));
  TRY(database->open(target));
  return database;
}

}  // namespace vse::redirect
