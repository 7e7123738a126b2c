#include "access/redirect/sql/engines.h"
#include "access/redirect/sql/pq_session.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr Oid bytea_oid = 17;
constexpr std::size_t copy_chunk_bytes = 64 << 10;

void append_copy_field(std::string& line, const Value& value) {
  constexpr std::string_view digits = "0123456789abcdef";
  if (value.is_null()) {
    line += "\\N";
  } else if (value.kind == Value::Kind::bytes) {
    line += "\\\\x";
    std::size_t at = line.size();
    line.resize(at + 2 * value.data.size());
    for (const std::uint8_t byte : bytes_of(value.data)) {
      line[at++] = digits[byte >> 4];
      line[at++] = digits[byte & 15];
    }
  } else if (std::ranges::none_of(bytes_of(value.data),
                                  [](std::uint8_t byte) { return byte < ' ' || byte == '\\'; })) {
    line += value.data;
  } else {
    constexpr std::string_view special = "\\\t\n\r";
    for (const char character : value.data) {
      const std::size_t kind = special.find(character);
      if (kind != std::string_view::npos) line += '\\';
      line += kind == std::string_view::npos ? character : "\\tnr"[kind];
    }
  }
}

Rows rows_in(const PGresult* result) {
  Rows rows(PQ(ntuples)(result), Row(PQ(nfields)(result)));
  for (int row = 0; row < PQ(ntuples)(result); ++row) {
    for (int column = 0; column < PQ(nfields)(result); ++column) {
      if (PQ(getisnull)(result, row, column) != 0) continue;
      const std::string_view text(PQ(getvalue)(result, row, column),
                                  PQ(getlength)(result, row, column));
      rows[row][column] = PQ(ftype)(result, column) == bytea_oid
                              ? Value::of_bytes(from_hex(text.substr(2)).value_or(ByteVector{}))
                              : Value::of_text(std::string(text));
    }
  }
  return rows;
}

class Postgresql final : public Database {
 public:
  Result<> connect(const Target& target, IsCancelled is_cancelled) {
    return session_.connect(target, std::move(is_cancelled));
  }

  Result<Rows> query(const std::string& sql, const Row& parameters) override {
    const auto answer = TRY(session_.query(sql, parameters));
    return rows_in(answer.get());
  }
  Result<> execute(const std::string& sql) override { return session_.execute(sql); }

  Result<> load(const std::string& table, const std::string& columns, const std::string& /*insert*/,
                const RowSource& next) override {
    PqConnection& link = session_.link();
    TRY(execute(fmt::format("COPY {} ({}) FROM STDIN", table, columns)));
    std::string chunk;
    for (const Row* row = next(); row != nullptr; row = next()) {
      for (const Value& value : *row) {
        append_copy_field(chunk, value);
        chunk += '\t';
      }
      chunk.back() = '\n';
      if (chunk.size() < copy_chunk_bytes) continue;
      TRY(link.send_copy_data(chunk));
      chunk.clear();
    }
    TRY(link.send_copy_data(chunk));
    TRY(link.answer(PQ(putCopyEnd)(link.get(), nullptr)));
    return {};
  }

  Result<> begin(Purpose purpose) override { return session_.begin(purpose); }
  Result<> commit() override { return session_.end("COMMIT"); }
  Result<> rollback() override { return session_.end("ROLLBACK"); }
  Result<> wait_for_disk(bool waits) override { return session_.wait_for_disk(waits); }
  bool waits_for_disk_by_custom() const override { return true; }

  Result<> lock_until_commit(std::int64_t lock) override {
    TRY(query("SELECT pg_advisory_xact_lock($1::bigint)", {Value::of_text(std::to_string(lock))}));
    return {};
  }
  Result<bool> try_lock(std::int64_t lock) override { return session_.try_lock(lock); }
  Result<> unlock(std::int64_t lock) override { return session_.unlock(lock); }

  // TRUNCATE is instant, but would wait for every reader.
  Result<> empty_tables(const std::vector<std::string>& tables) override {
    Result<> outcome = with_savepoint(*this, [&] {
      return execute(fmt::format("LOCK {0} NOWAIT; TRUNCATE {0}", joined(tables)));
    });
    if (outcome || is_unreachable(outcome.error())) return outcome;
    return execute("DELETE FROM " + joined(tables, "; DELETE FROM "));
  }

  // Queries the system catalog directly: a session's name cache may miss a newly created table.
  Result<bool> has_table(const std::string& name) override {
    return !TRY(query("SELECT 1 FROM pg_tables WHERE tablename = $1 AND "
                      "schemaname = ANY (current_schemas(false))",
                      {Value::of_text(name)}))
                .empty();
  }
  Result<std::uint64_t> count_guards(const std::string& name) override {
    return TRY(query("WITH own AS (SELECT to_regclass($1) AS id) "
                     "SELECT 1 FROM own, pg_constraint WHERE conrelid = id UNION ALL "
                     "SELECT 1 FROM own, pg_index WHERE indrelid = id AND indisunique UNION ALL "
                     "SELECT 1 FROM own, pg_trigger WHERE tgrelid = id AND NOT tgisinternal "
                     "UNION ALL SELECT 1 FROM own, pg_attribute WHERE attrelid = id AND attnotnull",
                     {Value::of_text(quote_name(name))}))
        .size();
  }
  Result<Additions> additions_to(const std::vector<MadeTable>& tables) override {
    return postgresql_additions(*this, tables);
  }
  Result<> lock_tables(const std::vector<std::string>& tables) override {
    return execute("LOCK " + joined(tables));
  }
  Result<std::string> compatibility_sql(const std::vector<std::string>& tables) override {
    return postgresql_replica_identities(*this, tables);
  }
  Result<bool> is_read_only() override {
    return !TRY(query("SELECT 1 WHERE current_setting('transaction_read_only') = 'on'", {}))
                .empty();
  }

  // A row has 8,160 bytes, less its header with a bit for each column.
  TableLimits limits() const override {
    return {.columns_max = 1600, .row_bytes_max = 8160 - 232, .index_columns_max = 32};
  }
  std::string_view is_not() const override { return "IS DISTINCT FROM"; }

  std::string type_name(const ColumnType& type) const override {
    switch (type.kind) {
      case ColumnType::Kind::text:
        return type.size == 0 || type.size > 10'000'000 ? "TEXT"
                                                        : fmt::format("VARCHAR({})", type.size);
      case ColumnType::Kind::bytes: return "BYTEA";
      case ColumnType::Kind::integer: return type.size <= 9 ? "INTEGER" : "BIGINT";
      case ColumnType::Kind::approximate: return "DOUBLE PRECISION";
      case ColumnType::Kind::decimal: break;
    }
    return type.size == 0 ? "NUMERIC" : fmt::format("NUMERIC({},{})", type.size, type.scale);
  }
  std::string_view no_bytes() const override { return "''"; }
  std::string_view row_id() const override { return "ctid"; }
  std::string_view for_update() const override { return " FOR UPDATE"; }
  std::string drop_trigger(const std::string& trigger) const override {
    return fmt::format("DROP FUNCTION IF EXISTS {}() CASCADE", trigger);
  }
  std::string cascade_delete_sql(const std::string& /*trigger*/, const std::string& /*parent*/,
                                 const std::string& /*child*/,
                                 const std::string& /*key*/) const override {
    return {};
  }
  std::string refuse_updates(const std::string& trigger, const std::string& table,
                             const std::string& columns, const std::string& condition,
                             std::string_view why) const override {
    return fmt::format(
        "CREATE OR REPLACE FUNCTION {0}() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION '{4}'; END $$; "
        "CREATE TRIGGER {0} BEFORE UPDATE OF {1} ON {2} FOR EACH ROW WHEN ({3}) "
        "EXECUTE FUNCTION {0}()",
        trigger, columns, table, condition, why);
  }

 private:
  PqSession session_;
};

}  // namespace

Result<std::unique_ptr<Database>> connect_postgresql(const Target& target,
                                                     Database::IsCancelled is_cancelled) {
  auto database = std::make_unique<Postgresql>();
  TRY(database->connect(target, std::move(is_cancelled)));
  return database;
}

}  // namespace vse::redirect
