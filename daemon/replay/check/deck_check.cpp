// Statements that touch no device and no library are given to job control itself, on a context that
// prints nothing. So a check and a run cannot disagree about them.
#include "daemon/replay/check/deck_check.h"

#include "daemon/replay/check/dry_partition.h"
#include "daemon/replay/check/exec_check.h"
#include "daemon/system/jobs/deck_intake.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"
#include "jcl/statements/unused_parameters.h"

namespace vse::daemon {
namespace {

constexpr std::size_t called_procedures_max = 10'000;

class DeckCheck {
 public:
  DeckCheck(SiteSystem& site_system, CreatedObjects& made, DeckReport& report)
      : report_(report),
        partition_(site_system.system()),
        inventory_(site_system, context_, made, report) {}

  void check(jcl::ReadJob job) {
    context_.labels.set_class(job.queue.queue_class);
    walk_.load(std::move(job));
    while (auto card = walk_.next_statement()) check_card(*std::move(card));
    end_job();
    context_.entry_parameters.clear();
  }

 private:
  using Data = CardWalk::Data;
  using Operands = jcl::Operands;

  // What the job's cards have said so far.
  struct JobNotes {
    explicit JobNotes(DeckCheck& deck)
        : devices(deck.context_, deck.inventory_),
          steps(deck.context_, deck.inventory_, deck.walk_, devices) {}

    DeviceCheck devices;
    ExecCheck steps;
    std::map<std::string, std::vector<PlacedCard>> awaited_labels;
  };

  void end_job() {
    for (const auto& [label, cards] : notes_->awaited_labels)
      walk_.fault(cards, jcl::message(jcl::Message::label_not_found, label));
    notes_.emplace(*this);
    inventory_.units.clear();
    context_.labels.end_job();
    context_.libraries.end_job();
    context_.job = {};
  }

  void check_card(PlacedCard card) {
    const std::string text = card.card.text(context_.task.code_page);
    const jcl::CardKind kind = jcl::kind_of(text);
    cards_ = {std::move(card)};
    jcl::Reading& reading = context_.job.reading;
    const bool is_in_list =
        reading == jcl::Reading::phase_list || reading == jcl::Reading::filenames_to_delete;
    if (is_in_list && (kind == jcl::CardKind::other || kind == jcl::CardKind::blank)) return;
    reading = jcl::Reading::statements;
    const auto job_name = jcl::job_statement_name(text);
    if (job_name || kind == jcl::CardKind::end_of_job) end_job();
    if (job_name && job_name->empty()) walk_.fault(cards_, "JOB needs a name");
    if (kind == jcl::CardKind::label) notes_->awaited_labels.erase(jcl::label_on(text));
    if (job_name || (kind != jcl::CardKind::statement && kind != jcl::CardKind::other)) return;
    if (const auto checked = check_statement(text); !checked) {
      walk_.fault(cards_, jcl::numbered(checked.error(), jcl::Message::invalid_statement).detail);
      // The cards of a step that is at fault are no statements.
      if (jcl::statement_name(text) == "EXEC") walk_.take_data(Data::unknown);
    }
  }

  Result<> check_statement(const std::string& text) {
    const jcl::OperandStyle style = jcl::operand_style_of(text);
    jcl::Statement statement = TRY(walk_.read_statement(cards_, style));
    if (style != jcl::OperandStyle::text && statement.operands.find('?') != std::string::npos) {
      for (const PlacedCard& each : cards_) {
        if (!each.card.flaw.empty()) return jcl::invalid("{}", each.card.flaw);
      }
    }
    const std::string& name = statement.name;
    if (name == "PAUSE") report_.pauses.push_back(statement.operands);
    if (name == "PAUSE" || name == "CANCEL") return {};
    if (name == "INCLUDE" && statement.operands.empty()) {
      if (!notes_->devices.sysipt_is_elsewhere()) walk_.take_data(Data::all);
      return {};
    }
    const bool is_only_checked = jcl::is_one_of(
        name, {"ASSGN", "CLOSE", "DVCDN", "DVCUP", "EXEC", "LIBDEF", "MTC", "VTAPE"});
    const bool lists_device = name == "LISTIO" && jcl::parse_address(statement.operands);
    if (!is_only_checked && !lists_device) TRY(jcl::execute_statement(context_, statement));
    if (name == "ON")
      await_label(context_.job.levels.back().conditions.back().label.value_or("$EOJ"));
    if (style != jcl::OperandStyle::list || jcl::find_statement(name)->run == jcl::noted_statement)
      return {};
    statement.operands = TRY(jcl::substitute_parameters(statement.operands, context_.lookup()));
    const Operands operands = TRY(Operands::parse(statement.operands));
    if (is_only_checked) return check_without_obeying(statement, operands);
    note_effects(name, operands);
    return {};
  }

  Result<> check_without_obeying(const jcl::Statement& statement, const Operands& operands) {
    const std::string& name = statement.name;
    if (name == "EXEC")
      return operands.find("PROC") ? call_procedure(operands)
                                   : notes_->steps.check_exec(operands, cards_);
    if (name == "LIBDEF") return check_libdef(operands);
    if (name == "ASSGN") return notes_->devices.check_assgn(statement);
    if (name == "CLOSE") return notes_->devices.check_close(statement, operands);
    if (name == "MTC") return notes_->devices.check_mtc(operands);
    if (name == "VTAPE") return notes_->devices.check_vtape(operands);
    return notes_->devices.check_address(operands);
  }

  void await_label(const std::string& label) {
    if (label != "$EOJ") notes_->awaited_labels.try_emplace(label, cards_);
  }

  void note_effects(const std::string& name, const Operands& operands) {
    const std::string first(operands.at(0));
    if (name == "GOTO") await_label(first);
    if (name == "PHASE") notes_->steps.note_phase(first);
    if (name == "INCLUDE")
      inventory_.member(NeedKind::member, {first, "OBJ"},
                        context_.libraries.search_order(access::ChainType::object));
    if (name == "DLBL" || name == "TLBL") notes_->steps.note_label(first);
    if (name == "EXTENT") notes_->steps.note_extent();
  }

  Result<> check_libdef(const Operands& operands) {
    return jcl::define_chains(context_, operands, [&](const access::SublibraryName& name) {
      inventory_.sublibrary(name);
      return Result<>{};
    });
  }

  Result<> call_procedure(const Operands& operands) {
    if (++procedures_called_ > called_procedures_max)
      return jcl::invalid("more than {} procedures are called", called_procedures_max);
    return jcl::call_procedure(
        context_, operands, [&](const std::string& name) -> Result<jcl::Level> {
          auto member =
              inventory_.member(NeedKind::procedure, {name, "PROC"},
                                context_.libraries.search_order(access::ChainType::procedure));
          // Its steps' data may follow.
          if (!member) {
            walk_.take_data(Data::unknown);
            return jcl::Level{};
          }
          for (const std::string& warning :
               jcl::unused_parameters(operands, member->procedure.cards, context_.task.code_page))
            walk_.warn(cards_, warning);
          return *std::move(member);
        });
  }

  DeckReport& report_;
  DryPartition partition_;
  jcl::JobContext& context_ = partition_.context();
  Inventory inventory_;
  CardWalk walk_{context_, inventory_, report_};

  std::vector<PlacedCard> cards_;  // of the statement at hand
  std::optional<JobNotes> notes_{std::in_place, *this};

  std::size_t procedures_called_ = 0;
};

}  // namespace

DeckReport check_deck(SiteSystem& site_system, CreatedObjects& made, const std::string& name,
                      std::string_view bytes) {
  DeckReport report{name};
  auto jobs = read_whole_deck(site_system.system(), source_of(std::string(bytes)), name);
  if (!jobs) {
    report.errors.push_back({name, 1, 1, jobs.error().detail});
    return report;
  }
  DeckCheck check(site_system, made, report);
  for (jcl::ReadJob& job : *jobs) check.check(std::move(job));
  std::ranges::stable_sort(report.needs, {}, &Need::kind);
  for (std::vector<CardFault>* faults : {&report.errors, &report.warnings}) {
    std::ranges::stable_sort(*faults, {}, [&](const CardFault& fault) {
      return std::pair(fault.file != name, fault.line);
    });
  }
  return report;
}

}  // namespace vse::daemon
