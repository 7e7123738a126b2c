#include "daemon/replay/compare/listing_comparison.h"

#include <deque>

#include "base/text.h"
#include "daemon/replay/compare/alignment.h"
#include "daemon/replay/compare/line_masks.h"
#include "jcl/messages/messages.h"

namespace vse::daemon {
namespace {

// Listings that were recorded before EOJ lines said CANCELED must still match. Nothing is lost by
// comparing without the word, since each job's result is compared too.
std::optional<std::string> without_cancel_mark(std::string_view line) {
  constexpr std::string_view before = "  MAX.RETURN CODE=";
  constexpr std::string_view mark = ", CANCELED";
  constexpr std::size_t code_columns = 4;
  const std::size_t start = line.find(before);
  if (start == std::string_view::npos) return std::nullopt;
  const std::size_t code = start + before.size();
  if (!line.substr(std::min(code + code_columns, line.size())).starts_with(mark))
    return std::nullopt;
  std::string plain(line);
  if (plain.compare(code, code_columns, "NONE") == 0) plain.replace(code, code_columns, "0000");
  plain.replace(code + code_columns, mark.size(), mark.size(), ' ');
  return std::string(trim_right(plain));
}

// The lines that are compared, each with its number and the step that printed it.
struct ListingLines {
  std::vector<std::string_view> texts;
  std::vector<std::string_view> compared;
  std::deque<std::string> unmarked;  // some of `compared` point into it
  std::vector<std::pair<std::size_t, std::size_t>> places;

  ListingLines(std::string_view listing, const LineMasks& masks) {
    const std::array step_ends{jcl::message(jcl::Message::last_return_code, 0).substr(0, 5),
                               jcl::message(jcl::Message::step_abend, "").substr(0, 5)};
    std::size_t number = 0;
    std::size_t step = 0;
    for (const std::string_view line : split(trim_right(listing), '\n')) {
      ++number;
      std::string_view plain = line;
      if (auto other = without_cancel_mark(line)) plain = unmarked.emplace_back(std::move(*other));
      if (!masks.hides(plain)) {
        compared.push_back(trim_right(plain));
        texts.push_back(trim_right(line));
        places.emplace_back(number, step);
      }
      step += line.starts_with(step_ends[0]) || line.starts_with(step_ends[1]) ? 1 : 0;
    }
  }
};

}  // namespace

Result<> compare_listing(std::string_view expected, const JobRun& job,
                         const std::vector<std::string>& masks, Differences& differences) {
  LineMasks line_masks;
  for (const std::string& mask : masks) TRY(line_masks.add(mask));
  const ListingLines old(expected, line_masks);
  const ListingLines now(job.listing, line_masks);
  for (const Mismatch& pair : mismatches(old.compared, now.compared)) {
    const auto [number, step] = pair.actual ? now.places[*pair.actual] : old.places[*pair.expected];
    Difference::Values values{"line"};
    if (pair.expected) values.expected = old.texts[*pair.expected];
    if (pair.actual) values.actual = now.texts[*pair.actual];
    const std::string_view change = !pair.actual    ? "is missing"
                                    : pair.expected ? "differs"
                                                    : "is new";
    differences.add(
        {place_of(job, step), "listing", fmt::format("line {} {}", number, change), {values}});
  }
  return {};
}

}  // namespace vse::daemon
