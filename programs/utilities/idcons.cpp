#include "programs/utilities/idcons.h"

#include <deque>

#include "access/piocs/excp.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/messages/messages.h"
#include "programs/idcams/idcams.h"

namespace vse::utilities {
namespace {

class TypedCards final : public jcl::CardInput {
 public:
  explicit TypedCards(access::Task& task) : task_(task) {}

  Result<std::optional<std::string>> read() override {
    if (cards_.empty() && !is_released_) {
      const std::string reply =
          task_.console.ask(jcl::message(jcl::Message::idcams_prompt), "QUIT");
      if (task_.cancelled) return access::task_cancelled();
      is_released_ = reply == "QUIT" || reply == "RELEASE";
      if (!is_released_) add_cards(reply);
    }
    if (cards_.empty()) return std::nullopt;
    std::string card = fmt::format(" {:79}", cards_.front());
    cards_.pop_front();
    return card;
  }

 private:
  // A plus sign joins a card to the next one's first character that is not a blank.
  void add_cards(std::string_view text) {
    constexpr std::size_t columns_max = 70;
    while (jcl::column_count(text) > columns_max) {
      std::size_t columns = columns_max;
      while (columns > 1 && jcl::columns_of(text, columns + 1, 1) == " ") --columns;
      const std::string_view piece = jcl::columns_of(text, 1, columns);
      cards_.push_back(fmt::format("{}+", piece));
      text.remove_prefix(piece.size());
    }
    cards_.emplace_back(text);
  }

  access::Task& task_;
  std::deque<std::string> cards_;
  bool is_released_ = false;
};

class ShownListing final : public jcl::Listing {
 public:
  explicit ShownListing(jcl::Step& step) : step_(step) {}

  void set_heading(Heading heading) override { step_.syslst.set_heading(std::move(heading)); }
  void new_page() override { step_.syslst.new_page(); }
  Result<> print(std::string_view line) override {
    if (!trim(line).empty()) step_.task.console.tell(trim_right(line));
    return step_.syslst.print(line);
  }

 private:
  jcl::Step& step_;
};

}  // namespace

Result<jcl::StepOutcome> run_idcons(jcl::Step& step) {
  TypedCards cards(step.task);
  ShownListing listing(step);
  jcl::Step at_console{.task = step.task,
                       .vsam = step.vsam,
                       .sysipt = cards,
                       .syslst = listing,
                       .syspch = step.syspch,
                       .syslnk = step.syslnk,
                       .system_files = step.system_files,
                       .libraries = step.libraries,
                       .options = step.options,
                       .parm = step.parm};
  return idcams::run_idcams(at_console);
}

}  // namespace vse::utilities
