#include "access/redirect/exits/kept_load.h"

#include "access/redirect/tables/esds_end.h"
#include "base/checksum.h"

namespace vse::redirect {
namespace {

constexpr std::string_view kept_signature("VSEDKEPT\0\1", 10);
constexpr std::size_t kept_header_bytes = kept_signature.size() + 8;
constexpr std::size_t kept_prefix_bytes = 5;

// The commit that seemed to fail may have got through, and others may have written since.
Result<> add_what_is_missing(RecordTable& table, StoredRecords& records) {
  const vsam::Cluster& cluster = table.choice().cluster;
  auto first = records.begin();
  for (; first != records.end(); ++first) {
    const auto there = TRY(table.lock_and_read(bytes_of(first->key)));
    if (!there || there->record != first->record) break;
  }
  const std::span missing(first, records.end());
  if (cluster.organisation == vsam::Organisation::esds) {
    EsdsEnd end(cluster.data.geometry);
    TRY(table.lock_end_until_commit());
    TRY(end.follow(table));
    for (StoredRecord& stored : missing) {
      vsam::Key rba;
      rba.assign_number(end.append(stored.record.size()), vsam::rba_key_bytes);
      stored.key = chars_of(rba);
    }
  }
  return table.load(missing);
}

}  // namespace

KeptLoad::KeptLoad(FileSystem& files, std::string folder, std::string_view catalog,
                   std::string_view cluster)
    : files_(files),
      folder_(std::move(folder)),
      path_(fmt::format("{}/{},{}.kept", folder_, catalog, cluster)) {}

Result<> KeptLoad::keep(const StoredRecords& records) {
  ByteVector content = to_vector(bytes_of(kept_signature));
  content.resize(kept_header_bytes);
  for (const StoredRecord& stored : records) {
    std::array<std::uint8_t, kept_prefix_bytes> lengths{narrow<std::uint8_t>(stored.key.size())};
    put_be32(lengths, 1, stored.record.size());
    for (const Bytes part : {Bytes(lengths), bytes_of(stored.key), Bytes(stored.record)})
      append(content, part);
  }
  store_be(content, kept_signature.size(), 8, checksum(Bytes(content).subspan(kept_header_bytes)));
  TRY(files_.make_folder(folder_));
  return replace_whole_file(files_, path_, content);
}

Result<StoredRecords> KeptLoad::read() const {
  const ByteVector content = TRY(read_whole_file(files_, path_));
  const Error damaged = fail(Fault::damaged, "{} is damaged, or of a later version", path_);
  if (content.size() < kept_header_bytes || !chars_of(content).starts_with(kept_signature))
    return damaged;
  Bytes rest = Bytes(content).subspan(kept_header_bytes);
  if (load_be(content, kept_signature.size(), 8) != checksum(rest)) return damaged;
  StoredRecords records;
  while (!rest.empty()) {
    if (rest.size() < kept_prefix_bytes ||
        rest.size() - kept_prefix_bytes < std::size_t{rest[0]} + be32(rest, 1))
      return damaged;
    const Bytes key = rest.subspan(kept_prefix_bytes, rest[0]);
    const Bytes record = rest.subspan(kept_prefix_bytes + key.size(), be32(rest, 1));
    records.push_back({std::string(chars_of(key)), to_vector(record)});
    rest = rest.subspan(kept_prefix_bytes + key.size() + record.size());
  }
  return records;
}

Result<> KeptLoad::deliver(RecordTable& table, access::Task& task) {
  if (!exists()) return {};
  StoredRecords records = TRY(read());
  if (const auto outcome = table.conclude(add_what_is_missing(table, records)); !outcome) {
    Error error = outcome.error();
    error.detail = fmt::format(
        "the records of an interrupted load cannot be delivered: {}; make room for them in table "
        "{}, or give them up by removing {}",
        error.detail, table.choice().name, path_);
    return error;
  }
  TRY(table.make_durable_with_state(std::string(owned_state)));
  task.console.tell(fmt::format("REDIRECT {}: {} records of an interrupted load are delivered",
                                table.choice().cluster.name(), records.size()));
  return files_.remove(path_);
}

}  // namespace vse::redirect
