#pragma once

#include "daemon/replay/check/deck_report.h"
#include "daemon/replay/site/site_system.h"
#include "jcl/partition/job_context.h"
#include "jcl/step/dry_step.h"

namespace vse::daemon {

// The objects that the decks checked so far would create, which later decks may use.
struct CreatedObjects {
  std::map<std::pair<NeedKind, std::string>, std::string> makers;
  std::map<std::string, jcl::Level> members;    // by NAME.TYPE
  std::map<std::string, std::string> deleters;  // of the clusters that are gone again
  std::set<std::string> foreign_phases;         // linked from S/390 code
};

// Records what one deck needs, and looks for each need in CreatedObjects and in the system.
class Inventory final : public jcl::Needs {
 public:
  Inventory(SiteSystem& site_system, jcl::JobContext& context, CreatedObjects& made,
            DeckReport& report)
      : site_system_(site_system),
        context_(context),
        task_(context.task),
        made_(made),
        report_(report) {}

  const conf::Site& site() const { return site_system_.site(); }
  // Sets the deck line that later needs are attributed to.
  void set_line(std::uint32_t line) { line_ = line; }
  void makes(NeedKind kind, const std::string& name);
  void makes_member(const std::string& name, jcl::Level member);
  void makes_phase(const std::string& name, bool is_foreign);

  // Only the first note of each need is kept. A returned reference is valid until the next call.
  Need& note(NeedKind kind, const std::string& name, bool is_there, std::string why_not = {});
  // A non-empty `why_foreign` marks the program as unsupported, unless it has a stand-in.
  Need& program(const std::string& name, const std::string& why_foreign = {});
  std::optional<jcl::Level> member(NeedKind kind, const access::MemberName& name,
                                   std::vector<access::SublibraryName> chain);
  Need& volume(const std::string& volser);
  // Gives the device's kind, if the system has it or `guess` is given.
  std::optional<conf::DeviceKind> device(channel::Cuu address,
                                         std::optional<conf::DeviceKind> guess = std::nullopt);
  void tape_volume(const std::string& volser);
  void tape_image(const std::string& name);
  // True if the label is for one that is there, is made, or has been noted as a need.
  bool is_catalog_or_library(const access::DiskLabel& label);

  bool labelled_file(const std::string& filename, Use use) override;
  void required_file(const std::string& filename, Use use) override;
  void unlabelled_tape(std::optional<access::LogicalUnit> unit, bool writes) override;
  void disk_volume(const std::string& volser) override { volume(volser); }
  void catalog(const std::string& name, const std::vector<std::string>& volumes) override;
  std::string catalog_by_label(const std::string& filename) override;
  void cluster(const std::string& name, const std::string& catalog) override;
  void sublibrary(const access::SublibraryName& name) override;
  void makes_file(const std::string& name) override { makes(NeedKind::file, name); }
  void deletes_cluster(const std::string& name) override;
  void restores_clusters() override { made_.deleters.clear(); }
  void makes_catalog(const std::string& name) override { makes(NeedKind::catalog, name); }
  void makes_library(const std::string& name) override { makes(NeedKind::library, name); }

  // The addresses that the job has assigned.
  std::map<access::LogicalUnit, channel::Cuu> units;

 private:
  void guess_output(NeedKind kind, const std::string& name);
  void disk_file(const access::DiskLabel& label, Use use);
  void vsam_file(const access::DiskLabel& label, Use use);
  void tape_file(const access::TapeLabel& label, Use use);
  bool is_on_volume(const std::string& file_id, const std::string& volser) const;

  SiteSystem& site_system_;
  jcl::JobContext& context_;
  access::Task& task_;
  CreatedObjects& made_;
  DeckReport& report_;
  std::uint32_t line_ = 0;
};

}  // namespace vse::daemon
