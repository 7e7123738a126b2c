#include "daemon/replay/compare/line_masks.h"

#include <algorithm>
#include <array>
#include <vector>

#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

constexpr std::uint64_t mask_items_max = 2'000;
constexpr std::size_t mask_depth_max = 50;
constexpr unsigned back_references_max = 3;

// Counts the items that a pattern has once the C library has written out its repetitions. Faults
// of syntax are left for the library to find.
class MaskCost {
 public:
  explicit MaskCost(std::string_view pattern) : rest_(pattern) {}

  Result<> check() {
    while (!rest_.empty()) {
      TRY(take_next());
      if (items_ > mask_items_max) {
        return jcl::invalid("with its repetitions written out, it has more than {} items",
                            mask_items_max);
      }
    }
    if (back_references_ > back_references_max)
      return jcl::invalid("it has more than {} back references", back_references_max);
    // The library recurses without end on a repeated reference to nothing.
    if (repeats_reference_ && has_varying_group_)
      return jcl::invalid("it repeats a back reference, and has a group of varying length");
    return {};
  }

 private:
  // The counts where an item or a group starts.
  struct Mark {
    std::uint64_t items = 0;
    unsigned back_references = 0;
  };

  Result<> take_next() {
    const char character = rest_.front();
    rest_.remove_prefix(1);
    if (character == '*' || character == '?') return repeat(1);
    if (character == '+') return repeat(2);
    if (character == '{') return repeat(take_count());
    last_ = {items_++, back_references_};
    if (character == '(') {
      groups_.push_back(last_);
      if (groups_.size() > mask_depth_max)
        return jcl::invalid("its parentheses nest more than {} deep", mask_depth_max);
    } else if (character == ')' && !groups_.empty()) {
      last_ = groups_.back();
      groups_.pop_back();
      has_varying_group_ |= items_ - last_.items == 2;
    } else if (character == '[') {
      skip_bracket();
    } else if (character == '\\' && !rest_.empty()) {
      if (rest_.front() >= '1' && rest_.front() <= '9') ++back_references_;
      has_varying_group_ |= !groups_.empty();
      rest_.remove_prefix(1);
    } else if (character == '|' || character == '^' || character == '$') {
      has_varying_group_ |= !groups_.empty();
    }
    return {};
  }

  Result<> repeat(std::uint64_t copies) {
    items_ = last_.items + (items_ - last_.items) * copies + 1;
    repeats_reference_ |= back_references_ != last_.back_references;
    has_varying_group_ |= !groups_.empty();
    return {};
  }

  // Of {n}, {n,m} or {n,}.
  std::uint64_t take_count() {
    const std::string_view counts = rest_.substr(0, rest_.find('}'));
    rest_.remove_prefix(std::min(counts.size() + 1, rest_.size()));
    std::uint64_t most = 1;
    for (const std::string_view count : split(counts, ',')) {
      if (!count.empty()) most = std::max(most, parse_number(count).value_or(mask_items_max));
    }
    return std::min(most, mask_items_max) + (counts.ends_with(',') ? 1 : 0);
  }

  // As in [^]a[:digit:]].
  void skip_bracket() {
    std::size_t at = rest_.starts_with('^') ? 1 : 0;
    if (rest_.substr(at).starts_with(']')) ++at;
    for (; at < rest_.size() && rest_[at] != ']'; ++at) {
      const std::string_view opening = rest_.substr(at, 2);
      if (opening != "[:" && opening != "[." && opening != "[=") continue;
      at = std::min(rest_.find(std::string{opening[1], ']'}, at + 2), rest_.size()) + 1;
    }
    rest_.remove_prefix(std::min(at + 1, rest_.size()));
  }

  std::string_view rest_;
  std::uint64_t items_ = 0;
  unsigned back_references_ = 0;
  Mark last_;
  std::vector<Mark> groups_;
  bool repeats_reference_ = false;
  bool has_varying_group_ = false;
};

}  // namespace

Result<> check_mask_cost(std::string_view pattern) { return MaskCost(pattern).check(); }

LineMasks::~LineMasks() {
  for (regex_t& pattern : patterns_) ::regfree(&pattern);
}

Result<> LineMasks::add(const std::string& pattern) {
  if (const auto checked = check_mask_cost(pattern); !checked) {
    return jcl::invalid("mask_lines: '{}' is too costly: {}", printable(pattern.substr(0, 60)),
                        checked.error().detail);
  }
  const int failure =
      ::regcomp(&patterns_.emplace_back(), pattern.c_str(), REG_EXTENDED | REG_NOSUB);
  if (failure == 0) return {};
  std::array<char, 100> why{};
  ::regerror(failure, &patterns_.back(), why.data(), why.size());
  patterns_.pop_back();
  return jcl::invalid("mask_lines: '{}' is no regular expression: {}", pattern, why.data());
}

bool LineMasks::hides(std::string_view line) const {
  return std::ranges::any_of(patterns_, [text = std::string(line)](const regex_t& pattern) {
    return ::regexec(&pattern, text.c_str(), 0, nullptr, 0) == 0;
  });
}

}  // namespace vse::daemon
