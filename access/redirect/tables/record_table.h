#pragma once

#include "access/piocs/task.h"
#include "access/redirect/tables/registry.h"
#include "access/redirect/tables/row_codec.h"
#include "access/redirect/tables/statements.h"
#include "access/vsam/buffers/request_context.h"
#include "access/vsam/stores/record_store.h"

namespace vse::redirect {

struct StoredRecord {
  std::string key;
  ByteVector record;
  // Why the rows do not convert to a record.
  std::optional<Error> flaw;
};
using StoredRecords = std::vector<StoredRecord>;

// The records of one cluster in a database, for one thread at a time. Its Errors are those of a
// Database. The first change begins a transaction; after any Error, only rollback() may follow.
class RecordTable {
 public:
  explicit RecordTable(TableChoice choice) : choice_(std::move(choice)) {}

  const TableChoice& choice() const { return choice_; }
  bool is_connected() const { return session_ != nullptr; }
  bool is_writing() const { return session_ && session_->is_writing; }
  // For a table that outlives the task that connects it: a cancel of `context`'s task ends a wait.
  void work_for(const vsam::RequestContext& context) { context_ = &context; }
  // Does nothing if already connected. All calls below fail without a connection.
  Result<> connect(access::Task& task);
  void disconnect() { session_.reset(); }
  // Once it has been connected.
  const Schema& schema() const { return *schema_; }

  // At most `limit`, nearest first.
  Result<StoredRecords> read(Bytes key, vsam::Match match, std::size_t limit);
  Result<bool> has_records();
  // Why rows that SQL added belong to no record, as the last read found them.
  const std::vector<std::string>& strays() const { return strays_; }
  Result<> erase_strays();
  // Nobody else can change it until the transaction ends.
  Result<std::optional<StoredRecord>> lock_and_read(Bytes key);

  // False if the key is taken.
  Result<bool> insert(Bytes key, Bytes record);
  // Adds or replaces.
  Result<> put(Bytes key, Bytes record);
  Result<> erase(Bytes key);
  // Adds records with new keys, in bulk.
  Result<> load(std::span<const StoredRecord> records);
  Result<> commit();
  void rollback();
  // Commits if `outcome` is good, else rolls back and gives it.
  Result<> conclude(Result<> outcome);

  // See Registry. Setting the state is a change.
  Result<std::string> state();
  Result<> set_state(const std::string& state);
  // A transaction of its own, after which all earlier ones are on disk too.
  Result<> make_durable_with_state(const std::string& state);
  // Whether a record with a new key could be refused: for a constraint, say, or for its size.
  Result<bool> may_refuse_rows();

  // Locks a record against other vsed systems. An empty key means the end of the file.
  Result<bool> try_lock(Bytes key);
  void unlock(Bytes key);
  Result<> lock_end_until_commit();

  // For messages: "key 'A123'", "RBA 80".
  std::string describe(Bytes key) const;

 private:
  struct Session {
    std::unique_ptr<Database> database;
    Statements sql;
    bool is_writing = false;
  };
  template <class Work>
  auto attempt(const Work& work) -> decltype(work(std::declval<Database&>()));
  Result<> write(const std::function<Result<>(Database&)>& work);
  access::Task& task() const { return context_ != nullptr ? *context_->task : *task_; }
  bool waits_for_disk(const Database& database) const;
  std::int64_t lock_for(Bytes key) const;
  Result<> adopt_new_rows();
  Result<> adopt(const Table& table, const TableStatements& sql, const Row& row);
  Result<StoredRecords> complete(Rows main_rows, std::string_view locking = {});
  Result<> replace_children();

  TableChoice choice_;
  std::optional<Schema> schema_;
  std::optional<RowCodec> codec_;
  std::unique_ptr<Session> session_;
  RowsByTable rows_;
  std::vector<std::string> strays_;
  access::Task* task_ = nullptr;
  const vsam::RequestContext* context_ = nullptr;
  bool has_told_strays_ = false;
};

}  // namespace vse::redirect
