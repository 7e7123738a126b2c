#pragma once

#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

constexpr std::string_view default_master_catalog = "VSAM.MASTER.CATALOG";
constexpr std::string_view default_user_catalog = "VSESP.USER.CATALOG";

// DEFAULT.MODEL.KSDS and its like, on those volumes.
Result<> define_default_models(CatalogAccess& access, Catalog& catalog,
                               const std::vector<std::string>& volumes);

// Puts the master catalog on one volume and the user catalog on the other. They share the tracks
// of both from `first_cylinder` on, and each gets the default models.
Result<> install_default_catalogs(Catalogs& catalogs, access::Task& task,
                                  const std::string& master_volser = "DOSRES",
                                  const std::string& user_volser = "SYSWK1",
                                  std::uint32_t first_cylinder = 300);

}  // namespace vse::vsam
