#pragma once

#include "daemon/replay/check/inventory.h"

namespace vse::daemon {

// A card, and the file or member that it is in.
struct PlacedCard {
  std::string file;
  jcl::Card card;
};

struct StepToCheck {
  Inventory& inventory;
  const CodePage& code_page;
  std::string parm;
  const std::vector<PlacedCard>& cards;
  // `card` counts from 0 in `cards`; one that is not there means the EXEC. Columns count from 1.
  std::function<void(std::size_t card, std::size_t column, const std::string& message)> fault;
};

// These read a utility's control cards as the utility does, and note what they use and make.
void check_idcams_step(const StepToCheck& step);
void check_sort_step(const StepToCheck& step);
void check_libr_step(const StepToCheck& step);

}  // namespace vse::daemon
