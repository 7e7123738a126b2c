#include "jcl/step/step.h"

namespace vse::jcl {

Listing::Heading page_heading(std::string title, const Clock& clock) {
  return [title = std::move(title), &clock](unsigned page) -> std::vector<std::string> {
    const Moment now = clock.now();
    return {fmt::format("{:66}TIME: {}        {}   PAGE {:6}", title, clock_text(now, ':'),
                        date_text(now), page),
            {}};
  };
}

}  // namespace vse::jcl
