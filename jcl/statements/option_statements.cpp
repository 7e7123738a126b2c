#include "base/text.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

// Each has an opposite that starts with NO.
const std::vector<std::string_view> option_switches{
    "ACANCEL",  "ACL",      "ALIGN",   "CATAL",   "DECK",    "DSPDUMP", "DUMP",  "EDECK",
    "ERRS",     "FASTTR",   "IGNLOCK", "JCANCEL", "LINK",    "LIST",    "LISTX", "LOG",
    "LOGSRC",   "PARTDUMP", "RLD",     "SCANCEL", "SLISKIP", "SXREF",   "SYM",   "SYSDUMP",
    "SYSDUMPC", "TERM",     "XREF",    "48C",     "60C",     "HCTRAN",  "SYSDMP"};

bool is_switch(std::string_view word) {
  return std::ranges::find(option_switches, word) != option_switches.end();
}

void set_switch(JobOptions& options, std::string_view name, bool on) {
  if (name == "LOG") options.lists_statements = on;
  if (on) {
    options.switches.emplace(name);
  } else {
    options.switches.erase(std::string(name));
  }
}

// `items` may name the partition or class, and may say ADD or DELETE.
Result<> direct_labels(JobContext& context, std::string_view option,
                       const std::vector<std::string>& items) {
  StandardArea area;
  if (option == "PARSTD") area = {StandardArea::Kind::partition, context.task.partition};
  if (option == "CLASSTD") area = {StandardArea::Kind::job_class, ""};
  std::string_view action;
  for (const std::string& item : items) {
    if (item == "ADD" || item == "DELETE") {
      action = item;
    } else if (option == "CLASSTD") {
      const auto job_class = TRY(parse_class(item));
      area.name = {job_class};
    } else if (option == "PARSTD" && item.size() == 2) {
      area.name = item;
    } else {
      return invalid("{} takes ADD or DELETE, not '{}'", option, item);
    }
  }
  if (option == "CLASSTD" && area.name.empty()) return invalid("CLASSTD needs a class");
  if (action == "DELETE") {
    context.job.reading = Reading::filenames_to_delete;
    context.job.area_to_delete_from = area;
    return {};
  }
  if (action.empty()) TRY(context.shared.labels.change(area, [](LabelArea& old) { old = {}; }));
  context.labels.direct_to(area);
  return {};
}

Result<unsigned> lines_per_page(std::string_view text) {
  return number_in(text, 30, 160, "the lines of a page");
}

Result<> set_standard_option(JobOptions& options, const Operands::Keyword& keyword) {
  const auto& [name, value] = keyword;
  if (name == "LINES") {
    options.lines_per_page = TRY(lines_per_page(value));
  } else if (name == "DATE") {
    if (!is_one_of(value, {"MDY", "DMY"})) return invalid("DATE= is MDY or DMY, not '{}'", value);
    options.date_order = value == "MDY" ? DateOrder::month_first : DateOrder::day_first;
  } else if (is_switch(name)) {
    if (!is_one_of(value, {"YES", "NO"}) && !(name == "DUMP" && value == "PART")) {
      return invalid("{}= is YES or NO, not '{}'", name, value);
    }
    set_switch(options, name, value != "NO");
  } else if (!is_one_of(name, {"CHARSET", "SADUMP"})) {
    return invalid("{} is not a standard option{}", name, did_you_mean(name, option_switches));
  }
  return {};
}

Result<> set_upsi(JobContext& context, std::string_view bits) {
  if (bits.empty() || bits.size() > 8 || bits.find_first_not_of("01X") != std::string_view::npos) {
    return invalid("UPSI takes up to 8 of 0, 1 and X, not '{}'", bits);
  }
  for (std::size_t index = 0; index < bits.size(); ++index) {
    const auto bit = static_cast<std::uint8_t>(0x80 >> index);
    if (bits[index] == '1') context.job.upsi |= bit;
    if (bits[index] == '0') context.job.upsi &= static_cast<std::uint8_t>(~bit);
  }
  return {};
}

}  // namespace

Result<> label_statement(JobContext& context, const Statement& statement) {
  const auto added = context.labels.add(statement);
  return added ? added : numbered(added.error(), Message::invalid_label);
}

Result<> delete_label(JobContext& context, std::string_view card) {
  if (context.job.options.lists_statements) context.list(card);
  const std::string filename = TRY(name_up_to(upper(take_word(card)), 7, "the filename"));
  return context.shared.labels.change(context.job.area_to_delete_from,
                                      [&](LabelArea& area) { area.remove(filename); });
}

Result<> option_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(SIZE_MAX, {"STDLABEL", "PARSTD", "CLASSTD", "SYSPARM", "SUBLIB", "SADUMP"}));
  if (statement.operands.empty()) return invalid("OPTION needs an option");
  TRY(context.labels.save());
  JobOptions& options = context.job.options;
  for (const std::string& word : operands.positional) {
    if (word == "USRLABEL") {
      context.labels.direct_to(std::nullopt);
    } else if (word == "STDLABEL" || word == "PARSTD") {
      TRY(direct_labels(context, word, {}));
    } else if (is_switch(word)) {
      set_switch(options, word, true);
      // After a link-edit, OPTION LINK ends an earlier OPTION CATAL.
      if (word == "LINK" && context.syslnk->linked)
        set_switch(options, "CATAL", operands.has_word("CATAL"));
    } else if (word.starts_with("NO") && is_switch(word.substr(2))) {
      set_switch(options, word.substr(2), false);
    } else {
      return invalid("'{}' is not an option{}", word, did_you_mean(word, option_switches));
    }
  }
  for (const auto& [name, value] : operands.keywords) {
    if (name == "SYSPARM") {
      options.sysparm = TRY(text_up_to(value, 8, "SYSPARM="));
    } else if (name == "SUBLIB" || name == "SADUMP") {
      context.list(message(Message::statement_noted, name + '='));
    } else {
      TRY(direct_labels(context, name, TRY(items_of(value))));
    }
  }
  return {};
}

Result<> stdopt_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  if (operands.keywords.empty() || !operands.positional.empty()) {
    return invalid("STDOPT takes options such as LOG=YES or LINES=60");
  }
  for (const auto& keyword : operands.keywords) {
    TRY(set_standard_option(context.job.options, keyword));
    TRY(context.shared.standard_options.change(
        [&](JobOptions& options) { return set_standard_option(options, keyword); }));
  }
  context.listing.set_lines_per_page(context.job.options.lines_per_page);
  return {};
}

Result<> set_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(1, {"UPSI", "LINECT", "RF", "HC", "DATE", "CLOCK", "ZONE", "RCLST", "RCPCH",
                         "MRCZERO", "SDL", "SVA", "SPL"}));
  if (operands.at(0) == "SDL" || operands.find("SDL")) {
    context.job.reading = Reading::phase_list;
    context.list(message(Message::statement_noted, "SET SDL, WITH ITS LIST,"));
    return {};
  }
  if (statement.operands.empty()) return noted_statement(context, statement);
  if (operands.at(0) == "MRCZERO") {
    context.job.max_return_code = 0;
  } else if (operands.keywords.empty() || !operands.at(0).empty()) {
    return invalid("SET takes an operand such as UPSI= or LINECT=");
  }
  for (const auto& [name, value] : operands.keywords) {
    if (name == "UPSI") {
      TRY(set_upsi(context, value));
    } else if (name == "LINECT") {
      TRY(stdopt_statement(context, {.operands = "LINES=" + value}));
    } else {
      context.list(message(Message::statement_noted, "SET " + name + '='));
    }
  }
  return {};
}

Result<> upsi_statement(JobContext& context, const Statement& statement) {
  return set_upsi(context, statement.operands);
}

Result<> date_statement(JobContext& context, const Statement& statement) {
  const std::string& text = statement.operands;
  if (const auto number = parse_number(text);
      number && text.size() == 5 && *number % 1000 >= 1 && *number % 1000 <= 366) {
    context.job.date = {full_year(static_cast<unsigned>(*number / 1000)),
                        static_cast<int>(*number % 1000)};
    return {};
  }
  const bool month_first = context.job.options.date_order == DateOrder::month_first;
  auto parts = split(text, '/');
  const auto year = parts.size() == 3 ? parse_number(parts[2]) : std::nullopt;
  if (year && (parts[2].size() == 2 || parts[2].size() == 4)) {
    if (!month_first) std::swap(parts[0], parts[1]);
    const int whole_year =
        *year < 100 ? full_year(static_cast<unsigned>(*year)) : static_cast<int>(*year);
    if (const auto day = Moment::parse(fmt::format("{}-{}-{}", whole_year, parts[0], parts[1]))) {
      context.job.date = day->date();
      return {};
    }
  }
  return invalid("'{}' is not a date of the form {}/yyyy or yyddd", text,
                 month_first ? "mm/dd" : "dd/mm");
}

Result<> log_statement(JobContext& context, const Statement& statement) {
  context.logs_to_console = statement.name == "LOG";
  return {};
}

}  // namespace vse::jcl
