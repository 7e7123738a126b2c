#include "daemon/replay/check/card_walk.h"

#include "base/text.h"
#include "jcl/statements/statements.h"

namespace vse::daemon {
namespace {

using jcl::CardKind;

constexpr std::size_t opened_members_max = 1000;

// Where `message` first has `word` with no name's character beside it.
std::size_t mention_of(std::string_view word, const std::string& message) {
  for (std::size_t at = 0; (at = message.find(word, at)) != std::string::npos; ++at) {
    if ((at == 0 || !jcl::is_name_character(message[at - 1])) &&
        !jcl::is_name_character(message[at + word.size()]))
      return at > 0 && message[at - 1] == '\'' ? 0 : at + 1;
  }
  return std::string::npos;
}

}  // namespace

void CardWalk::load(jcl::ReadJob job) {
  queue_ = job.queue;
  runs_ = {{report_.deck, std::move(job.cards)}};
  members_opened_ = 0;
}

void CardWalk::fault(const std::vector<PlacedCard>& cards, const std::string& message,
                     std::size_t column) {
  add_to(report_.errors, cards, message, column);
}

void CardWalk::warn(const std::vector<PlacedCard>& cards, const std::string& message) {
  add_to(report_.warnings, cards, message, 0);
}

void CardWalk::add_to(std::vector<CardFault>& faults, const std::vector<PlacedCard>& cards,
                      const std::string& message, std::size_t column) {
  CardFault found{cards[0].file, cards[0].card.line, column, message};
  std::size_t best = std::string::npos;
  for (std::size_t index = 0; index < cards.size() && column == 0; ++index) {
    const std::string text = upper(cards[index].card.text(context_.task.code_page));
    const std::string name = index == 0 ? jcl::statement_name(text) : "";
    const std::size_t name_at = std::min(text.find(name), text.size());
    const auto column_at = [&](std::size_t at) {
      return jcl::column_count(text.substr(0, at)) + 1;
    };
    std::size_t at = text.find_first_not_of(' ', name_at + name.size());
    if (index == 0) {
      const bool blames_name = at == std::string::npos || mention_of(name, message) == 0 ||
                               message.starts_with(name + " is not");
      found.column = column_at(blames_name ? name_at : at);
      if (blames_name) break;
    }
    for (; at < text.size(); at = text.find_first_not_of(" ,=()'", at)) {
      const std::string word = text.substr(at, text.find_first_of(" ,=()'", at) - at);
      const std::size_t mention = word.empty() ? std::string::npos : mention_of(word, message);
      if (mention < best) {
        best = mention;
        found.line = cards[index].card.line;
        found.column = column_at(at);
      }
      at += word.size();
    }
  }
  // A procedure may be called many times.
  if (reported_.emplace(found.file, found.line, message).second) faults.push_back(std::move(found));
}

Result<jcl::CardRun> CardWalk::include(const jcl::Inclusion& inclusion) {
  if (runs_.size() > jcl::JobStream::inclusion_depth_max || ++members_opened_ > opened_members_max)
    return jcl::invalid("SLI members are nested too deep");
  auto member = inventory_.member(NeedKind::member, inclusion.member,
                                  inclusion.search.empty()
                                      ? context_.libraries.search_order(access::ChainType::source)
                                      : inclusion.search);
  if (!member) return jcl::CardRun{};
  for (jcl::Card& card : member->procedure.cards)
    reveal_hidden_statement(card, context_.task.code_page);
  runs_.push_back(std::move(member->procedure));
  return jcl::CardRun{};
}

// The spool's own reader is given just this statement.
void CardWalk::check_jecl(jcl::CardRun& run) {
  const CodePage& code_page = context_.task.code_page;
  std::vector<PlacedCard> cards{{run.source, run.cards[run.next++]}};
  const std::string text = cards[0].card.text(code_page);
  const std::string name = jcl::statement_name(text);
  if (name == "DATA" || name == "NOTE") return;
  (void)jcl::read_statement(text, jcl::OperandStyle::list,
                            [&]() -> Result<std::optional<std::string>> {
                              if (run.at_end() || run.cards[run.next].columns[0] != ebcdic_blank)
                                return std::nullopt;
                              cards.push_back({run.source, run.cards[run.next++]});
                              return cards.back().card.text(code_page);
                            });
  jcl::CardRun alone;
  for (const PlacedCard& each : cards) alone.cards.push_back(each.card);
  jcl::JobStream stream(code_page);
  stream.load(std::move(alone), queue_, *this);
  if (const auto read = stream.next_card(); !read)
    fault(cards, read.error().detail.substr(0, read.error().detail.find('\n')));
}

// Null at the end.
jcl::CardRun* CardWalk::run_for(bool is_data) {
  auto& levels = context_.job.levels;
  while (!is_data && levels.size() > 1 && levels.back().procedure.at_end())
    context_.leave_procedure();
  if (levels.size() > 1 && (!is_data || levels.back().has_data))
    return levels.back().procedure.at_end() ? nullptr : &levels.back().procedure;
  while (!runs_.empty()) {
    jcl::CardRun& run = runs_.back();
    if (run.at_end()) {
      runs_.pop_back();
      continue;
    }
    if (runs_.size() == 1 && !is_data) inventory_.set_line(run.cards[run.next].line);
    const std::string text = run.cards[run.next].text(context_.task.code_page);
    if (jcl::kind_of(text) != CardKind::jecl || (is_data && text.starts_with(' '))) return &run;
    check_jecl(run);
  }
  return nullptr;
}

std::optional<PlacedCard> CardWalk::next_statement() {
  jcl::CardRun* run = run_for(false);
  if (run == nullptr) return std::nullopt;
  return PlacedCard{run->source, run->cards[run->next++]};
}

Result<jcl::Statement> CardWalk::read_statement(std::vector<PlacedCard>& cards,
                                                jcl::OperandStyle style) {
  const CodePage& code_page = context_.task.code_page;
  return jcl::read_statement(
      cards[0].card.text(code_page), style, [&]() -> Result<std::optional<std::string>> {
        jcl::CardRun* run = run_for(false);
        if (run == nullptr || run->cards[run->next].columns[0] != ebcdic_blank) return std::nullopt;
        cards.push_back({run->source, run->cards[run->next++]});
        return cards.back().card.text(code_page);
      });
}

bool CardWalk::is_surely_statement(const std::string& text, bool is_first) const {
  const std::string name = jcl::statement_name(text);
  if (text.starts_with("//")) return name == "JOB" || jcl::find_statement(name) != nullptr;
  return text.starts_with("/. ") || text.starts_with("/+") ||
         (is_first && jcl::is_one_of(name, {"ASSGN", "CLOSE", "MTC", "LIBDEF", "PHASE", "INCLUDE",
                                            "ACTION", "ENTRY", "LOG", "NOLOG"}));
}

// IDCAMS reads on after /*EOF, and DITTO after the /* of a function's cards.
bool CardWalk::commands_go_on(const std::string& end_card, const jcl::CardRun& run) const {
  return end_card.starts_with("/*EOF") ||
         (!run.at_end() &&
          run.cards[run.next].text(context_.task.code_page).starts_with("$$DITTO"));
}

// The cards of some utilities start with //, but so does a misspelt statement.
bool CardWalk::has_end_of_data_ahead(const jcl::CardRun& run) const {
  for (std::size_t at = run.next; at < run.cards.size(); ++at) {
    const std::string text = run.cards[at].text(context_.task.code_page);
    if (text.starts_with("/*") || text.starts_with("// END")) return true;
    if (text.starts_with("/&") || is_surely_statement(text, false)) break;
  }
  return false;
}

std::vector<PlacedCard> CardWalk::take_data(Data data) {
  std::vector<PlacedCard> cards;
  bool is_in_member = false;
  bool has_slashed_data = false;
  bool has_only_comments = true;
  while (jcl::CardRun* run = run_for(true)) {
    const jcl::Card& card = run->cards[run->next];
    const std::string text = card.text(context_.task.code_page);
    if (text.starts_with("/&")) break;
    if (data == Data::unknown && is_surely_statement(text, has_only_comments)) break;
    has_only_comments = has_only_comments && text.starts_with('*');
    if (data == Data::unknown && text.starts_with("//") && !std::exchange(has_slashed_data, true) &&
        !has_end_of_data_ahead(*run))
      break;
    const bool ends_data =
        text.starts_with("/*") || jcl::is_misplaced_end_of_data(*run, context_.task.code_page);
    ++run->next;
    if (ends_data && !is_in_member && !(data == Data::commands && commands_go_on(text, *run)))
      break;
    if (data == Data::members) {
      const std::string word = jcl::statement_name(text);
      const bool starts_member = word.size() > 1 && std::string_view("CATALOG").starts_with(word);
      is_in_member = !text.starts_with("/+") && (is_in_member || starts_member);
    }
    cards.push_back({run->source, card});
    if (!card.flaw.empty()) {
      fault({cards.back()}, "this cannot be a data card: " + card.flaw,
            card.flaw.starts_with("it has")
                ? jcl::card_columns + 1
                : jcl::column_count(text.substr(0, text.find('?'))) + 1);
    }
  }
  return cards;
}

}  // namespace vse::daemon
