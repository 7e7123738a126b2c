#include "programs/utilities/tool_run.h"
#include "programs/utilities/vsam_tools.h"

namespace vse::utilities {

// All of IBM's numbered trace points map to the one channel program trace.
Result<jcl::StepOutcome> run_trace_control(jcl::Step& step) {
  return run_tool(step, "IKQVEDA  TRACE CONTROL", [&](idcams::Report& report) -> Result<> {
    ToolCommands commands(step, "IKQVEDA");
    for (auto command = TRY(commands.next(report)); command; command = TRY(commands.next(report))) {
      const bool enables = command->starts_with("ENABLE");
      if (!enables && !command->starts_with("DISABLE"))
        return fail(Fault::unsupported, "IKQVEDA takes ENABLE, DISABLE and END");
      const std::size_t partition = command->find("PART=");
      if (partition != std::string::npos &&
          !command->substr(partition + 5).starts_with(step.task.partition))
        return fail(Fault::unsupported, "a job traces only its own partition, which is {}",
                    step.task.partition);
      step.task.tracer = enables ? step.task.job_log : nullptr;
      report.explain(enables ? "CHANNEL PROGRAMS ARE TRACED IN THIS JOB'S LOG"
                             : "CHANNEL PROGRAMS ARE NOT TRACED");
    }
    return {};
  });
}

}  // namespace vse::utilities
