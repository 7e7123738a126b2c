#pragma once

#include "access/vsam/catalog/store/catalogs.h"

// A cluster that is being filled or erased is a work entry, with a name that no command can
// specify. One that no task holds is left over from a failure or a crash, and the next sweep
// removes it.
namespace vse::vsam {

inline bool is_work_entry(std::string_view name) { return name.starts_with('?'); }

// Gives the cluster and its components work names, and makes it depend on nothing.
void name_as_work_entry(const Catalog& catalog, Cluster& cluster);

// Removes the work entries that nobody holds, first erasing those that ask for it.
Result<> sweep_work_entries(Catalogs& catalogs, access::Task& task, const std::string& catalog);

// Holds a work entry. The destructor deletes the entry if it is still in the catalog. Neither
// construct nor destroy one inside a CatalogAccess.
class WorkEntry {
 public:
  static Result<std::unique_ptr<WorkEntry>> create(Catalogs& catalogs, access::Task& task,
                                                   const std::string& catalog, Cluster cluster);
  WorkEntry(const WorkEntry&) = delete;
  WorkEntry& operator=(const WorkEntry&) = delete;
  ~WorkEntry();

  const std::string& name() const { return name_; }

 private:
  WorkEntry(Catalogs& catalogs, access::Task& task, std::string catalog)
      : catalogs_(catalogs), task_(task), catalog_(std::move(catalog)) {}

  Catalogs& catalogs_;
  access::Task& task_;
  std::string catalog_;
  std::string name_;
  std::unique_ptr<SphereInUse> hold_;
};

}  // namespace vse::vsam
