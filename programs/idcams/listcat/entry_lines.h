#pragma once

#include "access/vsam/catalog/store/catalog.h"
#include "programs/idcams/report/report.h"

namespace vse::idcams {

// Each level shows what the previous one does, and more.
enum class Detail { name, history, volume, allocation, all };

// Prints catalog entries as LISTCAT lays them out.
class EntryLines {
 public:
  EntryLines(Report& report, const vsam::Catalog& catalog, Detail detail)
      : report_(report), catalog_(catalog), detail_(detail) {}

  void cluster(const vsam::Cluster& cluster);
  void component(const vsam::Cluster& cluster, const vsam::Component& component);
  void path(const vsam::Path& path);
  void non_vsam(const vsam::NonVsam& entry);
  void user_catalog(const vsam::CatalogLink& link);
  // volume_lines.cpp
  void volume(const vsam::OwnedVolume& volume);

 private:
  void title(std::string_view kind, const std::string& name, bool is_part = false);
  void group(std::string_view name);
  void row(const std::vector<std::string>& items, std::size_t indent = 7);
  void history(const vsam::EntryHeader& header);
  void protection(const vsam::Protection& protection);
  void associations(const std::vector<std::string>& names);
  void attributes(const vsam::Cluster& cluster, const vsam::Component& component);
  void statistics(const vsam::Cluster& cluster, const vsam::Component& component);
  void allocation(const vsam::Component& component);
  void volumes(const vsam::Cluster& cluster, const vsam::Component& component);
  void extents_on(const vsam::Cluster& cluster, const vsam::Component& component,
                  const std::string& volser);
  void data_space(const vsam::OwnedVolume& volume, const vsam::DataSpace& space);

  Report& report_;
  const vsam::Catalog& catalog_;
  Detail detail_;
};

// A label, hyphens and a value, in 24 columns.
std::string item(std::string_view label, std::string_view value);
std::string item(std::string_view label, std::uint64_t value);
std::string device_type_item(const std::string& device_type);
std::string cchh_item(std::string_view label, const std::string& device_type, std::uint32_t track);

}  // namespace vse::idcams
