#pragma once

#include "access/vsam/exit/exit.h"
#include "access/vsam/stores/addressed_records.h"
#include "access/vsam/stores/ksds.h"
#include "access/vsam/views/recoded_store.h"
#include "access/vsam/views/whole_cis.h"

namespace vse::vsam {

// One open cluster: its current description, its buffers, and the views of its records. Every call,
// the destructor too, needs the context's latch.
class OpenCluster {
 public:
  // Adds extents for a key range to a component of the cluster, or refuses.
  using Extender = std::function<Result<>(const Cluster&, Component&, std::uint32_t key_range)>;

  static Result<std::unique_ptr<OpenCluster>> open(RequestContext& context, BufferPool& pool,
                                                   Cluster cluster, const Extender& extender);

  Cluster& cluster() { return cluster_; }
  Statistics& statistics() { return cluster_.data.statistics; }
  CiCache& data() { return *data_; }
  // Null without an index.
  CiCache* index_cis() { return index_cis_.get(); }
  IndexStore* index() { return index_.get(); }

  // The program's records: by key, by number, or for an ESDS by RBA. An unformatted cluster's
  // records are its CIs.
  RecordStore& records() { return exit_ ? *exit_ : *records_; }
  // The records on the cluster's volumes, bypassing any exit.
  RecordStore& own_records() { return *records_; }
  // Null for numbered and unformatted clusters.
  RecordView* by_address() { return by_address_; }
  // The stored records of an ESDS, which in a SAM ESDS are blocks.
  AddressedRecords& entries() { return *addressed_; }
  RecordStore& whole_cis() { return *whole_cis_; }

  // Null without one. Once set, it is what records() gives.
  Exit* exit() const { return exit_.get(); }
  void set_exit(std::unique_ptr<Exit> exit) { exit_ = std::move(exit); }
  bool is_owned_by_exit() const { return exit_ && exit_->owns_records(); }
  // REC-TOTAL counts what is on the volumes.
  void count_records(int more) {
    if (!is_owned_by_exit()) statistics().records += more;
  }

  // Differs once anything has changed.
  std::uint64_t version() const { return data_->version() + (index_ ? index_->version() : 0); }
  std::size_t changed_bytes() const {
    return data_->changed_bytes() + (index_ ? index_cis_->changed_bytes() : 0);
  }
  std::size_t changed_settled_bytes() const;
  // Between requests.
  bool needs_trim() const { return index_ && index_->needs_trim(); }
  Result<> trim() { return index_ ? index_->trim() : Result<>{}; }
  Result<> check_volumes() {
    TRY(data_->io().check_volumes());
    return index_cis_ ? index_cis_->io().check_volumes() : Result<>{};
  }
  // A commit is these three in turn: the second inside its WriteGroup, the third after it.
  Result<> write_unsettled();
  Result<> write_settled();
  void committed();

 private:
  explicit OpenCluster(Cluster cluster) : cluster_(std::move(cluster)) {}
  void build_stores();
  RecordStore& recode(RecordStore& stored, RecordCoding& coding);

  Cluster cluster_;
  std::unique_ptr<CiCache> data_;
  std::unique_ptr<CiCache> index_cis_;
  std::unique_ptr<IndexStore> index_;
  std::unique_ptr<Ksds> ksds_;
  std::unique_ptr<AddressedRecords> addressed_;
  std::unique_ptr<WholeCis> whole_cis_;
  NumberPrefix number_prefix_;
  std::unique_ptr<RecordCoding> compression_;
  std::vector<std::unique_ptr<RecordStore>> stores_;
  RecordStore* records_ = nullptr;
  RecordStore* by_address_ = nullptr;
  std::unique_ptr<Exit> exit_;
};

}  // namespace vse::vsam
