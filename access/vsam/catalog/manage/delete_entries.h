#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

struct NamedEntry {
  EntryType type;
  std::string name;
};

struct Deletion {
  std::string password;
  bool purge = false;  // even if it has not expired
  // Overrides what the cluster was defined with.
  std::optional<bool> erase;
};

// Checks that the entry is closed and has expired, and that the password is right.
Result<> check_deletable(CatalogAccess& access, const Catalog& catalog, const std::string& name,
                         const Deletion& deletion);

// Takes a cluster, alternate index, path or non-VSAM entry out of the catalog, with all that is
// defined over it. What is to be erased stays as a work entry: sweep after the commit.
Result<std::vector<NamedEntry>> delete_entry(CatalogAccess& access, Catalog& catalog,
                                             const std::string& name, const Deletion& deletion);

// Gives up the volume's empty data spaces; with `force`, the clusters on it go first. The value
// says whether the catalog has given up the volume itself.
Result<bool> delete_space(CatalogAccess& access, Catalog& catalog, const std::string& volser,
                          bool force);

// Without `force` it must hold nothing but default models. `catalog` is gone afterwards.
Result<> delete_catalog(CatalogAccess& access, Catalog& catalog, const Deletion& deletion,
                        bool force);

// The master catalog forgets a user catalog, whose volumes stay as they are.
Result<> disconnect_catalog(CatalogAccess& access, const std::string& name);

}  // namespace vse::vsam
