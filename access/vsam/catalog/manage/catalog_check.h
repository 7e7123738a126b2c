#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// Checks a catalog's entries against each other and against the VTOCs. Each fault is a sentence.
std::vector<std::string> check_catalog(CatalogAccess& access, const Catalog& catalog);

}  // namespace vse::vsam
