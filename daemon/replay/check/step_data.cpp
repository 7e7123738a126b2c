#include "daemon/replay/check/step_data.h"

#include "access/unit_record/card_file.h"
#include "jcl/statements/statements.h"

namespace vse::daemon {
namespace {

bool is_surely_statement(const std::string& text, bool is_first) {
  const std::string name = jcl::statement_name(text);
  if (text.starts_with("//")) return name == "JOB" || jcl::find_statement(name) != nullptr;
  return text.starts_with("/. ") || text.starts_with("/+") ||
         (is_first && jcl::is_one_of(name, {"ASSGN", "CLOSE", "MTC", "LIBDEF", "PHASE", "INCLUDE",
                                            "ACTION", "ENTRY", "LOG", "NOLOG"}));
}

// The cards of some utilities start with //, but so does a misspelt statement.
bool has_end_of_data_ahead(const jcl::CardRun& run, const CodePage& code_page) {
  for (std::size_t at = run.next; at < run.cards.size(); ++at) {
    const std::string text = run.cards[at].text(code_page);
    if (text.starts_with("/*") || text.starts_with("// END")) return true;
    if (text.starts_with("/&") || is_surely_statement(text, false)) break;
  }
  return false;
}

}  // namespace

StepData::StepData(jcl::JobContext& context, Inventory& inventory, FaultLog& log,
                   FaultLog::Cards exec, std::string step_parm)
    : DryStep(inventory, context.task.code_page, std::move(step_parm)),
      context_(context),
      inventory_(inventory),
      log_(log),
      exec_(exec) {
  context_.begin_data();
}

StepData::~StepData() {
  if (context_.stream.end_step() && !has_skipped_) context_.skip_unread_data();
}

const jcl::CardRun* StepData::upcoming() {
  const auto run = context_.stream.upcoming();
  return run ? *run : nullptr;
}

std::string StepData::peek() {
  const jcl::CardRun* run = upcoming();
  return run == nullptr ? "" : run->cards[run->next].text(code_page);
}

Result<std::optional<std::string>> StepData::read() {
  end_card_.reset();
  if (upcoming() == nullptr) return std::nullopt;
  // Only a flaw in the card can make this fail.
  const bool is_flawed = !context_.stream.next_card();
  const jcl::Card& card = context_.stream.last_card();
  std::string text = code_page.decode(card.columns);
  if (text.starts_with("/&")) return std::nullopt;
  cards_.push_back({context_.stream.last_source(), card});
  if (is_flawed) {
    const std::size_t good_columns =
        card.is_too_long ? jcl::card_columns : jcl::column_count(text.substr(0, text.find('?')));
    fault(cards_.size() - 1, good_columns + 1, "this cannot be a data card: " + card.flaw);
  }
  if (!access::ends_card_file(card.columns)) return text;
  end_card_ = std::move(text);
  return std::nullopt;
}

void StepData::fault(std::size_t card, std::size_t column, const std::string& message) {
  if (card >= cards_.size()) return log_.fault(exec_, message);
  const std::array at{jcl::InputCard::of(cards_[card].card, cards_[card].source, code_page)};
  log_.fault(at, message, column);
}

void StepData::makes_member(const std::string& name, std::size_t first, std::size_t end,
                            bool has_data) {
  jcl::Level member{.has_data = has_data};
  for (const DataCard& each : std::span(cards_).subspan(first, end - first)) {
    member.procedure.source = each.source;
    member.procedure.cards.push_back(each.card);
  }
  inventory_.makes_member(name, std::move(member));
}

bool StepData::skip_unknown_cards() {
  has_skipped_ = true;
  bool has_slashed_data = false;
  bool has_only_comments = true;
  while (const jcl::CardRun* run = upcoming()) {
    const std::string text = peek();
    if (is_surely_statement(text, has_only_comments)) break;
    has_only_comments = has_only_comments && text.starts_with('*');
    if (text.starts_with("//") && !has_slashed_data) {
      if (!has_end_of_data_ahead(*run, code_page)) break;
      has_slashed_data = true;
    }
    if (const auto card = read(); !card || !*card) break;
  }
  return has_slashed_data;
}

}  // namespace vse::daemon
