#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// The catalogs available to a search of all catalogs. One whose volume is offline is in neither
// list.
struct CatalogSurvey {
  // The master catalog comes first.
  std::vector<Catalog*> opened;
  // By name, those that are there but are damaged or of a later version.
  std::map<std::string, Error> unreadable;

  // Fails if any catalog is unreadable, for callers that must not skip one silently.
  Result<> require_whole() const;
};

// Of the catalog `only`, if that is given.
CatalogSurvey survey_catalogs(CatalogAccess& access, const std::string& only = "");

}  // namespace vse::vsam
