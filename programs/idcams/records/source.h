#pragma once

#include "access/records/cluster_stream.h"
#include "programs/idcams/session/context.h"

namespace vse::idcams {

// The input of REPRO or PRINT, limited to what SKIP, COUNT and the FROM and TO keywords select.
class Source {
 public:
  // What identifies a record in listings and messages.
  enum class Order { sequence, key, address, number };

  static Result<Source> open(Context& context, const Parameter& command);

  const std::string& name() const { return name_; }
  // Valid until the next call; nothing at the end of the range.
  Result<std::optional<Bytes>> next() {
    if (count_ == last_count_) return std::nullopt;
    return next_in_file();
  }
  Result<> close() { return file_->close(); }

  Order order() const { return order_; }
  // Of the record last read: its sequence number, RBA or record number, as order() says.
  std::uint64_t position() const;
  // Of the record last read. Only for Order::key.
  Bytes key() const { return cluster_->key(); }
  // The longest record that there can be; zero if it is not known.
  std::size_t record_bytes_max() const;
  bool is_cluster(const vsam::FileName& file) const;

 private:
  Source(Context& context, std::string name, std::unique_ptr<access::RecordStream> file);

  Result<> select_in_cluster(const Parameter& command, bool by_address);
  Result<> start_at(const Parameter& from);
  Result<ByteVector> generic_key(const Parameter& given) const;
  Result<> skip_and_count(const Parameter& command);
  bool is_past_range() const;
  Error report_error(const Error& error);

  // It has one return, so that the record is not copied on its way to the caller.
  Result<std::optional<Bytes>> next_in_file() {
    auto record = file_->get();
    if (!record) {
      record = report_error(record.error());
    } else if (*record && has_range_end_ && is_past_range()) {
      record->reset();
    } else if (*record) {
      ++count_;
    }
    return record;
  }

  Context* context_;
  std::string name_;
  std::unique_ptr<access::RecordStream> file_;
  access::ClusterStream* cluster_;  // null unless `file_` is a cluster or path
  Order order_ = Order::sequence;
  std::uint64_t count_ = 0;
  std::uint64_t last_count_ = UINT64_MAX;
  bool has_range_end_ = false;  // TOKEY, TOADDRESS or TONUMBER
  ByteVector last_key_;
  std::uint64_t last_position_ = UINT64_MAX;
};

}  // namespace vse::idcams
