#pragma once

#include "jcl/messages/time_text.h"
#include "jcl/step/step.h"
#include "programs/idcams/report/messages.h"

namespace vse::idcams {

// What a command prints, and the condition code that this gives it. Lines are kept until flush(),
// so that they can be added while a catalog is locked.
class Report {
 public:
  explicit Report(jcl::Listing& listing) : listing_(listing) {}

  void line(std::string text = {}) { lines_.push_back(std::move(text)); }
  template <class... Args>
  void say(const Message& message, const Args&... args) {
    say_formatted(message, fmt::make_format_args(args...));
  }
  // A plain sentence under a message.
  void explain(std::string_view sentence);
  // With the catalog's codes, if it has any.
  void explain(const Error& error);
  Result<> flush();

  unsigned condition() const { return condition_; }
  void raise(unsigned condition) { condition_ = std::max(condition_, condition); }
  void start_command() { condition_ = 0; }

 private:
  void say_formatted(const Message& message, fmt::format_args args);

  jcl::Listing& listing_;
  std::vector<std::string> lines_;
  unsigned condition_ = 0;
};

enum class ReportCondition { already_reported };

// Ends a command whose messages have given the cause. Report::explain() prints nothing for it.
inline Error already_reported() {
  return {Fault::bad_request, "the messages above give the cause",
          ReportCondition::already_reported};
}

using jcl::date_text;
inline std::string time_text(Moment moment) { return jcl::clock_text(moment, ':'); }

}  // namespace vse::idcams
