#pragma once

#include "access/vsam/catalog/store/entries.h"

namespace vse::vsam {

// Fills in the key and record sizes that were left zero, and checks that the attributes agree.
Result<> complete_attributes(Cluster& cluster);

bool has_default_record_size(const Cluster& cluster);

// Works out the CI and CA sizes, and the allocations in tracks. Each component has its device type.
Result<> lay_out_cluster(Cluster& cluster);

}  // namespace vse::vsam
