#include "daemon/replay/compare/outcome.h"

#include "base/paths.h"
#include "base/text.h"

namespace vse::daemon {

RecordSink append_to(Records& records) {
  return [&records](Bytes record) {
    records.push_back({to_vector(record)});
    return Result<>{};
  };
}

std::string identity_of(const FileUse& file) {
  const bool is_tape = file.medium == FileUse::Medium::tape;
  return fmt::format("{} {} {}", static_cast<int>(file.medium), file.place,
                     is_tape ? std::to_string(file.position) : file.file_id);
}

std::string name_of(const FileUse& file) {
  return upper(file.file_id.empty() ? file_name_of(file.place) : file.file_id);
}

std::string job_file_name(const JobRun& job) {
  const std::size_t mark = std::min(job.name.rfind('~'), job.name.size());
  const bool is_count = mark < job.name.size() && parse_number(job.name.substr(mark + 1));
  return is_count ? safe_file_name(job.name.substr(0, mark)) + job.name.substr(mark)
                  : safe_file_name(job.name);
}

std::string place_of(const JobRun& job, std::optional<std::size_t> step) {
  if (!step || *step >= job.steps.size()) return "job " + job.name;
  const jcl::StepRecord& record = job.steps[*step].record;
  const bool is_own = job.name.substr(0, job.name.find('~')) == record.job;
  return fmt::format("job {}, step {} {}{}", job.name, *step + 1, record.program,
                     is_own ? "" : " of " + record.job);
}

std::string result_of(const StepRun& step) {
  const auto& code = step.record.return_code;
  return (code ? fmt::format("return code {}", *code) : "abend") +
         (step.record.stood_in ? ", stood in" : "");
}

std::string result_of(const JobRun& job) {
  if (job.is_held) return "held";
  return fmt::format("{}highest return code {}", job.cancelled ? "cancelled, " : "",
                     job.max_return_code);
}

std::string result_lines(const std::vector<JobRun>& jobs) {
  std::string text;
  for (const JobRun& job : jobs) {
    for (std::size_t step = 0; step < job.steps.size(); ++step)
      text += fmt::format("{}: {}\n", place_of(job, step), result_of(job.steps[step]));
    text += fmt::format("{}: {}\n", place_of(job), result_of(job));
  }
  return text;
}

bool job_failed(const JobRun& job) {
  constexpr unsigned warning_code = 4;
  return job.cancelled || job.max_return_code > warning_code;
}

std::vector<std::string> remarks_on(const CaseOutcome& outcome) {
  std::vector<std::string> remarks;
  for (const JobRun& job : outcome.jobs) {
    for (std::size_t step = 0; step < job.steps.size(); ++step) {
      if (job.steps[step].record.stood_in) remarks.push_back(place_of(job, step) + ": stood in");
    }
    if (job.is_held || job_failed(job))
      remarks.push_back(fmt::format("{}: {}", place_of(job), result_of(job)));
  }
  return remarks;
}

}  // namespace vse::daemon
