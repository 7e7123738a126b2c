#pragma once

#include "conf/site.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// Saves what a live system runs as a case for `vse replay`. The saved case is complete and usable
// after each change.
class StreamRecorder final : public SystemObserver {
 public:
  // Copies the system at `system_folder`, which is closed, into `folder`, which is new or empty.
  static Result<std::unique_ptr<StreamRecorder>> start(const std::string& system_folder,
                                                       const std::string& folder);
  // Call before any job runs.
  void attach(System& system) { system_ = &system; }
  // The first failure to save something, if any.
  Result<> outcome() const;

  void job_begins(const Job& job) override;
  void opened(const access::OpenedFile& file) override;
  void replied(JobNumber job, std::string_view message, const std::string& reply) override;
  void mounting(const Mount& mount) override;
  Result<> serve(Request& request, const std::function<Result<>()>& handle) override;

 private:
  struct Deck {
    std::string name;
    JobNumber job = 0;
    std::string partition;
    conf::DeckSettings settings;  // with paths within the case
  };

  explicit StreamRecorder(std::string folder) : folder_(std::move(folder)) {}
  Result<> save_deck(const Job& job);
  Result<std::string> save_tape(const Mount& mount);
  Result<> save_settings() const;
  void note(const Result<>& saved);

  std::string folder_;
  System* system_ = nullptr;
  mutable std::mutex mutex_;
  std::vector<Deck> decks_;
  conf::DeckSettings pending_;                // for the next deck
  std::map<std::string, std::string> tapes_;  // their copies, by the original's path
  std::set<std::string> written_tapes_;
  std::size_t bodies_ = 0;
  Result<> outcome_;
};

}  // namespace vse::daemon
