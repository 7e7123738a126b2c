#pragma once

#include "access/vsam/catalog/store/catalogs.h"
#include "access/vsam/open/acb.h"

namespace vse::vsam {

// The space of a RECORDFORMAT(NOCIFORMAT) cluster, whose user runs its own channel programs there,
// as the librarian does.
struct RawSpace {
  std::vector<Extent> extents;
  // Until it is stamped, the tracks still hold their previous owner's data.
  bool is_stamped = false;
};

enum class RawRequest { look, stamp, extend };

// The caller commits.
Result<RawSpace> raw_space(CatalogAccess& access, const FileName& file, RawRequest request);

}  // namespace vse::vsam
