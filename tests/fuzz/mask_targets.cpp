#include "daemon/replay/compare/line_masks.h"
#include "tests/fuzz/target.h"

namespace vse::fuzz {
namespace {

std::vector<std::string> example_masks() {
  return {"DATE ([0-9]{2}/){2}[[:digit:]]+", R"(^(AB)[^]x]\1{3,4}$)", "(A|B*)C"};
}

// Only our check is run: the C library may take minutes over a pattern that is safe.
bool check_mask(const std::string& input) {
  return static_cast<bool>(daemon::check_mask_cost(input));
}

const bool masks_entered = enter({"masks", example_masks, check_mask});

}  // namespace
}  // namespace vse::fuzz
