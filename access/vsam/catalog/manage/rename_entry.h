#pragma once

#include "access/vsam/catalog/store/catalog.h"

namespace vse::vsam {

// Renames an entry or a component. What is defined over it follows.
Result<> rename_entry(Catalog& catalog, const std::string& name, const std::string& new_name);

}  // namespace vse::vsam
