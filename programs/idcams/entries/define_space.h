#pragma once

#include "programs/idcams/session/context.h"

namespace vse::idcams {

// DEFINE SPACE.
Result<> define_data_spaces(Context& context, vsam::CatalogAccess& access, vsam::Catalog& catalog,
                            const Parameter& given);
// DEFINE MASTERCATALOG or USERCATALOG.
Result<> define_catalog(Context& context, const Parameter& command, const Parameter& given);

}  // namespace vse::idcams
