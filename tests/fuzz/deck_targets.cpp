#include "daemon/network/api/api.h"
#include "daemon/system/jobs/deck_intake.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/partition/condition.h"
#include "tests/fuzz/target.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"

namespace vse::fuzz {
namespace {

std::vector<std::string> example_decks() {
  return {
      "* $$ JOB JNM=A,CLASS=0,PRI=5,USER='ME'\n* $$ LST CLASS=Q,DISP=H,DEST=(,B),PURGE=4\n"
      "// JOB A\n// SETPARM U=181,T='IT''S'\n// ON $RC > 4 OR $ABEND GOTO END\n"
      "// ASSGN SYS004,&U,X'C8'\n// TLBL T,'A.B',99/365,VOL001,1,2\n// UPSI 1X0\n" +
          fmt::format("{:71}X\n{:15}", "// DLBL F,'A.B',,VSAM,", "") +
          "DISP=(NEW,KEEP),RECORDS=(1,2),RECSIZE=80\n// EXTENT SYS001,SYSWK2,1,0,15,30\n"
          "// IF $MRC LE 4 THEN\n// EXEC IEFBR14,SIZE=(AUTO,4K),PARM='&T'\n/. END\n/&\n* $$ EOJ\n",
      "* $$JOB B,D,3,BG\n* $$ PUN DA\n// JOB B\n// EXEC LIBR\n ACCESS S=PRD2.CONFIG\n"
      " CATALOG P.PROC REPLACE=YES\n// DATE 01/02/99\n/+\n PUNCH P.*\n LD L=PRD2\n/*\n"
      "// LIBDEF *,SEARCH=(PRD1.BASE),TEMP\n// EXEC PROC=P,A=2\n* $$ SLI MEM=P.PROC\n"
      "// LISTIO SYS\n// OPTION NOLOG,SYSPARM='A'\n// RESET ALL\n/&\n* $$ EOJ\n"};
}

const CodePage& deck_page() { return CodePage::cp037(); }

bool is_sound_statement(const std::string& text, const jcl::NextCard& next) {
  const std::string name = jcl::statement_name(text);
  const bool is_condition = name == "IF" || name == "ON";
  const auto statement = jcl::read_statement(
      text, is_condition ? jcl::OperandStyle::words : jcl::OperandStyle::list, next);
  if (!statement) return false;
  std::string_view operands = statement->operands;
  if (is_condition) return static_cast<bool>(jcl::Condition::parse(operands));
  if (name == "DLBL") return static_cast<bool>(jcl::parse_dlbl(operands));
  if (name == "TLBL") return static_cast<bool>(jcl::parse_tlbl(operands));
  access::DiskLabel label;
  if (name == "EXTENT") return static_cast<bool>(jcl::add_extent(label, operands));
  const auto filled = jcl::substitute_parameters(operands, [](std::string_view) { return "X"; });
  return filled && jcl::Operands::parse(*filled);
}

bool read_cards(const std::string& input) {
  const auto cards = jcl::decode_deck(input, deck_page());
  if (!cards) return false;
  bool is_sound = true;
  auto card = cards->begin();
  const jcl::NextCard next = [&]() -> Result<std::optional<std::string>> {
    if (card == cards->end()) return std::nullopt;
    return (card++)->text(deck_page());
  };
  while (const auto text = *next()) {
    require(jcl::column_count(*text) <= jcl::card_columns, "a card has 80 columns");
    if (jcl::kind_of(*text) == jcl::CardKind::statement)
      is_sound &= is_sound_statement(*text, next);
  }
  return is_sound;
}

// Every member holds one card.
class AnyJeclServices final : public jcl::JeclServices {
  Result<> begin_output(const jcl::OutputAttributes& /*output*/) override { return {}; }
  void note(std::string_view /*message*/) override {}
  Result<jcl::CardRun> include(const jcl::Inclusion& inclusion) override {
    return jcl::CardRun{inclusion.member.text(),
                        {jcl::Card::from_text("* $$ DATA IN", deck_page())}};
  }
};

bool read_jecl(const std::string& input) {
  const auto cards = jcl::decode_deck(input, deck_page());
  if (!cards) return false;
  jcl::JobSplitter splitter(deck_page());
  jcl::JobStream stream(deck_page());
  AnyJeclServices services;
  bool is_sound = true;
  const auto obey = [&](const std::optional<jcl::ReadJob>& job) {
    if (!job) return;
    require(!job->cards.empty() && jcl::column_count(job->queue.name) <= 8,
            "a job has cards and a short name");
    stream.load({"deck", job->cards}, job->queue, services);
    for (auto card = stream.next_card(); card && *card;) card = stream.next_card();
    is_sound &= !stream.flushed();
  };
  for (const jcl::Card& card : *cards) obey(splitter.add(card));
  obey(splitter.finish());
  return is_sound;
}

// Each deck runs on a copy of one new system.
bool run_deck(const std::string& input) {
  static const auto pristine = [] {
    auto files = std::make_unique<test::MemoryFiles>();
    test::must(daemon::System::create(*files, "/vse", {}));
    return files;
  }();
  const auto files = pristine->copy();
  const auto system = test::must(daemon::System::open(*files, "/vse", {}));
  daemon::Request request{"POST", {"v1", "jobs"}, {{"run", "1"}}, source_of(input)};
  std::string answer;
  daemon::Response response{.write = sink_into(answer)};
  if (!handle_request(*system, request, response)) return false;
  require(system->spool().wait_until_quiet(std::chrono::minutes(1)), "a job ends");
  return std::ranges::none_of(system->spool().jobs(),
                              [](const daemon::Job& job) { return job.result.cancelled; });
}

const std::array decks_entered{enter({"cards", example_decks, read_cards}),
                               enter({"jecl", example_decks, read_jecl}),
                               enter({"job", example_decks, run_deck})};

}  // namespace
}  // namespace vse::fuzz
