#pragma once

#include "access/records/file_environment.h"
#include "access/vsam/requests/rpl.h"

namespace vse::access {

// A VSAM cluster or path, read or written in order. Programs open it with open_file(). The Error of
// a failed request has its vsam::Feedback as the condition.
class ClusterStream final : public RecordStream {
 public:
  static OpenedStream open(const FileEnvironment& environment, const FileRequest& request);

  // Fixed if the cluster was defined with RECORDSIZE(n n), and otherwise variable.
  RecordFormat format() const override;
  Result<std::optional<Bytes>> get() override {
    const vsam::Feedback feedback = rpl_.get();
    if (succeeded(feedback)) return rpl_.record();
    if (feedback == vsam::Feedback::end_of_data) return std::nullopt;
    return rpl_.error();
  }
  Result<> put(Bytes record) override;
  ClusterStream* cluster() override { return this; }

  const vsam::Acb& acb() const { return *acb_; }

  // Reads a KSDS in the order of its RBAs, and not of its keys.
  void read_by_address() { rpl_.options.access = vsam::Access::addressed; }
  // The next GET gives the first record whose key starts with `generic_key`, or is higher.
  Result<> start_at_key(Bytes generic_key);
  // The same for a record number. An RBA must be that of a record.
  Result<> start_at_number(std::uint64_t rba_or_number);

  // Of the record last read.
  vsam::Rba rba() const { return rpl_.rba(); }
  std::uint64_t record_number() const { return rpl_.record_number(); }
  Bytes key() const { return key_in(rpl_.record()); }
  // `record` must be long enough to hold its key.
  Bytes key_in(Bytes record) const { return record.subspan(acb_->key_offset(), acb_->key_bytes()); }

  // The number that the next PUT gives its record, in a numbered cluster.
  void set_next_number(std::uint64_t number) { next_number_ = number; }
  // Replaces the request's `replaces`.
  void set_replaces(bool replaces) { replaces_ = replaces; }

 private:
  ClusterStream(std::unique_ptr<vsam::Acb> acb, const FileRequest& request);

  Result<> finish(StepEnd end) override { return acb_->close(end); }
  Result<> point();
  void prepare_output(bool continues_numbers);
  std::uint64_t last_record_number();
  Result<> retry_put(Bytes record, vsam::Feedback feedback);
  Result<> replace(Bytes record);

  std::unique_ptr<vsam::Acb> acb_;
  vsam::Rpl rpl_;
  // Replaces records, so that `rpl_` keeps its position. It is made at the first duplicate.
  std::optional<vsam::Rpl> update_rpl_;
  std::uint64_t next_number_ = 1;
  bool takes_any_order_;
  bool replaces_;
};

}  // namespace vse::access
