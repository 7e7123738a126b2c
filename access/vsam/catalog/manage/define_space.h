#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// Where a data space goes. With no tracks, no extents and no `dedicate`, the volume only becomes
// a candidate.
struct SpaceDefinition {
  std::string volser;
  std::uint32_t tracks = 0;
  std::optional<std::uint32_t> origin;  // the first track; by default, the first place that fits
  bool dedicate = false;                // all that is free, in up to 16 extents
  std::vector<channel::TrackRange> extents;
  std::uint32_t space_class = 0;
};

Result<> define_space(CatalogAccess& access, Catalog& catalog, const SpaceDefinition& definition);

struct CatalogDefinition {
  EntryHeader header;
  bool is_master = false;
  SpaceDefinition space;
  // What the catalog takes of its space for itself; clusters may use the rest. Zero is the default.
  std::uint32_t own_tracks = 0;
  Tuning tuning;
};

Result<Catalog*> define_catalog(CatalogAccess& access, const CatalogDefinition& definition);

// Enters an existing user catalog in the master catalog.
Result<> connect_catalog(CatalogAccess& access, const std::string& name, const std::string& volser);

}  // namespace vse::vsam
