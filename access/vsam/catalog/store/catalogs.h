#pragma once

#include <functional>
#include <memory>
#include <set>

#include "access/vsam/buffers/buffer_pool.h"
#include "access/vsam/buffers/request_context.h"
#include "access/vsam/catalog/store/catalog.h"

namespace vse::vsam {

class Exits;

// All the catalogs of a system, each read when first used.
class Catalogs {
 public:
  Catalogs();
  ~Catalogs();

  // Null where no cluster has an exit. Set before anything is opened.
  Exits* exits = nullptr;

 private:
  friend class CatalogAccess;
  friend class SphereInUse;

  RequestContext context_;
  BufferPool pool_;
  std::unique_ptr<Catalog> master_;
  Catalog::Table<std::unique_ptr<Catalog>> user_catalogs_;
  std::mutex in_use_mutex_;
  std::multiset<std::pair<std::string, std::string>> in_use_;
};

// One task's exclusive access to the catalogs and VTOCs, as one transaction: without commit(),
// nothing changes. Do not nest one in another, or in a WriteGroup.
class CatalogAccess {
 public:
  CatalogAccess(Catalogs& catalogs, access::Task& task);
  CatalogAccess(const CatalogAccess&) = delete;
  CatalogAccess& operator=(const CatalogAccess&) = delete;
  ~CatalogAccess();

  access::Task& task() const { return task_; }
  // An empty name is the master catalog.
  Result<Catalog*> open(std::string_view name);
  // The master catalog's, then those of the user catalogs that are connected to it.
  Result<std::vector<std::string>> names();
  // The catalog on a volume, whether connected or not. Null if the volume has no such label.
  Result<std::unique_ptr<Catalog>> read_from(const access::Volume& volume,
                                             std::string_view label_prefix);
  Result<Catalog*> create(const access::Volume& volume, std::uint32_t anchor_track, Cluster self,
                          bool is_master);
  // Takes the catalog on `volume`, master or not, as the master catalog of these Catalogs.
  Result<Catalog*> adopt(const access::Volume& volume);
  // For a catalog that is deleted or disconnected.
  void unload(const std::string& name);

  // An Error if the entry's sphere is open. An empty `name` asks about the whole catalog.
  Result<> require_closed(const Catalog& catalog, const std::string& name);
  // For a cluster that this change deletes or resets: the commit tells its exit first.
  void note_emptied(const Catalog& catalog, const Cluster& cluster);
  void note_renamed(const Catalog& catalog, const Cluster& cluster, const std::string& new_name);
  Result<> commit();

 private:
  friend class SphereInUse;
  Result<Catalog*> master();
  std::vector<Catalog*> loaded() const;

  Catalogs& catalogs_;
  access::Task& task_;
  std::lock_guard<std::mutex> lock_;
  access::CancelShield shield_;
  channel::WriteGroup group_;
  std::vector<std::function<Result<>()>> for_exits_;
};

// While this object exists, the base cluster and all that is defined over it cannot be altered or
// deleted.
class SphereInUse {
 public:
  SphereInUse(CatalogAccess& access, const Catalog& catalog, const std::string& base);
  SphereInUse(const SphereInUse&) = delete;
  SphereInUse& operator=(const SphereInUse&) = delete;
  ~SphereInUse();

 private:
  Catalogs& catalogs_;
  std::pair<std::string, std::string> names_;
};

}  // namespace vse::vsam
