#pragma once

#include "daemon/replay/compare/outcome.h"

namespace vse::daemon {

// Records the results of a case's jobs in its expected/ folder, or compares them with it.
class ExpectedFolder {
 public:
  ExpectedFolder(std::string path, SiteSystem& site_system, const std::vector<WrittenFile>& files,
                 CaseOutcome& outcome)
      : path_(std::move(path)), site_system_(site_system), files_(files), outcome_(outcome) {}

  // True if the results at `path` must be replayed with the first release's code pages.
  static bool has_former_code_pages(const std::string& path);

  // Replaces the recorded results. Files unloaded from another system are kept, and are compared.
  Result<> record();
  // Sets the outcome's verdict, and its differences.
  Result<> compare();

 private:
  Result<std::set<std::string>> stored_names() const;
  std::string results_text() const;
  Result<> compare_results();
  Result<> compare_listings(std::set<std::string>& unused);
  Result<> compare_files(std::set<std::string>& unused, bool needs_all);
  Result<> compare_file(const WrittenFile& file, const std::string& name);

  std::string path_;
  SiteSystem& site_system_;
  const std::vector<WrittenFile>& files_;
  CaseOutcome& outcome_;
};

}  // namespace vse::daemon
