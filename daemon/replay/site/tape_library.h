#pragma once

#include <deque>

#include "access/labels/open_observer.h"
#include "daemon/system/hardware/tape_drives.h"
#include "daemon/system/images/tape_survey.h"

namespace vse::daemon {

// The tapes of a case and its site, which are mounted automatically when a job needs one. Jobs get
// copies, in the scratch system's tapes folder. One thread at a time.
class TapeLibrary {
 public:
  struct Tape {
    std::string original;  // empty for a scratch tape
    std::string volser;    // from the site file; if empty, the label's serial applies
    std::string copy;      // empty until it is mounted
    std::optional<TapeSurvey> survey;
    bool was_mounted = false;
    bool was_opened = false;
  };

  TapeLibrary(TapeDrives& drives, std::string folder, const CodePage& code_page)
      : drives_(drives), folder_(std::move(folder)), code_page_(code_page) {}

  Tape& add(const std::string& original, const std::string& volser = {});
  const std::deque<Tape>& tapes() const { return tapes_; }
  // These return the newest matching tape, or null.
  Tape* with_volser(const std::string& volser);
  Tape* with_file(const std::string& file_id, unsigned volume_sequence = 1);
  Tape* with_image_name(const std::string& name);

  // Mounts tapes as an operator would: they stay until the job unloads them.
  Result<> mount(channel::Cuu drive, const std::vector<std::string>& originals);
  Result<> provide(const access::WantedTape& wanted);
  void note_opened(const access::OpenedFile& file);
  // Unloads the tapes that provide() has mounted.
  Result<> end_job();

  Result<TapeSurvey> survey_of(const std::string& path) const;

 private:
  struct TapeCopy {
    Tape* tape = nullptr;
    bool is_mounted = false;
    bool takes_output = false;  // requested by its serial, or as a scratch tape
  };

  const TapeSurvey& survey(Tape& tape) const;
  Result<> make_copy(Tape& tape);
  Result<> mount_copy(channel::Cuu drive, Tape& tape, bool takes_output);
  Tape* tape_on(channel::Cuu drive);
  Tape* next_unused();
  Tape* choose(const access::WantedTape& wanted);

  TapeDrives& drives_;
  std::string folder_;
  const CodePage& code_page_;
  std::deque<Tape> tapes_;
  std::map<channel::Cuu, TapeCopy> copies_;
  unsigned scratch_count_ = 0;
};

}  // namespace vse::daemon
