#pragma once

#include "access/redirect/capture/capture_exit.h"
#include "access/redirect/exits/kept_load.h"
#include "access/redirect/exits/owner_exit.h"
#include "access/redirect/exits/rule.h"
#include "access/vsam/open/vsam.h"

namespace vse::redirect {

// A cluster that a rule covers, as its catalog has it.
struct Redirected {
  std::string catalog;
  vsam::Cluster cluster;
  const Rule* rule = nullptr;
};

// Gives a system's clusters their exits, by rules. It is installed as the Vsam's Exits until it is
// destroyed.
class Redirector final : public vsam::Exits {
 public:
  // `folder` is for the system's id, and for undelivered loads.
  Redirector(std::vector<Rule> rules, vsam::Vsam& vsam, FileSystem& files, std::string folder,
             const Clock& clock);
  Redirector(const Redirector&) = delete;
  Redirector& operator=(const Redirector&) = delete;
  ~Redirector() override;

  // Called from any thread, with locks held, when a table is left out of date. Set it before any
  // OPEN.
  std::function<void()> on_left_behind = [] {};

  bool covers(std::string_view catalog, const vsam::Cluster& cluster) const override;
  bool owns(std::string_view catalog, const vsam::Cluster& cluster) const override;
  std::string principal_of(std::string_view catalog, const std::string& name) const override;
  Result<std::unique_ptr<vsam::Exit>> open(access::Task& task, const std::string& catalog,
                                           const vsam::Cluster& cluster) override;
  Result<> emptied(access::Task& task, const std::string& catalog,
                   const vsam::Cluster& cluster) override;

  Result<> renamed(access::Task& task, const std::string& catalog, const vsam::Cluster& cluster,
                   const std::string& new_name) override;

  vsam::Vsam& vsam() const { return vsam_; }
  const CaptureClock& capture_clock() const { return capture_clock_; }
  // In all catalogs that can be opened.
  Result<std::vector<Redirected>> list(access::Task& task) const;
  // True if the cluster's table lacks changes, which the next OPEN delivers.
  bool is_behind(const Redirected& redirected) const;
  // Null without a map.
  Result<std::shared_ptr<const maps::Layout>> layout_of(access::Task& task,
                                                        const Redirected& redirected) const;
  Result<TableChoice> table_of(access::Task& task, const Redirected& redirected) const;

  // Defines the delta cluster, or checks the one that is there.
  Result<> provide_delta(access::Task& task, const Redirected& source) const;

 private:
  const Rule* rule_for_name(std::string_view catalog, std::string_view name) const;
  const Rule* rule_for(std::string_view catalog, const vsam::Cluster& cluster) const;
  Result<std::string> system_id() const;
  Result<TableChoice> unmapped_table(const access::Task& task, const Redirected& redirected) const;
  InUse in_use_flag(const Redirected& redirected);
  KeptLoad kept_load(const Redirected& redirected) const;
  Result<std::optional<maps::RecordMap>> map_of(access::Task& task,
                                                const Redirected& redirected) const;
  Result<std::unique_ptr<vsam::Exit>> open_capture(access::Task& task, const Redirected& source);

  std::vector<Rule> rules_;
  vsam::Vsam& vsam_;
  FileSystem& files_;
  std::string folder_;
  CaptureClock capture_clock_;
  mutable std::mutex mutex_;
  mutable std::string id_;                                              // once it has been read
  std::map<std::pair<std::string, std::string>, InUse> owners_in_use_;  // by catalog and cluster
};

std::string table_name_of(const Redirected& redirected);
std::string delta_name_of(const Rule& rule, const std::string& cluster);

}  // namespace vse::redirect
