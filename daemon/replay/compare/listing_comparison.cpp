#include "daemon/replay/compare/listing_comparison.h"

#include <regex.h>

#include <list>

#include "base/text.h"
#include "daemon/replay/compare/alignment.h"
#include "jcl/messages/messages.h"

namespace vse::daemon {
namespace {

class LineMasks {
 public:
  LineMasks() = default;
  LineMasks(const LineMasks&) = delete;
  LineMasks& operator=(const LineMasks&) = delete;
  ~LineMasks() {
    for (regex_t& pattern : patterns_) ::regfree(&pattern);
  }

  Result<> add(const std::string& text) {
    const int failure =
        ::regcomp(&patterns_.emplace_back(), text.c_str(), REG_EXTENDED | REG_NOSUB);
    if (failure == 0) return {};
    std::array<char, 100> why{};
    ::regerror(failure, &patterns_.back(), why.data(), why.size());
    patterns_.pop_back();
    return jcl::invalid("mask_lines: '{}' is no regular expression: {}", text, why.data());
  }

  bool hides(std::string_view line) const {
    return std::ranges::any_of(patterns_, [text = std::string(line)](const regex_t& pattern) {
      return ::regexec(&pattern, text.c_str(), 0, nullptr, 0) == 0;
    });
  }

 private:
  std::list<regex_t> patterns_;
};

// The lines that are compared, each with its number and the step that printed it.
struct ListingLines {
  std::vector<std::string_view> texts;
  std::vector<std::pair<std::size_t, std::size_t>> places;

  ListingLines(std::string_view listing, const LineMasks& masks) {
    const std::array step_ends{jcl::message(jcl::Message::last_return_code, 0).substr(0, 5),
                               jcl::message(jcl::Message::step_abend, "").substr(0, 5)};
    std::size_t number = 0;
    std::size_t step = 0;
    for (const std::string_view line : split(trim_right(listing), '\n')) {
      ++number;
      if (!masks.hides(line)) {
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
  for (const Mismatch& pair : mismatches(old.texts, now.texts)) {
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
