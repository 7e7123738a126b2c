#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// A catalog's entries as records: descriptions only, none of the clusters' data.
std::vector<ByteVector> unload_catalog(const Catalog& catalog);

// Puts back the unloaded entries that the catalog lacks. An entry that it has is newer, and stays.
// One whose tracks are no longer free is left out; the value has a sentence for each of those.
Result<std::vector<std::string>> reload_catalog(CatalogAccess& access, Catalog& catalog,
                                                const std::vector<ByteVector>& records);

}  // namespace vse::vsam
