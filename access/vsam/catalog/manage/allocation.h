#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// Gives a key range of the component more space: its primary amount if it has none; else its
// secondary amount on the same volume, or failing that the primary amount on a later one. The
// caller then puts the cluster in the catalog.
Result<> add_extents(CatalogAccess& access, Catalog& catalog, const Cluster& cluster,
                     Component& component, std::uint32_t key_range = 0);

// Empties the cluster and gives back all but its primary space; or all, if `keep_primary` is false.
void reset_cluster(Cluster& cluster, bool keep_primary = true);
// Resets a cluster in the catalog, and with it the alternate indexes that point into it.
Result<> reset_sphere(Catalog& catalog, const std::string& name, bool keep_primary = true);

}  // namespace vse::vsam
