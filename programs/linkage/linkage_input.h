#pragma once

#include <variant>

#include "jcl/step/program_table.h"
#include "programs/native/phase/phase.h"

namespace vse::linkage {

struct PhaseCard {
  std::string name;
};
struct IncludeCard {
  std::string name;
};
struct EntryCard {
  std::string name;
};
struct NoAutolink {};
struct FailedCompilation {};
using LinkageItem =
    std::variant<PhaseCard, IncludeCard, EntryCard, NoAutolink, FailedCompilation, native::Module>;

class LinkageInput final : public jcl::Syslnk {
 public:
  static LinkageInput& of(jcl::Step& step) { return dynamic_cast<LinkageInput&>(step.syslnk); }

  Result<> add_statement(std::string_view name, std::string_view operands) override;
  Result<> add_cards(const std::vector<std::string>& cards) override;

  std::vector<LinkageItem> items;
};

// Object decks, and linkage editor statements among them.
Result<> read_items(const std::vector<std::string>& cards, std::vector<LinkageItem>& items);

}  // namespace vse::linkage
