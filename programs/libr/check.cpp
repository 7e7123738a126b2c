// What a LIBR step needs, for `vse check`.
#include "base/text.h"
#include "programs/libr/libr.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

class LibrCheck {
 public:
  explicit LibrCheck(jcl::DryStep& step) : step_(step) {}

  void run() {
    const std::string parm = upper(step_.parm);
    for (const std::string_view command : split(parm, ';')) check(jcl::DryStep::exec_card, command);
    std::string command;
    for (std::size_t first = 0; !has_ended_;) {
      if (command.empty()) first = step_.cards_read();
      const auto card = step_.read();
      if (!card || !*card) break;
      if (add_card(command, **card)) check(first, std::exchange(command, {}));
    }
  }

 private:
  void check(std::size_t card, std::string_view command) {
    const std::string_view word = jcl::take_word(command);
    has_ended_ = has_ended_ || word == "END";
    if (jcl::is_one_of(word, {"", "/.", "ON", "GOTO", "END", "INPUT", "MSHP"})) return;
    std::string_view verb = word;
    const auto request = parse_request(verb, command);
    if (verb == "CATALOG") take_member(request ? *request : Request{.names = {""}});
    if (!request) return step_.fault(card, 0, request.error().detail);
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

  // A member may hold /* cards.
  void take_member(const Request& request) {
    const std::string_view end_mark = request.value("EOD", "/+");
    const std::size_t first = step_.cards_read();
    std::size_t end = first;
    for (;; end = step_.cards_read()) {
      const auto read = step_.read();
      const auto card = read && *read ? *read : step_.end_of_data_card();
      has_ended_ = !card;
      if (!card || card->starts_with(end_mark)) break;
    }
    const auto has_data = request.yes("DATA");
    step_.makes_member(request.names[0], first, end, has_data && *has_data);
  }

  jcl::DryStep& step_;
  bool has_ended_ = false;
};

}  // namespace

void check_libr(jcl::DryStep& step) { LibrCheck(step).run(); }

}  // namespace vse::libr
