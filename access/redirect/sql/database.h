#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "access/vsam/model/feedback.h"
#include "base/bytes.h"

namespace vse::redirect {

enum class Engine { sqlite, postgresql };

// Identifies a database. It holds no password, so a message may show it.
struct Target {
  Engine engine = Engine::sqlite;
  std::string database;  // a file, or libpq's connection string
  std::string password_variable;
  std::string password_file;
  // How long to wait for a connection, an answer or a lock.
  std::chrono::milliseconds timeout = std::chrono::seconds(30);
};

// Numbers are passed as text, which keeps them exact.
struct Value {
  enum class Kind { null, text, bytes };
  Kind kind = Kind::null;
  std::string data;

  static Value of_text(std::string text) { return {Kind::text, std::move(text)}; }
  static Value of_bytes(Bytes bytes) { return {Kind::bytes, std::string(chars_of(bytes))}; }
  bool is_null() const { return kind == Kind::null; }
};
using Row = std::vector<Value>;
using Rows = std::vector<Row>;

struct ColumnType {
  // `approximate` is a decimal that is held as a binary float; see TableLimits.
  enum class Kind { text, bytes, integer, decimal, approximate };
  Kind kind = Kind::text;
  std::uint32_t size = 0;  // characters or digits; zero for any number
  std::uint32_t scale = 0;
};

// What one table of an engine can hold. The defaults limit nothing.
struct TableLimits {
  std::size_t columns_max = SIZE_MAX;
  std::size_t row_bytes_max = SIZE_MAX;
  std::size_t index_columns_max = SIZE_MAX;
  // Without them, a decimal compares as a number only if it is held as a float.
  bool has_exact_decimals = true;
};

// A table as we made it. No name is quoted.
struct MadeTable {
  std::string name;
  std::string definition;                      // its CREATE TABLE
  std::map<std::string, std::string> columns;  // with their type names
  std::vector<std::string> triggers;
};

// Something that a user has added to our tables, or built on them.
struct Addition {
  std::string what;  // "view balances"
  bool can_refuse_rows = false;
};
using Additions = std::vector<Addition>;

// One connection, for one thread at a time. Its Errors are refusals: `database_unreachable`, after
// which it is of no more use; `held_exclusively`, for a lock that stayed taken; `database_refused`.
class Database {
 public:
  // Once it is true, a connect ends at once, and any other wait after a second.
  using IsCancelled = std::function<bool()>;
  static Result<std::unique_ptr<Database>> connect(
      const Target& target, IsCancelled is_cancelled = [] { return false; });
  virtual ~Database() = default;

  // Parameters are $1, $2 and so on, in that order. The statement is prepared once.
  virtual Result<Rows> query(const std::string& sql, const Row& parameters = {}) = 0;
  // Any number of statements, without parameters or results.
  virtual Result<> execute(const std::string& sql) = 0;
  // The fastest way to add rows, inside a transaction: by `insert`, or straight into the columns.
  // `next` gives null after the last.
  using RowSource = std::function<const Row*()>;
  virtual Result<> load(const std::string& table, const std::string& columns,
                        const std::string& insert, const RowSource& next) = 0;

  enum class Purpose { read, write };
  virtual Result<> begin(Purpose purpose) = 0;
  virtual Result<> commit() = 0;
  virtual Result<> rollback() = 0;
  // Sets whether a commit waits for the disk. Each engine starts with its own default.
  virtual Result<> wait_for_disk(bool waits) = 0;
  virtual bool waits_for_disk_by_custom() const = 0;
  // Locks that only other vsed systems heed. SQLite, with its one writer, needs none.
  virtual Result<> lock_until_commit(std::int64_t /*lock*/) { return {}; }
  virtual Result<bool> try_lock(std::int64_t /*lock*/) { return true; }
  virtual Result<> unlock(std::int64_t /*lock*/) { return {}; }

  // Inside a transaction. Their names are quoted, and children come first.
  virtual Result<> empty_tables(const std::vector<std::string>& tables) = 0;
  virtual Result<bool> has_table(const std::string& name) = 0;
  // Counts a table's constraints and triggers, any of which can reject a row.
  virtual Result<std::uint64_t> count_guards(const std::string& name) = 0;
  // What would be lost or broken if these tables, which exist, were dropped. It may leave out what
  // count_guards() counts.
  virtual Result<Additions> additions_to(const std::vector<MadeTable>& tables) = 0;
  // Inside a transaction: keeps others from changing or using the tables. Their names are quoted.
  virtual Result<> lock_tables(const std::vector<std::string>& /*tables*/) { return {}; }
  // SQL that lets other software use our tables: old SQLite, or PostgreSQL's logical replication.
  // It changes no column and no row, and is empty once it has been run.
  virtual Result<std::string> compatibility_sql(const std::vector<std::string>& tables) = 0;
  virtual Result<bool> is_read_only() = 0;

  // Where the dialects differ. Names are given quoted.
  virtual TableLimits limits() const = 0;
  // The operator for "differs from", where NULL is a value.
  virtual std::string_view is_not() const = 0;
  virtual std::string type_name(const ColumnType& type) const = 0;
  virtual std::string_view no_bytes() const = 0;
  virtual std::string_view row_id() const = 0;
  virtual std::string_view for_update() const = 0;
  virtual std::string drop_trigger(const std::string& trigger) const = 0;
  // SQL for a trigger that cascades deletes; empty where a foreign key can be relied on for that.
  virtual std::string cascade_delete_sql(const std::string& trigger, const std::string& parent,
                                         const std::string& child,
                                         const std::string& key) const = 0;
  virtual std::string refuse_updates(const std::string& trigger, const std::string& table,
                                     const std::string& columns, const std::string& condition,
                                     std::string_view why) const = 0;
};

// Runs `work` inside a transaction so that, if it is refused, only its own part is undone.
Result<> with_savepoint(Database& database, const std::function<Result<>()>& work);
// Commits if `work` succeeds, and otherwise rolls back.
Result<> with_transaction(Database& database, const std::function<Result<>()>& work);
bool is_connection_string(std::string_view text);
// Without a connection: whether `target` could name a database, and has no password in it.
Result<> check_target(const Target& target);
std::string quote_name(std::string_view name);
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");
// "$1, $2, $3"
std::string placeholders(std::size_t count);

inline bool is_unreachable(const Error& error) {
  return vsam::refusal_in(error) == vsam::Feedback::database_unreachable;
}

}  // namespace vse::redirect
