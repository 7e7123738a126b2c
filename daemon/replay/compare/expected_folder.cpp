#include "daemon/replay/compare/expected_folder.h"

#include "base/former_code_pages.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/replay/compare/listing_comparison.h"
#include "daemon/replay/compare/record_comparison.h"
#include "daemon/replay/compare/record_text.h"

namespace vse::daemon {
namespace {

// The two differ only in the tables of code pages 278 and 285, so other pages still record
// version 1.
constexpr std::string_view results_heading = "vsed replay results, version 1";
constexpr std::string_view ibm_pages_heading = "vsed replay results, version 2";
const std::string results_name = "results.txt";

std::string listing_name(const JobRun& job) { return "listings/" + job_file_name(job) + ".txt"; }

// Each line is "place: result".
std::vector<std::pair<std::string_view, std::string_view>> results_in(std::string_view text) {
  std::vector<std::pair<std::string_view, std::string_view>> results;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t colon = line.find(": ");
    if (colon != std::string_view::npos)
      results.emplace_back(line.substr(0, colon), trim(line.substr(colon + 2)));
  }
  return results;
}

std::optional<std::string> stored_name_of(const WrittenFile& file,
                                          const std::set<std::string>& names) {
  for (const std::string_view ending : expected_endings) {
    if (std::string name = file.stem + std::string(ending); names.contains(name)) return name;
  }
  return std::nullopt;
}

}  // namespace

bool ExpectedFolder::has_former_code_pages(const std::string& path) {
  const auto stored = read_text_file(path + '/' + results_name);
  return stored && trim(split(*stored, '\n')[0]) == results_heading;
}

Result<std::set<std::string>> ExpectedFolder::stored_names() const {
  std::set<std::string> names;
  for (const std::string part : {"files/", "listings/", "punch/"}) {
    if (!host_files().exists(path_ + '/' + part)) continue;
    for (const std::string& name : TRY(host_files().list(path_ + '/' + part))) {
      if (!name.starts_with('.')) names.insert(part + name);
    }
  }
  return names;
}

std::string ExpectedFolder::results_text() const {
  const unsigned code_page = site_system_.system().code_page().number();
  std::string text = fmt::format(
      "{}\n", as_first_released(code_page) == code_page ? results_heading : ibm_pages_heading);
  text += result_lines(outcome_.jobs);
  for (const WrittenFile& file : files_) {
    if (!file.fault.empty()) text += fmt::format("{}: not whole\n", file.stem);
  }
  return text;
}

Result<> ExpectedFolder::record() {
  std::set<std::string> stale = TRY(stored_names());
  std::set<std::string> unloaded;
  std::erase_if(stale, [&](const std::string& name) {
    return is_unloaded_file(name) && unloaded.insert(name).second;
  });
  const auto store = [&](const std::string& name, std::string_view text) {
    stale.erase(name);
    return write_bytes(path_ + '/' + name, text);
  };
  for (const JobRun& job : outcome_.jobs) {
    if (!job.listing.empty()) TRY(store(listing_name(job), job.listing));
  }
  for (const WrittenFile& file : files_) {
    if (stored_name_of(file, unloaded)) continue;
    const RecordedText recorded = text_to_record(file, site_system_.system().code_page());
    TRY(store(file.stem + std::string(recorded.ending), recorded.text));
  }
  TRY(store(results_name, results_text()));
  for (const std::string& name : stale) {
    if (name.ends_with(".txt") || name.ends_with(".records") || name.ends_with(".jsonl"))
      TRY(host_files(Durability::scratch).remove(path_ + '/' + name));
  }
  // Comparing now reports a faulty mask or key at recording time, not at the first replay.
  TRY(compare());
  if (outcome_.verdict == Verdict::passed) outcome_.verdict = Verdict::recorded;
  return {};
}

Result<> ExpectedFolder::compare_results() {
  const std::string stored = TRY(read_text_file(path_ + '/' + results_name));
  if (const std::string_view heading = trim(split(stored, '\n')[0]);
      heading != results_heading && heading != ibm_pages_heading) {
    return fail(Fault::unsupported, "expected/{} starts with '{}', and this program reads '{}'",
                results_name, heading.substr(0, 40), ibm_pages_heading);
  }
  const std::string text = results_text();
  const auto expected = results_in(stored);
  std::map<std::string_view, std::string_view> unmatched(expected.begin(), expected.end());
  const auto add = [&](std::string_view place, const char* what, Difference::Values values) {
    outcome_.differences.add({std::string(place), "result", what, {std::move(values)}});
  };
  for (const auto& [place, result] : results_in(text)) {
    const auto old = unmatched.extract(place);
    if (!old) add(place, "was not expected", {"result", {}, std::string(result)});
    if (old && old.mapped() != result)
      add(place, "differs", {"result", std::string(old.mapped()), std::string(result)});
  }
  for (const auto& [place, result] : expected) {
    if (unmatched.contains(place)) add(place, "is missing", {"result", std::string(result), {}});
  }
  return {};
}

Result<> ExpectedFolder::compare_listings(std::set<std::string>& unused) {
  for (const JobRun& job : outcome_.jobs) {
    const std::string name = listing_name(job);
    if (unused.erase(name) != 0) {
      TRY(compare_listing(TRY(read_text_file(path_ + '/' + name)), job,
                          site_system_.site().masked_lines, outcome_.differences));
    } else if (!job.listing.empty()) {
      outcome_.differences.add({place_of(job), "listing", "is not in expected/"});
    }
  }
  return {};
}

Result<> ExpectedFolder::compare_file(const WrittenFile& file, const std::string& name) {
  const auto expected = read_expected_records(path_ + '/' + name, file, site_system_);
  if (!expected) {
    outcome_.differences.add(
        {file.writer, "file " + file.name,
         fmt::format("cannot be compared with expected/{}: {}", name, expected.error().detail)});
    return {};
  }
  const auto settings = site_system_.site().files.find(file.name);
  return compare_records(
      *expected, file,
      settings == site_system_.site().files.end() ? conf::SiteFile{} : settings->second,
      site_system_.system().code_page(), outcome_.differences);
}

Result<> ExpectedFolder::compare_files(std::set<std::string>& unused, bool needs_all) {
  for (const WrittenFile& file : files_) {
    const std::size_t before = outcome_.differences.count();
    if (const auto name = stored_name_of(file, unused)) {
      TRY(compare_file(file, *name));
      for (const std::string_view ending : expected_endings)
        unused.erase(file.stem + std::string(ending));
    } else if (needs_all) {
      outcome_.differences.add({file.writer, "file " + file.name, "is not in expected/"});
    }
    if (outcome_.differences.count() != before) outcome_.differing_files.insert(file.identity);
  }
  return {};
}

Result<> ExpectedFolder::compare() {
  std::set<std::string> unused = TRY(stored_names());
  const bool is_recorded = host_files().exists(path_ + '/' + results_name);
  outcome_.verdict = Verdict::failed;
  if (!is_recorded && (unused.empty() || !std::ranges::all_of(unused, is_unloaded_file))) {
    outcome_.reason =
        "nothing is recorded in expected/results.txt; look at the results with "
        "--html, then store them with --record";
    return {};
  }
  if (is_recorded) TRY(compare_results());
  for (const JobRun& job : outcome_.jobs) {
    if (!is_recorded && job_failed(job))
      outcome_.differences.add(
          {place_of(job), "result", "is bad", {{"result", {}, result_of(job)}}});
  }
  TRY(compare_files(unused, is_recorded));
  if (is_recorded) TRY(compare_listings(unused));
  for (const auto& [name, file] : site_system_.site().files) {
    for (const std::string_view ending : expected_endings) {
      if (file.is_ignored) unused.erase("files/" + safe_file_name(name) + std::string(ending));
    }
  }
  for (const std::string& name : unused)
    outcome_.differences.add({"", "expected/" + name, "has nothing to match: no job left this"});
  if (outcome_.differences.count() == 0) outcome_.verdict = Verdict::passed;
  return {};
}

}  // namespace vse::daemon
