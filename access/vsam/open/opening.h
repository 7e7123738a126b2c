#pragma once

#include "access/vsam/open/acb.h"
#include "access/vsam/open/sphere.h"

namespace vse::vsam {

// The work of one OPEN. Each Error that it gives is a message 4228I.
class Opening {
 public:
  explicit Opening(Acb& acb) : acb_(acb), file_(acb.file_), options_(acb.options_) {}
  Result<> run();

 private:
  Result<> prepare_exit();
  Result<> attach_exit();
  Result<> enter_sphere();
  Error not_found(CatalogAccess& access, const Catalog& catalog) const;
  Result<> read_entries(const Catalog& catalog);
  Cluster current(const Cluster& stored) const;
  ClusterUse use() const;
  Result<> check_sharing(const Cluster& cluster, const ClusterUse& wanted) const;
  Result<> check_state(const Catalog& catalog) const;
  bool asks_for_reset() const;
  Result<> check_finished() const;
  Result<bool> reset_if_asked(Catalog& catalog);
  void choose_upgrade_set(const Catalog& catalog);
  Result<> join_sphere();
  void reserve_buffers(OpenCluster& cluster) const;
  Acb::Lengths record_lengths() const;
  Result<> mark_open();
  void warn(OpenCode code, std::string_view text);
  Error refused(OpenCode code, std::string_view cause) const {
    return open_error(code, file_, cause);
  }

  Acb& acb_;
  const FileName& file_;
  const AcbOptions& options_;
  std::string base_name_;
  std::optional<Path> path_;
  // The cluster that holds the records, the alternate index that orders them, and the upgrade set.
  Cluster target_;
  std::optional<Cluster> ordering_;
  std::vector<Cluster> upgrades_;
  // Used unless the cluster is open and has its exit already.
  std::unique_ptr<Exit> exit_;
  std::optional<Cluster> companion_;
  bool is_empty_ = false;
};

}  // namespace vse::vsam
