#include "programs/utilities/listlog.h"

#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/step/step.h"

namespace vse::utilities {

Result<jcl::StepOutcome> run_listlog(jcl::Step& step) {
  step.syslst.set_heading(
      jcl::page_heading("CONSOLE LOG OF JOB " + step.task.job_name, step.task.clock));
  const std::string log = step.console_log();
  const std::vector<std::string_view> lines = split(log, '\n');
  // A queue entry may hold several jobs, and each shows its JOB statement first.
  std::size_t first = 0;
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const std::size_t slashes = lines[index].find("// ");
    if (slashes != std::string_view::npos &&
        jcl::job_statement_name(lines[index].substr(slashes)) == step.task.job_name)
      first = index;
  }
  for (; first + 1 < lines.size(); ++first) TRY(step.syslst.print(lines[first]));
  return jcl::StepOutcome{};
}

}  // namespace vse::utilities
