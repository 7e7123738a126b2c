// What a LIBR step needs, for `vse check`.
#include <map>

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/statement.h"
#include "jcl/cards/statement_names.h"
#include "programs/libr/libr.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

class LibrCheck {
 public:
  explicit LibrCheck(jcl::DryStep& step) : step_(step) {}

  void run() {
    const std::string parm = jcl::names_outside_quotes(upper(step_.parm), step_.code_page);
    for (const std::string_view command : split(parm, ';')) check(jcl::DryStep::exec_card, command);
    std::string command;
    for (std::size_t first = 0; !has_ended_;) {
      if (command.empty()) first = step_.cards_read();
      const auto card = step_.read();
      if (!card || !*card) break;
      if (command.empty()) verb_column_ = (*card)->find_first_not_of(' ') + 1;
      if (add_card(command, jcl::names_outside_quotes(**card, step_.code_page)))
        check(first, std::exchange(command, {}));
    }
    for (const auto& [label, card] : awaited_labels_)
      step_.fault(card, 0, "no /. " + label + " follows");
  }

 private:
  void check(std::size_t card, std::string_view command) {
    const std::string_view word = jcl::take_word(command);
    // A jump may pass over an END.
    has_ended_ = has_ended_ || (word == "END" && awaited_labels_.empty());
    if (word == "/.") awaited_labels_.erase(std::string(jcl::take_word(command)));
    if (word == "ON" || word == "GOTO") {
      if (const auto noted = note_jump(card, word, command); !noted)
        step_.fault(card, 0, noted.error().detail);
      return;
    }
    if (jcl::is_one_of(word, {"", "/.", "END", "MSHP"}) || (word == "INPUT" && command == "SYSIPT"))
      return;
    std::string_view verb = word;
    const auto request = parse_request(verb, command);
    if (verb == "CATALOG") take_member(request ? *request : Request{.names = {""}});
    if (!request) {
      const bool blames_verb = request.error().condition.is(jcl::StatementCondition::unknown_name);
      return step_.fault(card, blames_verb ? verb_column_ : 0, request.error().detail);
    }
    if (request->scope != Request::Scope::sublibrary) return;
    for (const std::string& text : request->names) {
      const auto [from, to] = split_pair(text);
      const bool is_made = verb == "DEFINE" || verb == "RESTORE";
      const auto name = access::SublibraryName::parse(from);
      if (name && !is_made) step_.needs.sublibrary(*name);
      if (is_made || verb != "CONNECT")
        step_.needs.makes_library(std::string(to.empty() && is_made ? from : to));
    }
  }

  Result<> note_jump(std::size_t card, std::string_view verb, std::string_view operands) {
    std::string label;
    if (verb == "ON") label = TRY(parse_on(operands)).second;
    if (verb == "GOTO") label = TRY(jcl::name_up_to(operands, 8, "the label"));
    if (!label.empty() && label != "$EOJ") awaited_labels_.try_emplace(label, card);
    return {};
  }

  // A member may hold /* cards.
  void take_member(const Request& request) {
    const std::string_view end_mark = request.value("EOD", "/+");
    const std::size_t first = step_.cards_read();
    std::size_t end = first;
    for (;; end = step_.cards_read()) {
      const auto read = step_.read();
      const auto card = read && *read ? *read : step_.end_of_data_card();
      has_ended_ = !card;
      if (!card || as_name(*card, step_.code_page).starts_with(end_mark)) break;
    }
    const auto has_data = request.yes("DATA");
    step_.makes_member(request.names[0], first, end, has_data && *has_data);
  }

  jcl::DryStep& step_;
  std::size_t verb_column_ = 0;  // of the command that is being read
  bool has_ended_ = false;
  std::map<std::string, std::size_t> awaited_labels_;  // with the card that names each
};

}  // namespace

void check_libr(jcl::DryStep& step) { LibrCheck(step).run(); }

}  // namespace vse::libr
