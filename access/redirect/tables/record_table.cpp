#include "access/redirect/tables/record_table.h"

#include <set>

#include "base/checksum.h"
#include "base/text.h"

namespace vse::redirect {

using vsam::Feedback;

template <class Work>
auto RecordTable::attempt(const Work& work) -> decltype(work(std::declval<Database&>())) {
  if (!session_) return vsam::refuse(Feedback::database_unreachable, "the connection is lost");
  auto outcome = work(*session_->database);
  if (!outcome && is_unreachable(outcome.error())) session_.reset();
  return outcome;
}

Result<> RecordTable::write(const std::function<Result<>(Database&)>& work) {
  return attempt([&](Database& database) -> Result<> {
    if (!session_->is_writing) TRY(database.begin(Database::Purpose::write));
    session_->is_writing = true;
    return work(database);
  });
}

// A mirror need not wait: if it loses its last commits, its state shows that and it is repaired.
bool RecordTable::waits_for_disk(const Database& database) const {
  return !choice_.is_a_copy && database.waits_for_disk_by_custom();
}

Result<> RecordTable::connect(access::Task& task) {
  task_ = &task;
  if (session_) return {};
  auto database =
      TRY(Database::connect(choice_.target, [this] { return this->task().cancelled.load(); }));
  Registry registry(*database, choice_.name);
  Schema schema = TRY(registry.enter(choice_));
  for (const std::string& note : registry.notes())
    task.console.tell(fmt::format("REDIRECT {}: {}", choice_.cluster.name(), note));
  TRY(database->wait_for_disk(waits_for_disk(*database)));
  codec_.emplace(schema_.emplace(std::move(schema)));
  Statements sql(*schema_, *database);
  session_ = std::make_unique<Session>(Session{std::move(database), std::move(sql)});
  return {};
}

Result<> RecordTable::adopt(const Table& table, const TableStatements& sql, const Row& row) {
  Database& database = *session_->database;
  Result<> outcome = with_savepoint(database, [&]() -> Result<> {
    const ByteVector key = TRY(codec_->key_from_fields(std::span(row).subspan(1)));
    TRY(database.query(sql.give_key, {Value::of_bytes(key), row[0]}));
    return {};
  });
  if (outcome || is_unreachable(outcome.error())) return outcome;
  strays_.push_back(fmt::format("a new row of {} belongs to no record: {}", table.name,
                                printable(outcome.error().detail)));
  if (!std::exchange(has_told_strays_, true))
    task().console.tell(fmt::format("REDIRECT {}: {}", choice_.cluster.name(), strays_.back()));
  return {};
}

// A database cannot make an EBCDIC key, so rows that SQL adds get theirs here.
Result<> RecordTable::adopt_new_rows() {
  strays_.clear();
  const auto any = [&](Database& database) { return database.query(session_->sql.any_keyless); };
  if (!schema_->odd_key_at || TRY(attempt(any)).empty()) return {};
  const bool was_writing = session_->is_writing;
  Result<> outcome = write([&](Database& database) -> Result<> {
    for (std::size_t number = 0; number < schema_->tables.size(); ++number) {
      const TableStatements& sql = session_->sql.tables[number];
      for (const Row& row : TRY(database.query(sql.keyless)))
        TRY(adopt(schema_->tables[number], sql, row));
    }
    return {};
  });
  return was_writing ? outcome : conclude(outcome);
}

Result<> RecordTable::erase_strays() {
  return write([&](Database& database) -> Result<> {
    for (const TableStatements& sql : session_->sql.tables)
      TRY(database.execute(
          fmt::format("DELETE FROM {} WHERE {} IS NULL", sql.name, schema_->place_name())));
    return {};
  });
}

// Fetches the other tables' rows for these records, which are in key order or its reverse.
Result<StoredRecords> RecordTable::complete(Rows main_rows, std::string_view locking) {
  const std::size_t place_at = schema_->main().place_at;
  std::map<std::string, RowsByTable> children;
  for (std::size_t number = 1; number < schema_->tables.size() && !main_rows.empty(); ++number) {
    Row ends{main_rows.front()[place_at], main_rows.back()[place_at]};
    if (codec_->key_in(ends[0]) > codec_->key_in(ends[1])) std::swap(ends[0], ends[1]);
    for (Row& row : TRY(session_->database->query(
             session_->sql.tables[number].between + std::string(locking), ends))) {
      RowsByTable& rows = children[row[schema_->tables[number].place_at].data];
      rows.resize(schema_->tables.size());
      rows[number].push_back(std::move(row));
    }
  }
  StoredRecords records;
  for (Row& row : main_rows) {
    const auto key = codec_->key_in(row[place_at]);
    if (!key || (schema_->is_keyed() && row[place_at].kind != Value::Kind::bytes)) {
      return vsam::refuse(
          Feedback::database_refused,
          fmt::format("{}.{} has a value that is no key", choice_.name, schema_->place_name()));
    }
    const auto found = children.find(row[place_at].data);
    RowsByTable rows = found != children.end() ? std::move(found->second) : RowsByTable(1);
    rows[0].push_back(std::move(row));
    auto record = codec_->decode(bytes_of(*key), rows);
    StoredRecord& stored = records.emplace_back(StoredRecord{*key});
    if (record) {
      stored.record = *std::move(record);
    } else {
      stored.flaw = vsam::refuse(
          Feedback::row_does_not_fit,
          fmt::format("{}: {}", describe(bytes_of(*key)), printable(record.error().detail)));
    }
  }
  return records;
}

Result<StoredRecords> RecordTable::read(Bytes key, vsam::Match match, std::size_t limit) {
  if (session_) TRY(adopt_new_rows());
  return attempt([&](Database& database) -> Result<StoredRecords> {
    const auto fetch = [&]() -> Result<StoredRecords> {
      return complete(
          TRY(database.query(session_->sql.nearest.at(static_cast<std::size_t>(match)),
                             {codec_->place_value(key), Value::of_text(std::to_string(limit))})));
    };
    if (schema_->tables.size() == 1 || session_->is_writing) return fetch();
    // The tables must be read as they were at one moment.
    TRY(database.begin(Database::Purpose::read));
    auto records = fetch();
    if (records || !is_unreachable(records.error())) TRY(database.rollback());
    return records;
  });
}

Result<bool> RecordTable::has_records() {
  return !TRY(read(vsam::Key({}, schema_->key_bytes(), 0), vsam::Match::at_least, 1)).empty();
}

Result<std::optional<StoredRecord>> RecordTable::lock_and_read(Bytes key) {
  std::optional<StoredRecord> found;
  TRY(write([&](Database& database) -> Result<> {
    StoredRecords records =
        TRY(complete(TRY(database.query(session_->sql.lock_row, {codec_->place_value(key)})),
                     database.for_update()));
    if (!records.empty()) found = std::move(records[0]);
    return {};
  }));
  return found;
}

// Rows that stay are updated, so that they keep columns which somebody has added.
Result<> RecordTable::replace_children() {
  Database& database = *session_->database;
  const Value& place = rows_[0][0][schema_->main().place_at];
  for (std::size_t number = 1; number < rows_.size(); ++number) {
    const TableStatements& sql = session_->sql.tables[number];
    const std::vector<std::size_t>& subscripts_at = schema_->tables[number].subscripts_at;
    const auto subscripts_of = [&](const Row& row) {
      std::string text;
      for (const std::size_t at : subscripts_at) text += row[at].data + ',';
      return text;
    };
    std::set<std::string> staying;
    for (const Row& row : rows_[number]) staying.insert(subscripts_of(row));
    for (const Row& old : TRY(database.query(sql.between, {place, place}))) {
      if (staying.contains(subscripts_of(old))) continue;
      Row identity{place};
      for (const std::size_t at : subscripts_at) identity.push_back(old[at]);
      TRY(database.query(sql.erase, identity));
    }
    for (const Row& row : rows_[number]) TRY(database.query(sql.put, row));
  }
  return {};
}

Result<bool> RecordTable::insert(Bytes key, Bytes record) {
  if (session_) TRY(adopt_new_rows());
  bool is_new = false;
  TRY(write([&](Database& database) -> Result<> {
    rows_.clear();
    codec_->encode(key, record, rows_);
    is_new = !TRY(database.query(session_->sql.insert_new, rows_[0][0])).empty();
    return is_new ? replace_children() : Result<>{};
  }));
  return is_new;
}

Result<> RecordTable::put(Bytes key, Bytes record) {
  return write([&](Database& database) -> Result<> {
    rows_.clear();
    codec_->encode(key, record, rows_);
    TRY(database.query(session_->sql.tables[0].put, rows_[0][0]));
    return replace_children();
  });
}

Result<> RecordTable::erase(Bytes key) {
  return write([&](Database& database) -> Result<> {
    TRY(database.query(session_->sql.tables[0].erase, {codec_->place_value(key)}));
    return {};
  });
}

// The main table's rows go out as they are made, so that the server works meanwhile.
Result<> RecordTable::load(std::span<const StoredRecord> records) {
  return write([&](Database& database) -> Result<> {
    rows_.assign(schema_->tables.size(), {});
    for (std::size_t number = 0; number < rows_.size(); ++number) {
      const TableStatements& sql = session_->sql.tables[number];
      const std::size_t count = number == 0 ? records.size() : rows_[number].size();
      std::size_t next = 0;
      TRY(database.load(sql.name, sql.columns, sql.insert, [&]() -> const Row* {
        if (next == count) return nullptr;
        if (number != 0) return &rows_[number][next++];
        const StoredRecord& stored = records[next++];
        codec_->encode(bytes_of(stored.key), stored.record, rows_);
        return rows_[0].data();
      }));
    }
    return {};
  });
}

Result<> RecordTable::commit() {
  if (!session_ || !session_->is_writing) return {};
  Result<> outcome = attempt([](Database& database) { return database.commit(); });
  if (outcome) session_->is_writing = false;
  rollback();
  return outcome;
}

// It fails only if the transaction is over already, or the connection.
void RecordTable::rollback() {
  if (!session_ || !std::exchange(session_->is_writing, false)) return;
  static_cast<void>(attempt([](Database& database) { return database.rollback(); }));
}

Result<> RecordTable::conclude(Result<> outcome) {
  if (outcome) return commit();
  rollback();
  return outcome;
}

Result<std::string> RecordTable::state() {
  return attempt([&](Database& database) { return Registry(database, choice_.name).state(); });
}

Result<> RecordTable::set_state(const std::string& state) {
  return write(
      [&](Database& database) { return Registry(database, choice_.name).set_state(state); });
}

Result<> RecordTable::make_durable_with_state(const std::string& state) {
  TRY(attempt([](Database& database) { return database.wait_for_disk(true); }));
  TRY(conclude(set_state(state)));
  return attempt(
      [&](Database& database) { return database.wait_for_disk(waits_for_disk(database)); });
}

Result<bool> RecordTable::may_refuse_rows() {
  if (schema_->may_overflow) return true;
  return attempt([&](Database& database) {
    return Registry(database, choice_.name).has_added_guards(*schema_);
  });
}

std::int64_t RecordTable::lock_for(Bytes key) const {
  return static_cast<std::int64_t>(checksum(key, checksum(bytes_of(choice_.name))));
}

Result<bool> RecordTable::try_lock(Bytes key) {
  return attempt([&](Database& database) { return database.try_lock(lock_for(key)); });
}

// A lost connection has let go of all its locks.
void RecordTable::unlock(Bytes key) {
  static_cast<void>(attempt([&](Database& database) { return database.unlock(lock_for(key)); }));
}

Result<> RecordTable::lock_end_until_commit() {
  return write([&](Database& database) { return database.lock_until_commit(lock_for({})); });
}

std::string RecordTable::describe(Bytes key) const {
  const vsam::Cluster& cluster = choice_.cluster;
  if (cluster.organisation != vsam::Organisation::ksds)
    return fmt::format("{} {}", cluster.is_numbered() ? "record" : "RBA", vsam::number_in(key));
  const std::string text = choice_.code_page->decode(key);
  return printable(text) == text ? fmt::format("key '{}'", text)
                                 : fmt::format("key X'{}'", to_hex(key));
}

}  // namespace vse::redirect
