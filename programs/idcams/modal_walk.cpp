#include "programs/idcams/modal_walk.h"

#include "base/text.h"

namespace vse::idcams {
namespace {

constexpr std::size_t nesting_max = 100;

}  // namespace

Result<> ModalWalk::walk() {
  while (!has_ended() && TRY(has_command())) TRY(run_command(true, 0));
  return {};
}

Result<> ModalWalk::set_margins(const Parameter& given) {
  const Margins margins{*given.number(0), *given.number(1)};
  if (margins.left < 1 || margins.left >= margins.right || margins.right > 80)
    return fail(Fault::bad_request, "MARGINS takes two rising columns from 1 to 80");
  reader_.margins = margins;
  return {};
}

bool ModalWalk::next_is(std::string_view word) const {
  return !rest().empty() && upper(rest().front().text) == word;
}

// Reads on until there is a token.
Result<bool> ModalWalk::has_command() {
  while (rest().empty()) {
    auto statement = TRY(reader_.read());
    if (!statement) return false;
    statement_ = *std::move(statement);
    at_ = 0;
    note_statement();
  }
  return true;
}

std::span<const Token> ModalWalk::take_until(std::string_view word) {
  std::span<const Token> tokens = rest();
  const std::span<const Token> taken = idcams::take_until(tokens, word);
  at_ += taken.size();
  return taken;
}

Result<> ModalWalk::refuse(const Token& token, std::string hint) {
  modal_error(token, std::move(hint));
  at_ = statement_.tokens.size();
  return {};
}

Result<> ModalWalk::run_command(bool active, std::size_t depth) {
  const Token first = rest().front();
  if (depth > nesting_max)
    return refuse(first, fmt::format("IF and DO nest {} deep at most", nesting_max));
  if (next_is("IF")) return run_if(active, depth);
  if (next_is("DO")) return run_group(active, depth);
  if (next_is("THEN")) return refuse(first, "end the card of the IF with a hyphen");
  if (next_is("ELSE"))
    return refuse(first, "no IF is open; put several commands after THEN between DO and END");
  if (next_is("END")) return refuse(first, "no DO is open");
  if (!next_is("SET")) return run_functional(take_until("ELSE"), active);
  ConditionCodes changed = codes_;
  if (!assign(take_until("ELSE").subspan(1), changed))
    return refuse(first, "write SET MAXCC = n or SET LASTCC = n");
  if (active) codes_ = changed;
  return {};
}

Result<> ModalWalk::run_if(bool active, std::size_t depth) {
  const std::span<const Token> clause = take_until("THEN");
  const auto holds = evaluate(clause.subspan(1), codes_);
  if (!holds || !next_is("THEN")) {
    return refuse(clause.front(),
                  holds ? "THEN is missing; if it is on the next card, end this one with a hyphen"
                        : "write IF LASTCC or MAXCC, then = NE GT LT GE or LE, a number, and THEN");
  }
  ++at_;
  if (!rest().empty() && !next_is("ELSE")) TRY(run_command(active && *holds, depth + 1));
  if (has_ended() || !TRY(has_command()) || !next_is("ELSE")) return {};
  ++at_;
  return rest().empty() || next_is("ELSE") ? Result<>{} : run_command(active && !*holds, depth + 1);
}

Result<> ModalWalk::run_group(bool active, std::size_t depth) {
  ++at_;
  while (!has_ended() && TRY(has_command())) {
    if (next_is("END")) {
      ++at_;
      return {};
    }
    TRY(run_command(active, depth + 1));
  }
  if (!has_ended()) group_is_unended();
  return {};
}

}  // namespace vse::idcams
