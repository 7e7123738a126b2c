#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// What a search of every catalog has to work with. A catalog whose volume is away is in neither.
struct CatalogSurvey {
  // The master catalog comes first.
  std::vector<Catalog*> opened;
  // By name, those that are there but are damaged or of a later version.
  std::map<std::string, Error> unreadable;

  // For a caller that must not pass over a catalog in silence.
  Result<> require_whole() const;
};

// Of the catalog `only`, if that is given.
CatalogSurvey survey_catalogs(CatalogAccess& access, const std::string& only = "");

}  // namespace vse::vsam
