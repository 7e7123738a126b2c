#pragma once

#include "daemon/replay/check/fault_log.h"
#include "daemon/replay/check/inventory.h"

namespace vse::daemon {

// The data cards of one step that is checked. When it is destroyed, job control skips those that
// are left, as it does after a run.
class StepData final : public jcl::DryStep {
 public:
  // `exec` holds the cards of the step's EXEC statement.
  StepData(jcl::JobContext& context, Inventory& inventory, FaultLog& log, FaultLog::Cards exec,
           std::string step_parm = {});
  StepData(const StepData&) = delete;
  StepData& operator=(const StepData&) = delete;
  ~StepData() override;

  Result<std::optional<std::string>> read() override;
  std::optional<std::string> end_of_data_card() const override { return end_card_; }
  std::string peek() override;
  std::size_t cards_read() const override { return cards_.size(); }
  void fault(std::size_t card, std::size_t column, const std::string& message) override;
  void makes_member(const std::string& name, std::size_t first, std::size_t end,
                    bool has_data) override;

  // For a program whose cards are unknown: reads up to /*, or a card that is surely a statement.
  // True if some of the data starts with //.
  bool skip_unknown_cards();

 private:
  struct DataCard {
    std::string source;
    jcl::Card card;
  };
  const jcl::CardRun* upcoming();

  jcl::JobContext& context_;
  Inventory& inventory_;
  FaultLog& log_;
  FaultLog::Cards exec_;
  std::vector<DataCard> cards_;
  std::optional<std::string> end_card_;
  bool has_skipped_ = false;
};

}  // namespace vse::daemon
