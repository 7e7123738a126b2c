// Job control's own CardWalk reads the deck, on a context that prints nothing. Statements that
// touch no device and no library are carried out as in a run, so that the two cannot disagree.
#include "daemon/replay/check/deck_check.h"

#include "access/unit_record/card_file.h"
#include "daemon/replay/check/dry_partition.h"
#include "daemon/replay/check/exec_check.h"
#include "daemon/replay/check/step_data.h"
#include "daemon/system/jobs/deck_intake.h"
#include "jcl/cards/statement_names.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"
#include "jcl/statements/unused_parameters.h"

namespace vse::daemon {
namespace {

constexpr std::size_t called_procedures_max = 10'000;
constexpr std::size_t opened_members_max = 1000;

bool is_continuation(std::string_view card) { return card.empty() || card.starts_with(' '); }

class DeckCheck final : private jcl::CardWalk::Handler, private jcl::JeclServices {
 public:
  DeckCheck(SiteSystem& site_system, CreatedObjects& made, DeckReport& report)
      : report_(report),
        partition_(site_system.system()),
        inventory_(site_system, context_, made, report) {}

  void check(jcl::ReadJob job) {
    context_.labels.set_class(job.queue.queue_class);
    context_.stream.load({report_.deck, std::move(job.cards)}, job.queue, *this);
    members_opened_ = 0;
    lacks_member_ = false;
    // Reading cannot fail, because tolerates() takes every fault in JECL.
    while (*walk_.advance()) {
    }
    end_job();
    context_.entry_parameters.clear();
  }

 private:
  using Operands = jcl::Operands;

  // What the job's cards have said so far.
  struct JobNotes {
    explicit JobNotes(DeckCheck& deck)
        : devices(deck.context_, deck.inventory_),
          steps(deck.context_, deck.inventory_, deck.log_, devices) {}

    DeviceCheck devices;
    ExecCheck steps;
    std::map<std::string, std::vector<jcl::InputCard>> awaited_labels;
  };

  void note_deck_line() {
    const jcl::JobStream& stream = context_.stream;
    if (stream.last_source() == report_.deck) inventory_.set_line(stream.last_card().line);
  }

  Result<std::optional<jcl::InputCard>> read_sysrdr() override {
    jcl::JobStream& stream = context_.stream;
    if (!TRY(stream.next_card())) return std::nullopt;
    note_deck_line();
    return jcl::InputCard::of(stream.last_card(), stream.last_source(), context_.task.code_page);
  }

  void pass_label(const std::string& label) override { notes_->awaited_labels.erase(label); }

  void end_job() override {
    for (const auto& [label, cards] : notes_->awaited_labels)
      log_.fault(cards, jcl::message(jcl::Message::label_not_found, label));
    notes_.emplace(*this);
    inventory_.units.clear();
    context_.end_job();
  }

  void report_failure(const Error& error) override {
    // A card that was wrongly taken for a continuation is checked as the statement that it is.
    const std::vector<jcl::InputCard>& cards = walk_.cards();
    const bool reads_again = cards.size() > 1 && !is_continuation(cards.back().text);
    if (reads_again) walk_.unread_last_card();
    log_.fault(cards, error);
    // The data of a faulty step must not be taken for statements.
    if (!reads_again && jcl::statement_name(cards[0].text) == "EXEC")
      step_data().skip_unknown_cards();
  }

  StepData step_data() { return {context_, inventory_, log_, walk_.cards()}; }

  Result<> execute(const jcl::Statement& statement) override {
    auto checked = check_statement(statement);
    // Every card is checked, whichever way IF and GOTO would go.
    using enum jcl::Reading;
    jcl::Reading& reading = context_.job.reading;
    if (reading == skip_one_statement || reading == skip_to_label || reading == skip_to_end_of_job)
      reading = statements;
    return checked;
  }

  Result<> check_statement(jcl::Statement statement) {
    const std::string& name = statement.name;
    if (name == "PAUSE") report_.pauses.push_back(statement.operands);
    if (name == "PAUSE" || name == "CANCEL") return {};
    if (name == "INCLUDE" && statement.operands.empty()) {
      if (!notes_->devices.sysipt_is_elsewhere()) step_data().skip_cards();
      return {};
    }
    const bool is_only_checked = jcl::is_one_of(
        name, {"ASSGN", "CLOSE", "DVCDN", "DVCUP", "EXEC", "LIBDEF", "MTC", "VTAPE"});
    const bool lists_device = name == "LISTIO" && jcl::parse_address(statement.operands);
    if (!is_only_checked && !lists_device) TRY(jcl::execute_statement(context_, statement));
    if (name == "ON")
      await_label(context_.job.levels.back().conditions.back().label.value_or("$EOJ"));
    const jcl::StatementRow& row = *jcl::find_statement(name);
    if (row.style != jcl::OperandStyle::list || row.run == jcl::noted_statement) return {};
    statement = jcl::with_names(statement, row.style, context_.task.code_page);
    statement.operands = TRY(jcl::substitute_parameters(statement.operands, context_.lookup()));
    statement = jcl::with_names(statement, row.style, context_.task.code_page);
    const Operands operands = TRY(Operands::parse(statement.operands));
    if (is_only_checked) return check_without_effect(statement, operands);
    note_effects(name, operands);
    return {};
  }

  Result<> check_without_effect(const jcl::Statement& statement, const Operands& operands) {
    const std::string& name = statement.name;
    if (name == "EXEC")
      return operands.find("PROC") ? call_procedure(operands)
                                   : notes_->steps.check_exec(operands, walk_.cards());
    if (name == "LIBDEF") return check_libdef(operands);
    if (name == "ASSGN") return notes_->devices.check_assgn(statement);
    if (name == "CLOSE") return notes_->devices.check_close(statement, operands);
    if (name == "MTC") return notes_->devices.check_mtc(operands);
    if (name == "VTAPE") return notes_->devices.check_vtape(operands);
    return notes_->devices.check_address(operands);
  }

  void await_label(const std::string& label) {
    if (label != "$EOJ") notes_->awaited_labels.try_emplace(label, walk_.cards());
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
          // The procedure is missing, but data cards for its steps may follow.
          if (!member) {
            step_data().skip_unknown_cards();
            return jcl::Level{};
          }
          for (const std::string& warning :
               jcl::unused_parameters(operands, member->procedure.cards, context_.task.code_page))
            log_.warn(walk_.cards(), warning);
          return *std::move(member);
        });
  }

  Result<> begin_output(const jcl::OutputAttributes& /*output*/) override { return {}; }
  void note(std::string_view /*message*/) override {}

  Result<jcl::CardRun> include(const jcl::Inclusion& inclusion) override {
    if (++members_opened_ > opened_members_max)
      return jcl::invalid("more than {} SLI members are included", opened_members_max);
    note_deck_line();
    auto member = inventory_.member(NeedKind::member, inclusion.member,
                                    inclusion.search.empty()
                                        ? context_.libraries.search_order(access::ChainType::source)
                                        : inclusion.search);
    lacks_member_ = lacks_member_ || !member;
    return member ? std::move(member->procedure) : jcl::CardRun{};
  }

  bool tolerates(const Error& error, jcl::CardRun& run, std::size_t first) override {
    std::vector<jcl::InputCard> cards;
    for (std::size_t at = first; at < run.next; ++at)
      cards.push_back(jcl::InputCard::of(run.cards[at], run.source, context_.task.code_page));
    if (cards.size() > 1 && !is_continuation(cards.back().text)) {
      cards.pop_back();
      --run.next;
    }
    if (!lacks_member_ || jcl::statement_name(cards[0].text) != "DATA") {
      log_.fault(cards, error.detail);
      return true;
    }
    // These * $$ DATA cards may be meant for the missing SLI member, so they are skipped.
    while (!run.at_end() && !access::ends_card_file(run.cards[run.next].columns)) ++run.next;
    return true;
  }

  DeckReport& report_;
  DryPartition partition_;
  jcl::JobContext& context_ = partition_.context();
  Inventory inventory_;
  FaultLog log_{report_};
  jcl::CardWalk walk_{context_, *this};
  std::optional<JobNotes> notes_{std::in_place, *this};
  std::size_t procedures_called_ = 0;
  std::size_t members_opened_ = 0;
  bool lacks_member_ = false;  // an SLI member of this queue entry is missing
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
