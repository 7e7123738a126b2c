#pragma once

#include "access/piocs/task.h"
#include "daemon/system/partition/console.h"
#include "daemon/system/partition/system_observer.h"
#include "daemon/system/spool/spool.h"

namespace vse::daemon {

// A partition's access to the console. Its messages also go into the job's log.
class JobOperator final : public access::Operator,
                          public access::OpenObserver,
                          public channel::Typewriter,
                          public channel::Tracer {
 public:
  JobOperator(std::string partition, Console& console, Spool& spool, const CodePage& code_page,
              const std::atomic<bool>& cancelled, SystemObserver* observer)
      : partition_(std::move(partition)),
        console_(console),
        spool_(spool),
        code_page_(code_page),
        cancelled_(cancelled),
        observer_(observer) {}

  void begin_job(const Job& job);
  // Writes a console message with `origin` as its sender.
  void say(const std::string& origin, std::string_view text);

  void tell(std::string_view message) override { say(partition_, message); }
  std::string ask(std::string_view message, std::string_view safe_reply) override;
  void opened(const access::OpenedFile& file) override {
    if (observer_ != nullptr) observer_->opened(file);
  }
  Result<> provide(const access::WantedTape& wanted) override {
    return observer_ != nullptr ? observer_->provide(wanted) : Result<>{};
  }
  void type(Bytes line) override;
  ByteVector inquire(Bytes prompt) override;
  void trace(std::string_view lines) override { spool_.add_to_log(job_, lines); }

  // Called with true before a wait for the operator, and with false after it.
  std::function<void(bool)> on_wait;

 private:
  std::string ask_as_typed(std::string_view message, std::string_view safe_reply);

  std::string partition_;
  Console& console_;
  Spool& spool_;
  const CodePage& code_page_;
  const std::atomic<bool>& cancelled_;
  SystemObserver* observer_;
  JobNumber job_ = 0;
  std::shared_ptr<Batch> batch_;
};

// Removes and returns the reply for `message`: the first of the form ID=TEXT, where ID is the
// message's number or PAUSE, or else the first without an ID.
std::optional<std::string> take_reply(std::vector<std::string>& replies, std::string_view message);

}  // namespace vse::daemon
