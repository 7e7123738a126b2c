#include <filesystem>

#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/client/scratch_folder.h"
#include "daemon/cli/images/image_files.h"
#include "daemon/cli/options/streams.h"
#include "daemon/cli/replay/site_commands.h"
#include "daemon/replay/check/deck_check.h"
#include "daemon/replay/site/folders.h"

namespace vse::daemon {
namespace {

constexpr std::size_t blockers_shown = 10;

// Decks that are named one after another in one folder are checked as one stream.
Result<std::vector<CaseFolder>> streams_named(const Invocation& invocation) {
  const std::string site_file = invocation.value("site").value_or("");
  std::vector<CaseFolder> streams;
  bool may_join = false;
  for (const std::string& operand : invocation.operands) {
    if (is_folder(operand)) {
      std::vector<CaseFolder> found = TRY(find_cases(operand, site_file));
      if (found.empty()) return jcl::invalid("{} holds no deck, such as *.jcl", operand);
      std::ranges::move(found, std::back_inserter(streams));
      may_join = false;
      continue;
    }
    std::error_code ignored;
    const bool is_file = std::filesystem::is_regular_file(operand, ignored);
    const std::string folder = std::filesystem::path(is_file ? operand : "").parent_path() / ".";
    if (!std::exchange(may_join, true) || streams.back().path != folder) {
      streams.push_back(TRY(read_case_folder(folder, site_file)));
      streams.back().decks.clear();
    }
    streams.back().decks.push_back(operand);
  }
  return streams;
}

Result<std::string> deck_bytes(Terminal& terminal, const std::string& path) {
  constexpr std::size_t deck_bytes_max = 256 << 20;
  std::string bytes = TRY(read_until_past(TRY(open_input(terminal, path)).source, deck_bytes_max));
  if (bytes.size() > deck_bytes_max)
    return jcl::invalid("{} has over 256 MB, and is no deck", path);
  return bytes;
}

Result<std::vector<DeckReport>> check_all(const Invocation& invocation) {
  std::vector<CaseFolder> streams = TRY(streams_named(invocation));
  const auto scratch = TRY(ScratchFolder::make());
  OriginalSystems originals(scratch->path() + "/default", OriginalSystems::InUse::read);
  Progress progress(invocation.terminal, "decks");
  std::vector<DeckReport> reports;
  for (CaseFolder& stream : streams) {
    if (!stream.settings) return stream.settings.error();
    use_named_system(invocation, *stream.settings);
    const std::string folder = fmt::format("{}/{}", scratch->path(), &stream - streams.data());
    const auto site_system =
        TRY(SiteSystem::open(originals, *stream.settings, stream.tapes, folder));
    CreatedObjects made;
    for (const std::string& deck : stream.decks) {
      reports.push_back(check_deck(*site_system, made, deck == "-" ? "standard input" : deck,
                                   TRY(deck_bytes(invocation.terminal, deck))));
      progress.report(reports.size());
    }
  }
  return reports;
}

boost::json::array faults_json(const std::vector<CardFault>& faults) {
  boost::json::array all;
  for (const CardFault& fault : faults) {
    boost::json::object& object = all.emplace_back(nullptr).emplace_object();
    object["file"] = printable(fault.file);
    object["line"] = fault.line;
    object["column"] = fault.column;
    object["message"] = printable(fault.message);
  }
  return all;
}

boost::json::value report_json(const DeckReport& report) {
  boost::json::object object;
  object["deck"] = printable(report.deck);
  object["can_run"] = report.can_run();

  boost::json::array needs;
  for (const Need& each : report.needs) {
    boost::json::object& need = needs.emplace_back(nullptr).emplace_object();
    need["kind"] = word_for(each.kind);
    need["name"] = printable(each.name);
    need["status"] = word_for(each.status);
    need["stood_in"] = each.is_stood_in;
    need["note"] = printable(each.note);
    need["line"] = each.line;
  }
  object["errors"] = faults_json(report.errors);
  object["warnings"] = faults_json(report.warnings);
  object["needs"] = std::move(needs);
  return object;
}

std::string report_text(const DeckReport& report) {
  std::string text;
  const auto add = [&](const std::string& line) { text += printable(trim_right(line)) + '\n'; };
  for (const CardFault& fault : report.errors)
    add(fmt::format("{}:{}:{}: {}", fault.file, fault.line, fault.column, fault.message));
  for (const CardFault& doubt : report.warnings)
    add(fmt::format("{}:{}:{}: warning: {}", doubt.file, doubt.line, doubt.column, doubt.message));
  add(fmt::format("{} {}", report.deck, report.can_run() ? "can run" : "cannot run"));
  for (const Need& need : report.needs) {
    add(fmt::format("  {:11}  {:9}  {:20}  {}", word_for(need.status), word_for(need.kind),
                    need.name, need.note));
  }
  return text;
}

std::string overall_text(const std::vector<DeckReport>& reports) {
  struct Blocked {
    std::size_t decks = 0;
    std::size_t alone = 0;
  };
  std::map<std::string, Blocked> by_piece;
  for (const DeckReport& report : reports) {
    std::vector<std::string> pieces;
    for (const Need& need : report.needs) {
      if (need.status == NeedStatus::present || need.is_consequence) continue;
      pieces.push_back(
          fmt::format("{} {} ({})", word_for(need.kind), need.name, word_for(need.status)));
    }
    for (const std::string& piece : pieces) {
      ++by_piece[piece].decks;
      by_piece[piece].alone += pieces.size() == 1 && report.errors.empty() ? 1 : 0;
    }
  }
  std::vector<std::pair<std::string, Blocked>> ranked(by_piece.begin(), by_piece.end());
  std::ranges::stable_sort(ranked, std::greater{}, [](const auto& piece) {
    return std::pair(piece.second.decks, piece.second.alone);
  });
  std::string text =
      fmt::format("\n{} of {} decks can run; {} with faulty cards\n",
                  std::ranges::count_if(reports, &DeckReport::can_run), reports.size(),
                  std::ranges::count_if(
                      reports, [](const DeckReport& report) { return !report.errors.empty(); }));
  if (!ranked.empty()) text += "BLOCKS  ALONE  WHAT IS LACKING\n";
  ranked.resize(std::min(ranked.size(), blockers_shown));
  for (const auto& [piece, blocked] : ranked)
    text += fmt::format("{:6}  {:5}  {}\n", blocked.decks, blocked.alone, printable(piece));
  return text;
}

Result<ExitStatus> check_decks(Invocation& invocation) {
  const std::vector<DeckReport> reports = TRY(check_all(invocation));
  if (const auto path = invocation.value("site-out")) {
    const std::string draft = draft_site(reports);
    TRY(*path == "-" ? invocation.terminal.print(draft)
                     : make_new_file(invocation, *path, [&](const std::string& file) {
                         return write_bytes(file, draft);
                       }));
  }
  if (invocation.has("json")) {
    boost::json::array all;
    for (const DeckReport& report : reports) all.push_back(report_json(report));
    TRY(print_json(invocation.terminal, all));
  } else if (invocation.value("site-out") != "-") {
    for (const DeckReport& report : reports) TRY(invocation.terminal.print(report_text(report)));
    const bool names_one_deck = reports.size() == 1 && !is_folder(invocation.operands[0]);
    if (!names_one_deck) TRY(invocation.terminal.print(overall_text(reports)));
  }
  return std::ranges::all_of(reports, &DeckReport::can_run) ? ExitStatus::good
                                                            : ExitStatus::found_fault;
}

}  // namespace

std::vector<Command> check_commands() {
  return {{"check",
           "DECK...",
           "Say what is wrong with decks and what they need, without running them\n"
           "A folder stands for all the decks in and below it.",
           {site_option,
            {"site-out", "FILE", "draft a site file with what the decks lack"},
            force_option,
            system_option,
            json_option},
           {"vse check payroll.jcl", "vse check archive --site-out archive/site.yaml",
            "vse tape extract jobs.aws --deck PAYROLL | vse check -"},
           check_decks}};
}

}  // namespace vse::daemon
