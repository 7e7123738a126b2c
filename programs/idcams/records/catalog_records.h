#pragma once

#include "access/records/file_environment.h"
#include "programs/idcams/session/context.h"

// REPRO of a catalog, which unloads or reloads it. Both need its master password.
namespace vse::idcams {

access::OpenedStream open_catalog_unload(Context& context, const CatalogChoice& catalog);
// CLOSE reloads the catalog from the records that were put, and reports the entries left out.
std::unique_ptr<access::RecordStream> open_catalog_reload(Context& context, CatalogChoice catalog);

}  // namespace vse::idcams
