#pragma once

#include "access/redirect/exits/redirector.h"
#include "daemon/network/api/api.h"

namespace vse::daemon {

// The clusters that rules cover, in the request's catalog or in all.
Result<std::vector<redirect::Redirected>> all_redirected(Call& call);
// The one that the request names, by its own name or its delta's.
Result<redirect::Redirected> named_redirected(Call& call);

}  // namespace vse::daemon
