#pragma once

#include <map>
#include <string>

#include "access/labels/open_dialogue.h"

namespace vse::access {

// For an Operator that has nobody to ask. If it also derives from this class, OPEN offers it the
// preset reply as the safe one, in place of CANCEL.
class PresetReplies {
 public:
  void preset_reply(OpenCondition question, std::string reply) {
    replies_[question] = std::move(reply);
  }
  std::string safe_reply_to(OpenCondition question) const {
    const auto found = replies_.find(question);
    return found != replies_.end() ? found->second : "CANCEL";
  }

 private:
  std::map<OpenCondition, std::string> replies_;
};

}  // namespace vse::access
