#include "programs/linkage/linkage_editor.h"

#include "access/library/library_access.h"
#include "base/pieces.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"
#include "jcl/partition/shared_state.h"
#include "programs/linkage/linkage_input.h"
#include "programs/native/phase_run.h"

namespace vse::linkage {
namespace {

using jcl::Message;

constexpr std::string_view nameless_phase = "PHASE***";
constexpr unsigned include_depth_max = 6;
constexpr unsigned includes_max = 10'000;
constexpr unsigned warned = 4;
constexpr unsigned failed = 16;

// IBM's run-time routines, whose work GnuCOBOL's library does.
bool is_run_time_routine(std::string_view name) {
  return name.starts_with("IGZ") || name.starts_with("ILB") || name.starts_with("IJ") ||
         name == "CEESTART";
}

std::string external_name(const std::string& name) {
  return name.substr(0, access::member_name_max);
}

const std::string* entry_in(const native::Phase& phase, const std::string& name) {
  for (const native::Module& module : phase.modules) {
    const auto found = std::ranges::find(module.entries, external_name(name), external_name);
    if (found != module.entries.end()) return &*found;
  }
  return nullptr;
}

class LinkageEditor {
 public:
  explicit LinkageEditor(jcl::Step& step) : step_(step) {}

  Result<unsigned> link(const std::vector<LinkageItem>& items) {
    TRY(add(items, 0));
    if (phases_.empty()) {
      return jcl::invalid(
          "there is nothing to link; give // OPTION LINK or CATAL before the compilation");
    }
    for (native::Phase& phase : phases_) TRY(complete(phase));
    const std::string* entry =
        entry_.empty() ? &phases_.front().entry : entry_in(phases_.front(), entry_);
    if (entry == nullptr)
      return jcl::invalid("ENTRY names {}, which is not in the first phase", entry_);
    phases_.front().entry = *entry;
    if (step_.options.switches.contains("CATAL")) TRY(catalog());
    step_.syslnk.linked = native::runnable(std::move(phases_.front()));
    return return_code_;
  }

 private:
  Result<> list(const std::string& line) {
    if (step_.task.assignments.find(access::syslst).state != access::Assignment::State::assigned)
      return {};
    return step_.syslst.print(line);
  }

  native::Phase& current() {
    if (phases_.empty()) phases_.push_back({std::string(nameless_phase)});
    return phases_.back();
  }

  Result<std::optional<std::vector<LinkageItem>>> find_object(const std::string& name) {
    const auto chain = step_.libraries.search_order(access::ChainType::object);
    const auto member = TRY(access::search_libraries(step_.task, step_.vsam, chain, {name, "OBJ"}));
    if (!member) return std::nullopt;
    std::vector<std::string> cards;
    for (const Bytes card : pieces_of(member->content, jcl::card_columns))
      cards.push_back(step_.task.code_page.decode(card));
    std::vector<LinkageItem> items;
    if (const auto added = read_items(cards, items); !added)
      return fail(added.error().fault, "{}.OBJ: {}", name, added.error().detail);
    return items;
  }

  Result<> include(const std::string& name, unsigned depth) {
    if (is_run_time_routine(name))
      return list(jcl::message(Message::statement_noted, "INCLUDE " + name));
    if (depth == include_depth_max)
      return jcl::invalid("INCLUDE {} is nested more than {} deep", name, depth);
    nested_includes_ = depth == 0 ? 0 : nested_includes_ + 1;
    if (nested_includes_ > includes_max)
      return jcl::invalid("one INCLUDE brings in more than {} members", includes_max);
    if (const auto items = TRY(find_object(name))) return add(*items, depth + 1);
    // `vse compile` stores phases, not object members, so INCLUDE accepts a phase too.
    auto phase = TRY(native::find_phase(step_.task, step_.vsam, step_.libraries, name));
    if (!phase) {
      return jcl::invalid(
          "{}.OBJ is not in {}", name,
          access::chain_text(step_.libraries.search_order(access::ChainType::object)));
    }
    return add({phase->modules.begin(), phase->modules.end()}, depth + 1);
  }

  Result<> add(const std::vector<LinkageItem>& items, unsigned depth) {
    for (const LinkageItem& item : items) {
      if (const auto* card = std::get_if<PhaseCard>(&item)) {
        // A PHASE card directly after another, such as the compiler's own, is ignored.
        if (phases_.empty() || !phases_.back().modules.empty()) phases_.push_back({card->name});
      }
      if (const auto* card = std::get_if<IncludeCard>(&item)) TRY(include(card->name, depth));
      if (const auto* card = std::get_if<EntryCard>(&item)) entry_ = card->name;
      if (const auto* module = std::get_if<native::Module>(&item))
        current().modules.push_back(*module);
      autolinks_ &= !std::holds_alternative<NoAutolink>(item);
      if (std::holds_alternative<FailedCompilation>(item))
        return jcl::invalid("a compilation failed, so there is no module to link");
    }
    return {};
  }

  Result<> resolve(native::Phase& phase, const std::string& call) {
    const std::string name = external_name(call);
    const bool is_member_name = static_cast<bool>(access::MemberName::parse(name + ".OBJ"));
    if (const auto items = autolinks_ && is_member_name ? TRY(find_object(name)) : std::nullopt) {
      for (const LinkageItem& item : *items) {
        if (const auto* module = std::get_if<native::Module>(&item))
          phase.modules.push_back(*module);
      }
    }
    if (entry_in(phase, name) != nullptr ||
        std::ranges::count(phases_, name, &native::Phase::name) != 0)
      return {};
    if (is_member_name && TRY(native::find_phase(step_.task, step_.vsam, step_.libraries, name)))
      return list(fmt::format("    {} IS A PHASE, AND WILL BE LOADED WHEN IT IS CALLED", name));
    return_code_ = warned;
    return list(jcl::message(Message::unresolved_reference, call));
  }

  Result<> complete(native::Phase& phase) {
    if (phase.modules.empty()) return jcl::invalid("phase {} has no module", phase.name);
    phase.entry = phase.modules.front().name();
    TRY(list("PHASE " + phase.name));
    std::set<std::string> tried;
    for (std::size_t index = 0; index < phase.modules.size(); ++index) {
      TRY(list("    MODULE " + phase.modules[index].name()));
      for (const std::string& call : std::vector(phase.modules[index].static_calls)) {
        if (entry_in(phase, call) == nullptr && tried.insert(call).second)
          TRY(resolve(phase, call));
      }
    }
    return {};
  }

  Result<> catalog() {
    if (phases_.front().name == nameless_phase)
      return jcl::invalid("OPTION CATAL needs a PHASE statement before the first module");
    const auto place = step_.libraries.catalog(access::ChainType::phase);
    if (!place) return jcl::invalid("OPTION CATAL needs // LIBDEF PHASE,CATALOG=LIB.SUBLIB");
    TRY(native::store_phases(step_.task, step_.vsam, *place, phases_));
    for (const native::Phase& phase : phases_)
      TRY(list(fmt::format("{}.PHASE CATALOGED IN {}", phase.name, place->text())));
    return {};
  }

  jcl::Step& step_;
  std::vector<native::Phase> phases_;
  std::string entry_;
  bool autolinks_ = true;
  unsigned nested_includes_ = 0;
  unsigned return_code_ = 0;
};

}  // namespace

Result<jcl::StepOutcome> run_linkage_editor(jcl::Step& step) {
  step.syslnk.linked.reset();
  const auto linked = LinkageEditor(step).link(std::exchange(LinkageInput::of(step).items, {}));
  step.syslnk.has_failed = !linked;
  if (linked) return jcl::StepOutcome{*linked};
  if (linked.error().fault != Fault::bad_request)
    return jcl::numbered(linked.error(), Message::linkage_error);
  const std::string text = jcl::message(Message::linkage_error, linked.error().detail);
  step.task.console.tell(text);
  TRY(step.syslst.print(text));
  return jcl::StepOutcome{failed};
}

}  // namespace vse::linkage
