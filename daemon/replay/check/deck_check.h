#pragma once

#include "daemon/replay/check/inventory.h"

namespace vse::daemon {

// Reads every card, whichever way the job's conditions would go, and runs no step.
DeckReport check_deck(SiteSystem& site_system, CreatedObjects& made, const std::string& name,
                      std::string_view bytes);

}  // namespace vse::daemon
