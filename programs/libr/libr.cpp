#include "programs/libr/libr.h"

#include <deque>

#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/statement.h"
#include "jcl/cards/statement_names.h"
#include "jcl/messages/messages.h"
#include "jcl/partition/condition.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

constexpr unsigned failed = 8;

struct Verb {
  std::string_view name;
  std::string_view shortest;
  std::string_view keywords;
  Result<> (*run)(Session&, const Request&);  // null: the command is known but unsupported
};
constexpr std::string_view copy_keywords = "LIBRARY SUBLIBRARY REPLACE LIST";
constexpr std::string_view listdir_keywords = "LIBRARY SUBLIBRARY OUTPUT UNIT";
constexpr std::array verbs{
    Verb{"ACCESS", "A", "SUBLIBRARY", access_command},
    Verb{"BACKUP", "B", "LIBRARY SUBLIBRARY TAPE TAPELABEL TLABEL ID RESTORE LIST", backup_command},
    Verb{"CATALOG", "CA", "REPLACE DATA EOD", catalog_command},
    Verb{"CONNECT", "CON", "SUBLIBRARY", connect_command},
    Verb{"COPY", "CO", copy_keywords, copy_command},
    Verb{"DEFINE", "DEF", "LIBRARY SUBLIBRARY REPLACE REUSE EXTENTS", define_command},
    Verb{"DELETE", "DEL", "LIBRARY SUBLIBRARY", delete_command},
    Verb{"LIST", "L", "FORMAT UNIT", list_command},
    Verb{"LISTDIR", "LISTD", listdir_keywords, listdir_command},
    Verb{"LD", "LD", listdir_keywords, listdir_command},
    Verb{"MOVE", "M", copy_keywords, move_command},
    Verb{"PUNCH", "P", "EOF FORMAT", punch_command},
    Verb{"RENAME", "REN", "SUBLIBRARY", rename_command},
    Verb{"RESTORE", "RES", "LIBRARY SUBLIBRARY REPLACE TAPE TAPELABEL TLABEL ID SCAN LIST DATE",
         restore_command},
    Verb{"CHANGE", "CH"},
    Verb{"COMPARE", "COM"},
    Verb{"LOCK", "LO"},
    Verb{"RELEASE", "REL"},
    Verb{"SEARCH", "S"},
    Verb{"TEST", "T"},
    Verb{"UNLOCK", "UN"},
    Verb{"UPDATE", "U"},
};

std::string without_comments(std::string text) {
  for (std::size_t start = 0; (start = text.find(" /*", start)) != std::string::npos;) {
    if (text.substr(0, start).ends_with('=')) break;
    const std::size_t end = text.find("*/", start + 3);
    text.erase(start + 1, end == std::string::npos ? end : end + 1 - start);
  }
  return text;
}

class Librarian {
 public:
  explicit Librarian(jcl::Step& step) : session_{step} {
    const std::string parm = jcl::names_outside_quotes(upper(step.parm), step.task.code_page);
    for (const std::string_view command : split(parm, ';')) {
      // MSHP overrides a protection that members here do not have, so it is ignored.
      if (trim(command) != "MSHP") from_parm_.emplace_back(trim(command));
    }
  }

  Result<jcl::StepOutcome> run() {
    while (const auto command = TRY(next_command())) {
      std::string_view rest = *command;
      const std::string_view word = jcl::take_word(rest);
      if (word == "/." && jcl::take_word(rest) == wanted_label_) wanted_label_.clear();
      if (word.empty() || word == "/." || !wanted_label_.empty()) continue;
      TRY(session_.step.syslst.print(*command));
      if (word == "END") break;
      TRY(obey(word, rest));
    }
    if (!wanted_label_.empty() && wanted_label_ != "$EOJ") {
      TRY(session_.step.syslst.print(
          jcl::message(jcl::Message::librarian_error, "no /. " + wanted_label_ + " follows")));
      highest_ = std::max(highest_, failed);
    }
    return jcl::StepOutcome{highest_};
  }

 private:
  Result<std::optional<std::string>> next_command() {
    if (!from_parm_.empty()) {
      std::string command = std::move(from_parm_.front());
      from_parm_.pop_front();
      return command;
    }
    std::string command;
    while (!session_.input_ended) {
      const auto card = TRY(session_.step.sysipt.read());
      session_.input_ended = !card;
      if (!card) break;
      if (add_card(command, jcl::names_outside_quotes(*card, session_.step.task.code_page)))
        return command;
    }
    if (command.empty()) return std::nullopt;
    return command;
  }

  Result<> obey(std::string_view word, std::string_view operands) {
    session_.return_code = 0;
    std::string_view name = word;
    auto done = dispatch(name, operands);
    if (done) done = session_.commit();
    if (!done) {
      // The command's changes are rolled back, so its messages about them are dropped.
      if (std::exchange(session_.turn, nullptr)) session_.lines.clear();
      const Fault fault = done.error().fault;
      if (fault == Fault::cancelled || fault == Fault::host_io) return done.error();
      session_.lines.push_back(jcl::message(jcl::Message::librarian_error, done.error().detail));
      session_.return_code = failed;
    }
    highest_ = std::max(highest_, session_.return_code);
    session_.lines.push_back(
        jcl::message(jcl::Message::librarian_return_code, name, session_.return_code));
    const auto code = [&](std::string_view) { return std::to_string(session_.return_code); };
    for (auto on = conditions_.rbegin(); on != conditions_.rend() && word != "ON"; ++on) {
      if (!on->first.holds(code)) continue;
      if (wanted_label_.empty()) wanted_label_ = on->second;
      break;
    }
    return session_.print_lines();
  }

  // Expands an abbreviated `name`.
  Result<> dispatch(std::string_view& name, std::string_view operands) {
    if (name == "ON") return add_condition(operands);
    if (name == "INPUT" && operands == "SYSIPT") return {};
    if (name == "GOTO") {
      wanted_label_ = TRY(jcl::name_up_to(operands, 8, "the label"));
      return {};
    }
    const auto request = parse_request(name, operands);
    if (request) return std::ranges::find(verbs, name, &Verb::name)->run(session_, *request);
    // Skips the member's cards, which must not be taken for commands.
    if (name == "CATALOG") (void)catalog_command(session_, {.names = {""}});
    return request.error();
  }

  Result<> add_condition(std::string_view text) {
    conditions_.push_back(TRY(parse_on(text)));
    return {};
  }

  Session session_;
  std::deque<std::string> from_parm_;
  std::vector<std::pair<jcl::Condition, std::string>> conditions_;
  std::string wanted_label_;
  unsigned highest_ = 0;
};

}  // namespace

Result<std::pair<jcl::Condition, std::string>> parse_on(std::string_view operands) {
  jcl::Condition condition = TRY(jcl::Condition::parse(operands));
  const std::string_view action = jcl::take_word(operands);
  if (condition.subjects() != std::vector<std::string>{"$RC"} ||
      !jcl::is_one_of(action, {"GOTO", "CONTINUE", "CONT"})) {
    return jcl::invalid("write ON $RC > 4 GOTO label, or CONTINUE");
  }
  std::string label = action == "GOTO" ? TRY(jcl::name_up_to(operands, 8, "the label")) : "";
  return std::pair(std::move(condition), std::move(label));
}

bool add_card(std::string& command, std::string_view card) {
  command += trim(without_comments(upper(printable(jcl::columns_of(card, 1, 72)))));
  if (!command.ends_with('-')) return true;
  command.back() = ' ';
  return false;
}

Result<Request> parse_request(std::string_view& name, std::string_view operands) {
  std::vector<std::string_view> names;
  for (const Verb& verb : verbs) {
    names.push_back(verb.name);
    if (!name.starts_with(verb.shortest) || !verb.name.starts_with(name)) continue;
    name = verb.name == "LD" ? "LISTDIR" : verb.name;
    if (verb.run == nullptr)
      return fail(Fault::unsupported, jcl::StatementCondition::unknown_name, "{} is not supported",
                  name);
    return Request::parse(operands, verb.keywords);
  }
  return fail(Fault::bad_request, jcl::StatementCondition::unknown_name,
              "{} is not a LIBR command{}", name, jcl::did_you_mean(name, names));
}

}  // namespace vse::libr

namespace vse::libr {

Result<jcl::StepOutcome> run_libr(jcl::Step& step) { return libr::Librarian(step).run(); }

}  // namespace vse::libr
