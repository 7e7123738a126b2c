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

  Result<> load(const std::string& table, const std::string& columns,
                const RowSource& next) override {
    const Row* row = next();
    if (row == nullptr) return {};
    sqlite3_stmt* insert = TRY(prepared(
        fmt::format("INSERT INTO {} ({}) VALUES ({})", table, columns, placeholders(row->size()))));
    for (Rows none; row != nullptr; row = next()) TRY(run(insert, *row, none));
    return {};
  }

  Result<> begin(Purpose purpose) override {
    TRY(query(purpose == Purpose::write ? "BEGIN IMMEDIATE" : "BEGIN", {}));
    return {};
  }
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

  // SQLite has no exact decimals, so they are stored as text. The type name records the kind.
  std::string type_name(const ColumnType& type) const override {
    switch (type.kind) {
      case ColumnType::Kind::text: return "TEXT";
      case ColumnType::Kind::bytes: return "BLOB";
      case ColumnType::Kind::integer: return "INTEGER";
      case ColumnType::Kind::decimal: break;
    }
    return type.size == 0 ? "DECIMAL_TEXT"
                          : fmt::format("DECIMAL_TEXT({},{})", type.size, type.scale);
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

  static Row current_row(sqlite3_stmt* statement) {
    Row row(sqlite3_column_count(statement));
    for (int column = 0; Value & value : row) {
      const int type = sqlite3_column_type(statement, column);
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
