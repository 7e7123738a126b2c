#include "jcl/partition/condition.h"

#include <array>

#include "base/code_page.h"
#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"

namespace vse::jcl {
namespace {

std::size_t name_length(std::string_view text) {
  return std::ranges::find_if_not(text, is_name_character) - text.begin();
}

// A name, a quoted string, or a run of operator characters.
std::string_view take_token(std::string_view& text) {
  text = trim(text);
  std::size_t length = name_length(text);
  if (text.starts_with('\'')) {
    do {
      length = std::min(text.find('\'', length + 1), text.size() - 1) + 1;
    } while (text.substr(length).starts_with('\''));
  } else if (length == 0) {
    while (length < text.size() && !is_name_character(text[length]) && text[length] != ' ' &&
           text[length] != '\'') {
      ++length;
    }
  }
  const std::string_view token = text.substr(0, length);
  text.remove_prefix(length);
  return token;
}

// Numbers compare as numbers. Text compares by length, and then in EBCDIC order.
std::strong_ordering compare_values(std::string_view left, std::string_view right) {
  const auto left_number = parse_number(left);
  const auto right_number = parse_number(right);
  if (left_number && right_number) return *left_number <=> *right_number;
  const ByteVector left_bytes = CodePage::cp037().encode_lossy(left);
  const ByteVector right_bytes = CodePage::cp037().encode_lossy(right);
  if (left_bytes.size() != right_bytes.size()) return left_bytes.size() <=> right_bytes.size();
  return chars_of(left_bytes).compare(chars_of(right_bytes)) <=> 0;
}

}  // namespace

Result<Condition::Test> Condition::parse_test(std::string_view& text) {
  struct Comparator {
    std::string_view word;
    unsigned accepted;
  };
  static constexpr std::array<Comparator, 15> comparators{{{"=", equal},
                                                           {"EQ", equal},
                                                           {"¬=", less | greater},
                                                           {"^=", less | greater},
                                                           {"<>", less | greater},
                                                           {"!=", less | greater},
                                                           {"NE", less | greater},
                                                           {">", greater},
                                                           {"GT", greater},
                                                           {"<", less},
                                                           {"LT", less},
                                                           {">=", greater | equal},
                                                           {"GE", greater | equal},
                                                           {"<=", less | equal},
                                                           {"LE", less | equal}}};
  Test test{std::string(take_token(text))};
  if (test.subject == "$CANCEL" || test.subject == "$ABEND") return test;
  if (name_length(test.subject) == 0) return invalid("a condition starts with $RC, $MRC or a name");
  const std::string_view word = take_token(text);
  const auto* found = std::ranges::find(comparators, word, &Comparator::word);
  if (found == comparators.end()) {
    return invalid("after {}, '{}' is not one of = ¬= > < >= <= EQ NE GT LT GE LE", test.subject,
                   word);
  }
  test.accepted = found->accepted;
  text = trim(text);
  const std::string_view value =
      text.starts_with('\'') ? take_token(text) : text.substr(0, text.find(' '));
  if (value.data() == text.data()) text.remove_prefix(value.size());
  if (value.empty() || value == "THEN")
    return invalid("no value follows {} {}", test.subject, word);
  test.value = TRY(unquote(value));
  if (is_one_of(test.subject, {"$RC", "$MRC"}) && !is_one_of(value, {"''", "$RC", "$MRC"})) {
    TRY(number_in(test.value, 0, 4095, "a return code"));
  }
  return test;
}

Result<Condition> Condition::parse(std::string_view& text) {
  Condition condition;
  condition.tests_.push_back(TRY(parse_test(text)));
  std::string_view rest = text;
  const std::string_view joint = take_token(rest);
  if (is_one_of(joint, {"AND", "&", "OR", "|"})) {
    condition.needs_all_ = joint == "AND" || joint == "&";
    text = rest;
    condition.tests_.push_back(TRY(parse_test(text)));
  }
  return condition;
}

bool Condition::Test::holds(const Lookup& lookup) const {
  const auto actual = lookup(subject);
  if (accepted == 0) return actual.has_value();
  if (!actual && subject.starts_with('$')) return false;
  const std::string wanted = is_one_of(value, {"$RC", "$MRC"}) ? lookup(value).value_or("") : value;
  const auto order = compare_values(actual.value_or(""), wanted);
  return (accepted & (std::is_lt(order) ? less : std::is_gt(order) ? greater : equal)) != 0;
}

bool Condition::holds(const Lookup& lookup) const {
  const auto passes = [&](const Test& test) { return test.holds(lookup); };
  return needs_all_ ? std::ranges::all_of(tests_, passes) : std::ranges::any_of(tests_, passes);
}

std::vector<std::string> Condition::subjects() const {
  std::vector<std::string> names;
  names.reserve(tests_.size());
  for (const Test& test : tests_) names.push_back(test.subject);
  return names;
}

Result<std::string> substitute_parameters(std::string_view text, const Condition::Lookup& lookup) {
  std::string result;
  bool quoted = false;
  while (!text.empty()) {
    const char character = text.front();
    text.remove_prefix(1);
    if (character == '\'') quoted = !quoted;
    const std::string name =
        character == '&' ? upper(text.substr(0, name_length(upper(text)))) : "";
    if (name.empty()) {
      if (character == '&' && text.starts_with('&')) text.remove_prefix(1);
      result += character;
      continue;
    }
    const auto value = lookup(name);
    if (!value) return refuse(Message::undefined_parameter, name);
    for (const char part : *value) result.append(quoted && part == '\'' ? 2 : 1, part);
    text.remove_prefix(name.size());
    if (text.starts_with('.')) text.remove_prefix(1);
  }
  return result;
}

}  // namespace vse::jcl
