#pragma once

#include <span>

#include "daemon/replay/check/deck_report.h"
#include "jcl/control/card_walk.h"

namespace vse::daemon {

// Adds a deck's faults to its report, each with its file, line and column.
class FaultLog {
 public:
  using Cards = std::span<const jcl::InputCard>;

  explicit FaultLog(DeckReport& report) : report_(report) {}

  // Column 0 means the column of the operand that the message names.
  void fault(Cards cards, const std::string& message, std::size_t column = 0) {
    add_to(report_.errors, cards, message, column);
  }
  void fault(Cards cards, const Error& error);
  void warn(Cards cards, const std::string& message) {
    add_to(report_.warnings, cards, message, 0);
  }

 private:
  void add_to(std::vector<CardFault>& faults, Cards cards, const std::string& message,
              std::size_t column);

  DeckReport& report_;
  std::set<std::tuple<std::string, std::uint32_t, std::string>> reported_;
};

}  // namespace vse::daemon
