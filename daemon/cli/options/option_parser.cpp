#include "daemon/cli/options/option_parser.h"

#include <algorithm>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/positional_options.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <boost/program_options/variables_map.hpp>
#include <sstream>

#include "base/text.h"

namespace vse::daemon {
namespace {

namespace po = boost::program_options;
using Texts = std::vector<std::string>;

constexpr unsigned help_columns = 100;
constexpr const char* extra_operands = "EXTRA";

// Digits only, within a range. Boost's own conversion would take -1 for the highest number.
class NumberValue final : public po::typed_value<std::uint64_t> {
 public:
  NumberValue(std::string_view option, const NumberRange& range)
      : typed_value(nullptr), option_(option), range_(range) {}

  void xparse(boost::any& value, const Texts& tokens) const override {
    const std::string& text = po::validators::get_single_string(tokens);
    const auto number = parse_number(text);
    if (!number || *number < range_.lowest || *number > range_.highest) {
      throw po::error(fmt::format("--{} takes a number from {} to {}, not '{}'", option_,
                                  range_.lowest, range_.highest, text));
    }
    typed_value::xparse(value, tokens);
  }

 private:
  std::string_view option_;
  NumberRange range_;
};

void check_text(const Option& option, const std::string& text) {
  if (option.is_required && text.empty())
    throw po::required_option(fmt::format("--{}", option.name));
  if (option.choices.empty() || std::ranges::count(option.choices, text) != 0) return;
  throw po::error(fmt::format("--{} takes {}, not '{}'", option.name, option.choices_text(), text));
}

// The options_description that gets the result deletes it.
po::value_semantic* value_of(const Option& option) {
  const std::string name(option.value);
  // A switch may be given twice, which bool_switch() would refuse.
  if (name.empty()) return po::value<Texts>()->zero_tokens();
  if (option.repeats) return po::value<Texts>()->value_name(name);
  if (option.range) {
    auto* number = (new NumberValue(option.name, *option.range))->value_name(name);
    return option.range->otherwise ? number->default_value(*option.range->otherwise, "") : number;
  }
  auto* text = po::value<std::string>()->value_name(name)->notifier(
      [&option](const std::string& given) { check_text(option, given); });
  return option.is_required ? text->required() : text;
}

po::options_description options_of(const Command& command) {
  po::options_description described("options", help_columns);
  for (const Option& option : command.options) {
    described.add_options()(std::string(option.name).c_str(), value_of(option),
                            option.description().c_str());
  }
  described.add_options()("help,h", "show this text");
  return described;
}

// Program_options takes operands as options that are given by position. Their names are in
// capitals.
po::positional_options_description add_operands(const Command& command,
                                                po::options_description& described) {
  po::positional_options_description positions;
  for (const std::string_view word : split(command.operands, ' ')) {
    if (word.empty()) continue;
    const bool is_optional = word.starts_with('[');
    const bool repeats = word.find("...") != std::string_view::npos;
    const std::string name(word.substr(0, word.find_first_of(".]")).substr(is_optional ? 1 : 0));
    auto* value = po::value<Texts>();
    described.add_options()(name.c_str(), is_optional ? value : value->required());
    positions.add(name.c_str(), repeats ? -1 : 1);
    if (repeats) return positions;
  }
  described.add_options()(extra_operands, po::value<Texts>()->notifier([](const Texts& extra) {
    throw po::error(fmt::format("'{}' is one operand too many", extra.front()));
  }));
  positions.add(extra_operands, -1);
  return positions;
}

// Program_options reports each fault with an exception.
void parse_or_throw(const Command& command, const Arguments& arguments, Invocation& invocation) {
  po::options_description described = options_of(command);
  const po::positional_options_description positions = add_operands(command, described);
  // An abbreviation that works today would break when a later option shares its first letters.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  const po::parsed_options parsed = po::command_line_parser(arguments)
                                        .options(described)
                                        .positional(positions)
                                        .style(style)
                                        .run();
  for (const po::option& given : parsed.options) {
    const bool is_operand = given.position_key >= 0;
    if (!is_operand && given.string_key == upper(given.string_key))
      throw po::unknown_option("--" + given.string_key);
    auto& into = is_operand ? invocation.operands : invocation.options[given.string_key];
    into.insert(into.end(), given.value.begin(), given.value.end());
  }
  if (invocation.has("help")) return;

  po::variables_map values;
  po::store(parsed, values);
  po::notify(values);
  for (const auto& [name, value] : values) {
    if (const auto* number = boost::any_cast<std::uint64_t>(&value.value()))
      invocation.numbers[name] = *number;
  }
}

std::string without_dashes(const std::string& typed) {
  return typed.substr(std::min(typed.find_first_not_of('-'), typed.size()));
}

}  // namespace

Result<> parse_arguments(const Command& command, const Arguments& arguments,
                         Invocation& invocation) {
  try {
    parse_or_throw(command, arguments, invocation);
    return {};
  } catch (const po::unknown_option& error) {
    std::vector<std::string_view> names;
    names.reserve(command.options.size());
    for (const Option& option : command.options) names.push_back(option.name);
    const auto nearest = nearest_word(without_dashes(error.get_option_name()), names);
    return fail(Fault::bad_request, "there is no option {}{}", error.get_option_name(),
                nearest ? fmt::format(" (did you mean --{}?)", *nearest) : "");
  } catch (const po::multiple_occurrences& error) {
    return fail(Fault::bad_request, "{} may be given only once", error.get_option_name());
  } catch (const po::required_option& error) {
    const std::string name = without_dashes(error.get_option_name());
    const auto option = std::ranges::find(command.options, name, &Option::name);
    if (option == command.options.end()) return fail(Fault::bad_request, "{} is missing", name);
    return fail(Fault::bad_request, "--{} {} is missing: {}", name, option->value, option->help);
  } catch (const po::error& error) {
    return Error{Fault::bad_request, error.what()};
  }
}

std::string describe_options(const Command& command) {
  std::ostringstream text;
  text << options_of(command);
  return text.str();
}

}  // namespace vse::daemon
