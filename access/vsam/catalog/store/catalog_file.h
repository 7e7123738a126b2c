#pragma once

#include "access/vsam/catalog/store/entries.h"
#include "access/vsam/views/open_cluster.h"

namespace vse::vsam {

// A catalog as it lies on its volume: a KSDS of entries, keyed by kind and name, and an anchor
// on the first track of its data space that describes that KSDS.
class CatalogFile {
 public:
  struct Place {
    access::Volume volume;
    std::uint32_t anchor_track;
  };
  static constexpr std::uint32_t ci_bytes = 4096;
  static constexpr std::uint32_t key_bytes = 1 + name_bytes_max;

  static Result<Cluster> read_anchor(access::Task& task, const Place& place);
  static Result<std::unique_ptr<CatalogFile>> open(RequestContext& context, BufferPool& pool,
                                                   Place place, Cluster self,
                                                   const OpenCluster::Extender& extender);

  const Place& place() const { return place_; }
  OpenCluster& cluster() const { return *cluster_; }

  Result<> for_each(const std::function<void(Entry)>& visit);
  Result<> store(const Entry& entry, std::string_view name, bool is_new);
  Result<> erase(std::size_t kind, std::string_view name);
  // Inside a WriteGroup; committed() follows its commit.
  Result<> write();
  void committed() { cluster_->committed(); }

 private:
  CatalogFile(RequestContext& context, Place place) : context_(context), place_(std::move(place)) {}
  Result<> write_anchor();

  RequestContext& context_;
  Place place_;
  std::unique_ptr<OpenCluster> cluster_;
};

}  // namespace vse::vsam
