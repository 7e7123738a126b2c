#include <db.h>
#include <lmdb.h>
#include <sqlite3.h>
#include <unistd.h>

#include "tests/bench/keyed_store.h"
#include "tests/bench/race.h"

// Each peer has one transaction for the whole piece of work, and a cache that holds the whole file.

namespace vse::bench {
namespace {

void expect(int code, int wanted = 0) {
  if (code != wanted) check(false, "the peer gave code " + std::to_string(code));
}

void* address_of(Bytes bytes) { return const_cast<std::uint8_t*>(bytes.data()); }

class Lmdb final : public KeyedStore {
 public:
  explicit Lmdb(unsigned flags) : flags_(flags) {}

  void open(Work work) override {
    expect(mdb_env_create(&environment_));
    expect(mdb_env_set_mapsize(environment_, std::size_t{16} << 30));
    expect(mdb_env_open(environment_, ".", flags_, 0600));
    expect(mdb_txn_begin(environment_, nullptr, work == Work::read ? MDB_RDONLY : 0, &change_));
    MDB_dbi table = 0;
    expect(mdb_dbi_open(change_, nullptr, 0, &table));
    expect(mdb_cursor_open(change_, table, &cursor_));
    put_flags_ = work == Work::load ? MDB_APPEND : MDB_NOOVERWRITE;
  }
  void put(Bytes record) override {
    MDB_val key{key_bytes, address_of(record)};
    MDB_val rest{record_bytes - key_bytes, address_of(record.subspan(key_bytes))};
    expect(mdb_cursor_put(cursor_, &key, &rest, put_flags_));
  }
  bool get(Bytes key, Buffer area) override { return fetch(key, MDB_SET_KEY, area); }
  bool next(Buffer area) override { return fetch({}, MDB_NEXT, area); }
  void close() override {
    mdb_cursor_close(cursor_);
    expect(mdb_txn_commit(change_));
    mdb_env_close(environment_);
  }

 private:
  bool fetch(Bytes wanted, MDB_cursor_op operation, Buffer area) {
    MDB_val key{wanted.size(), address_of(wanted)};
    MDB_val rest{};
    if (mdb_cursor_get(cursor_, &key, &rest, operation) != 0) return false;
    std::memcpy(area.data(), key.mv_data, key.mv_size);
    std::memcpy(area.data() + key.mv_size, rest.mv_data, rest.mv_size);
    return true;
  }

  unsigned flags_;
  MDB_env* environment_ = nullptr;
  MDB_txn* change_ = nullptr;
  MDB_cursor* cursor_ = nullptr;
  unsigned put_flags_ = 0;
};

class Sqlite final : public KeyedStore {
 public:
  void open(Work /*work*/) override {
    expect(sqlite3_open_v2("bench.sqlite", &database_,
                           SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
                           nullptr));
    execute(
        "PRAGMA cache_size = -1048576; PRAGMA mmap_size = 4294967296;"
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; BEGIN;"
        "CREATE TABLE IF NOT EXISTS t (k BLOB PRIMARY KEY, v BLOB) WITHOUT ROWID");
    insert_ = prepare("INSERT INTO t VALUES (?, ?)");
    select_ = prepare("SELECT k, v FROM t WHERE k = ?");
    scan_ = prepare("SELECT k, v FROM t ORDER BY k");
  }
  void put(Bytes record) override {
    sqlite3_bind_blob(insert_, 1, record.data(), key_bytes, SQLITE_STATIC);
    sqlite3_bind_blob(insert_, 2, &record[key_bytes], record_bytes - key_bytes, SQLITE_STATIC);
    expect(sqlite3_step(insert_), SQLITE_DONE);
    sqlite3_reset(insert_);
  }
  bool get(Bytes key, Buffer area) override {
    sqlite3_reset(select_);
    sqlite3_bind_blob(select_, 1, key.data(), key_bytes, SQLITE_STATIC);
    return fetch(select_, area);
  }
  bool next(Buffer area) override { return fetch(scan_, area); }
  void close() override {
    for (sqlite3_stmt* statement : {insert_, select_, scan_}) sqlite3_finalize(statement);
    execute("COMMIT");
    expect(sqlite3_close(database_));
  }

 private:
  void execute(const char* sql) { expect(sqlite3_exec(database_, sql, nullptr, nullptr, nullptr)); }
  sqlite3_stmt* prepare(const char* sql) {
    sqlite3_stmt* statement = nullptr;
    expect(sqlite3_prepare_v2(database_, sql, -1, &statement, nullptr));
    return statement;
  }
  static bool fetch(sqlite3_stmt* query, Buffer area) {
    if (sqlite3_step(query) != SQLITE_ROW) return false;
    std::memcpy(area.data(), sqlite3_column_blob(query, 0), key_bytes);
    std::memcpy(&area[key_bytes], sqlite3_column_blob(query, 1), record_bytes - key_bytes);
    return true;
  }

  sqlite3* database_ = nullptr;
  sqlite3_stmt* insert_ = nullptr;
  sqlite3_stmt* select_ = nullptr;
  sqlite3_stmt* scan_ = nullptr;
};

// Without a log, so it is synced but not safe against a crash in mid-work.
class BerkeleyDb final : public KeyedStore {
 public:
  void open(Work /*work*/) override {
    expect(db_create(&database_, nullptr, 0));
    expect(database_->set_cachesize(database_, 1, 0, 1));
    expect(database_->open(database_, nullptr, "bench.db", nullptr, DB_BTREE, DB_CREATE, 0600));
    expect(database_->cursor(database_, nullptr, &cursor_, 0));
  }
  void put(Bytes record) override {
    DBT key = item(record.first(key_bytes));
    DBT rest = item(record.subspan(key_bytes));
    expect(database_->put(database_, nullptr, &key, &rest, DB_NOOVERWRITE));
  }
  bool get(Bytes key, Buffer area) override {
    copy_bytes(key, area);
    return fetch(DB_SET, area);
  }
  bool next(Buffer area) override { return fetch(DB_NEXT, area); }
  void close() override {
    expect(cursor_->close(cursor_));
    expect(database_->close(database_, 0));
  }

 private:
  static DBT item(Bytes bytes) {
    DBT made{};
    made.data = address_of(bytes);
    made.size = made.ulen = narrow<std::uint32_t>(bytes.size());
    made.flags = DB_DBT_USERMEM;
    return made;
  }
  bool fetch(std::uint32_t operation, Buffer area) {
    DBT key = item(area.first(key_bytes));
    DBT rest = item(area.subspan(key_bytes));
    return cursor_->get(cursor_, &key, &rest, operation) == 0;
  }

  DB* database_ = nullptr;
  DBC* cursor_ = nullptr;
};

class PlainFile final : public KeyedStore {
 public:
  explicit PlainFile(std::string path) : path_(std::move(path)) {}

  void open(Work work) override {
    file_ = fopen(path_.c_str(), work == Work::load ? "w" : "r");
    expect(setvbuf(file_, buffer_.data(), _IOFBF, buffer_.size()));
  }
  void put(Bytes record) override { fwrite_unlocked(record.data(), record.size(), 1, file_); }
  bool get(Bytes /*key*/, Buffer /*area*/) override { return false; }
  bool next(Buffer area) override { return fread(area.data(), area.size(), 1, file_) == 1; }
  void close() override {
    expect(fflush(file_));
    expect(fsync(fileno(file_)));
    expect(fclose(file_));
  }

 private:
  std::string path_;
  FILE* file_ = nullptr;
  std::vector<char> buffer_ = std::vector<char>(1 << 20);
};

}  // namespace

std::unique_ptr<KeyedStore> make_lmdb() { return std::make_unique<Lmdb>(0); }
std::unique_ptr<KeyedStore> make_lmdb_writing_to_its_map() {
  return std::make_unique<Lmdb>(MDB_WRITEMAP);
}
std::unique_ptr<KeyedStore> make_sqlite() { return std::make_unique<Sqlite>(); }
std::unique_ptr<KeyedStore> make_berkeley_db() { return std::make_unique<BerkeleyDb>(); }
std::unique_ptr<KeyedStore> make_plain_file(const std::string& path) {
  return std::make_unique<PlainFile>(path);
}

}  // namespace vse::bench
