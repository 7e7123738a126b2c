#include "base/text.h"
#include "daemon/replay/check/step_check.h"
#include "programs/libr/libr_command.h"
#include "programs/sort/plan/plan.h"

namespace vse::daemon {
namespace {

void note_sort_file(const StepToCheck& step, const jcl::FileChoice& file, Inventory::Use use) {
  const bool writes = use == Inventory::Use::output;
  if (writes && file.is_cluster) use = Inventory::Use::cluster_output;
  if (step.inventory.labelled_file(file.filename, use)) return;
  if (!file.is_unlabelled) return step.inventory.required_file(file.filename, use);
  step.inventory.unlabelled_tape(file.unit, writes);
}

class LibrCheck {
 public:
  explicit LibrCheck(const StepToCheck& step) : step_(step) {}

  void run() {
    const std::string parm = upper(step_.parm);
    for (const std::string_view command : split(parm, ';')) check(SIZE_MAX, command);
    std::string command;
    for (std::size_t first = 0; next_ < step_.cards.size();) {
      if (command.empty()) first = next_;
      if (libr::add_card(command, text_at(next_++))) check(first, std::exchange(command, {}));
    }
  }

 private:
  std::string text_at(std::size_t card) const {
    return step_.cards[card].card.text(step_.code_page);
  }

  void check(std::size_t card, std::string_view command) {
    const std::string_view word = jcl::take_word(command);
    if (jcl::is_one_of(word, {"", "/.", "/*", "ON", "GOTO", "END", "INPUT", "MSHP"})) return;
    std::string_view verb = word;
    const auto request = libr::parse_request(verb, command);
    if (verb == "CATALOG") take_member(request ? *request : libr::Request{.names = {""}});
    if (!request) return step_.fault(card, 0, request.error().detail);
    if (request->scope != libr::Request::Scope::sublibrary) return;
    for (const std::string& text : request->names) {
      const auto [from, to] = libr::split_pair(text);
      const bool is_made = verb == "DEFINE" || verb == "RESTORE";
      const auto name = access::SublibraryName::parse(from);
      if (name && !is_made) step_.inventory.sublibrary(*name);
      if (is_made || verb != "CONNECT")
        step_.inventory.makes(NeedKind::library, std::string(to.empty() && is_made ? from : to));
    }
  }

  void take_member(const libr::Request& request) {
    const std::string& name = request.names[0];
    const auto has_data = request.yes("DATA");
    jcl::Level member{.has_data = has_data && *has_data};
    const std::string_view end_mark = request.value("EOD", "/+");
    for (; next_ < step_.cards.size() && !text_at(next_).starts_with(end_mark); ++next_) {
      member.procedure.source = step_.cards[next_].file;
      member.procedure.cards.push_back(step_.cards[next_].card);
    }
    ++next_;
    step_.inventory.makes_member(name, std::move(member));
  }

  const StepToCheck& step_;
  std::size_t next_ = 0;
};

}  // namespace

void check_sort_step(const StepToCheck& step) {
  std::size_t next = 0;
  bool has_ended = false;
  auto plan = sort::read_plan(
      [&]() -> Result<std::optional<std::string>> {
        has_ended = next == step.cards.size();
        if (has_ended) return std::nullopt;
        return step.code_page.decode(step.cards[next++].card.columns);
      },
      step.code_page);
  if (!plan) return step.fault(has_ended ? SIZE_MAX : next - 1, 0, plan.error().detail);
  if (!plan->is_variable) plan->is_variable = false;
  for (std::uint32_t index = 0; index < plan->input_count && !plan->input.is_sysipt; ++index)
    note_sort_file(step, plan->input_file(index), Inventory::Use::input);
  if (plan->target == sort::Plan::Target::file)
    note_sort_file(step, plan->output_file(), Inventory::Use::output);
}

void check_libr_step(const StepToCheck& step) { LibrCheck(step).run(); }

}  // namespace vse::daemon
