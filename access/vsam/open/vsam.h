#pragma once

#include "access/vsam/catalog/store/catalogs.h"
#include "access/vsam/open/exclusive_control.h"

namespace vse::access {
struct DirectoryCache;
}

namespace vse::vsam {

class Sphere;

// VSAM for one system: its catalogs, its buffers and what is open. Any thread may call.
// It outlives every Acb.
class Vsam {
 public:
  static constexpr std::size_t default_buffer_bytes = std::size_t{1} << 30;
  static constexpr std::size_t buffer_bytes_min = 64 << 10;

  explicit Vsam(std::size_t buffer_bytes_max = default_buffer_bytes);
  ~Vsam();

  Catalogs& catalogs() { return catalogs_; }
  // The buffers of files that name no pool of their own.
  const BufferPool& system_pool() const { return *pool_; }
  bool has_exit(std::string_view catalog, const Cluster& cluster) const;
  bool is_owned_by_exit(std::string_view catalog, const Cluster& cluster) const;
  // BLDVRP: a pool for local shared resources, no larger than the system's.
  std::shared_ptr<BufferPool> build_pool(std::size_t bytes) const;

  // The librarian's, which it uses within a CatalogAccess.
  std::shared_ptr<access::DirectoryCache> library_directories;

 private:
  friend class Acb;
  friend class Opening;

  Catalogs catalogs_;
  std::shared_ptr<BufferPool> pool_;
  WaitGraph waits_;
  // Locks are taken in this order: a sphere's latch, the catalogs, a WriteGroup. Never wait while
  // holding this mutex.
  std::mutex spheres_mutex_;
  // By catalog and base cluster. An exit's companion is in the sphere of the exit's cluster.
  std::map<std::pair<std::string, std::string>, std::weak_ptr<Sphere>> spheres_;
};

}  // namespace vse::vsam
