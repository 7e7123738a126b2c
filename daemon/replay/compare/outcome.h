#pragma once

#include "access/record_map/layout.h"
#include "daemon/replay/site/site_system.h"
#include "daemon/system/forms/record_forms.h"

// The result of replaying one case.
namespace vse::daemon {

struct Record {
  ByteVector bytes;
  std::uint64_t slot = 0;  // in a numbered cluster
};
using Records = std::vector<Record>;

RecordSink append_to(Records& records);

// A file as the case left it, or a job's punched cards.
struct WrittenFile {
  std::string name;  // its file-id, or a substitute name
  std::string stem;  // its path in expected/, without the extension
  std::string identity;
  std::string writer;  // the job and step that last opened it for output
  Records records;
  bool is_numbered = false;
  std::uint32_t key_offset = 0;
  std::uint32_t key_bytes = 0;
  std::shared_ptr<const maps::Layout> layout;
  std::string fault;  // why it could not be read to its end
};

struct Difference {
  struct Values {
    std::string label;  // a field, some columns, or a line
    std::optional<std::string> expected;
    std::optional<std::string> actual;
  };

  std::string place;    // job and step
  std::string subject;  // "file BANK.ACCOUNTS", "listing"
  std::string what;     // "key '0042' differs"
  std::vector<Values> values;
};

// Keeps the first few differences of each subject, and counts all.
class Differences {
 public:
  static constexpr std::size_t kept_max = 25;

  void add(Difference difference) {
    ++count_;
    if (++counts_[{difference.place, difference.subject}] <= kept_max)
      kept_.push_back(std::move(difference));
  }
  std::size_t count() const { return count_; }
  const std::vector<Difference>& kept() const { return kept_; }

 private:
  std::size_t count_ = 0;
  std::map<std::pair<std::string, std::string>, std::size_t> counts_;
  std::vector<Difference> kept_;
};

enum class Verdict {
  passed,
  recorded,
  failed,  // the results differ, or none are recorded
  broken,  // it could not be run
};

struct CaseOutcome {
  std::string name;
  Verdict verdict = Verdict::broken;
  std::string reason;  // why it failed, if the differences do not show that
  std::vector<JobRun> jobs;
  Differences differences;
  std::set<std::string> differing_files;  // by identity_of()
  std::size_t file_count = 0;
  std::string kept_system;
  double seconds = 0;

  bool is_good() const { return verdict == Verdict::passed || verdict == Verdict::recorded; }
};

// A key that is the same for every use of one file.
std::string identity_of(const FileUse& file);
// The file-id, or the image's name for an unlabelled tape.
std::string name_of(const FileUse& file);
// The job's name as a safe file name. A later job of the same name gets the suffix ~2.
std::string job_file_name(const JobRun& job);
// "job NIGHTLY, step 2 SORT". Steps count from 0.
std::string place_of(const JobRun& job, std::optional<std::size_t> step = std::nullopt);
// "return code 4", "abend", "return code 0, stood in"
std::string result_of(const StepRun& step);
std::string result_of(const JobRun& job);
// "place: result", a line for each step of each job, and one for the job.
std::string result_lines(const std::vector<JobRun>& jobs);
// True if the job was cancelled, or ended with more than a warning.
bool job_failed(const JobRun& job);
// What a reader should know even of a case that passes: stand-ins, and jobs that went wrong.
std::vector<std::string> remarks_on(const CaseOutcome& outcome);

}  // namespace vse::daemon
