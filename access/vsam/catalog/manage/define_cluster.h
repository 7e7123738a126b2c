#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// The default model for clusters such as `kind`; null if the catalog has none.
const Cluster* default_model(const Catalog& catalog, const Cluster& kind);
// The cluster's attributes, without its names, space and contents: a start for a definition.
Cluster attributes_of(Cluster model);

// Completes a cluster or alternate index, allocates its space and puts it in the catalog. Sizes
// that are zero take their defaults; components without a name get one; without volumes, it takes
// those of its default model. Extents that a unique component has already are used as its primary.
Result<const Cluster*> define_cluster(CatalogAccess& access, Catalog& catalog, Cluster cluster);
// The same for an entry whose names need no check.
Result<const Cluster*> create_cluster(CatalogAccess& access, Catalog& catalog, Cluster cluster);

// Checks that the base exists, is closed, and suits the alternate index.
Result<> check_relation(CatalogAccess& access, const Catalog& catalog, const Cluster& aix);

Result<> define_path(CatalogAccess& access, Catalog& catalog, Path path);

// The disk type of volumes that the component may use, which must all have the same.
Result<std::string> device_type_of(CatalogAccess& access, const Catalog& catalog,
                                   const Component& component);

}  // namespace vse::vsam
