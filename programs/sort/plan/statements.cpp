#include <map>
#include <numeric>

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/sort/plan/control_cards.h"
#include "programs/sort/plan/field_lists.h"

namespace vse::sort {
namespace {

using access::Rewind;
using jcl::invalid;
using jcl::is_one_of;

// A statement's operands, and the plan that they add to.
struct StatementOperands {
  const std::string& operation;
  const jcl::Operands& operands;
  const CodePage& code_page;
  Plan& plan;

  bool has(std::string_view word) const { return operands.has_word(word); }
  Result<std::string_view> required(std::string_view keyword) const {
    if (const auto value = operands.find(keyword)) return *value;
    return invalid("{}= is missing", keyword);
  }
  Result<std::optional<Format>> format() const {
    const auto word = operands.find("FORMAT");
    if (!word) return std::nullopt;
    return TRY(parse_format(*word));
  }
  template <class Count>
  Result<> number(std::string_view keyword, std::uint32_t lowest, std::uint32_t highest,
                  Count& into) const {
    if (const auto value = operands.find(keyword))
      into = TRY(jcl::number_in(*value, lowest, highest, keyword));
    return {};
  }
  Result<> list(std::string_view keyword, std::vector<std::string>& into) const {
    if (const auto value = operands.find(keyword)) into = TRY(jcl::items_of(*value));
    return {};
  }
  // The index of the operand's value in `words`; `otherwise` if it is not given.
  template <class Choice>
  Result<Choice> choice(std::string_view keyword, std::string_view words, Choice otherwise) const {
    const auto value = operands.find(keyword);
    if (!value) return otherwise;
    const auto all = split(words, ' ');
    const auto found = std::ranges::find(all, *value);
    if (found != all.end()) return static_cast<Choice>(found - all.begin());
    return invalid("{}= takes one of {}, not '{}'", keyword, words, *value);
  }
};

Result<> read_counts(const StatementOperands& given) {
  TRY(given.number("SKIPREC", 0, UINT32_MAX, given.plan.skipped_records));
  return given.number("STOPAFT", 1, UINT32_MAX, given.plan.accepted_records_max);
}

Result<> read_sort(const StatementOperands& given) {
  Plan& plan = given.plan;
  const std::string_view fields = TRY(given.required("FIELDS"));
  if (is_one_of(fields, {"COPY", "(COPY)"})) {
    plan.work = Plan::Work::copy;
  } else if (plan.work != Plan::Work::copy) {
    plan.work = given.operation == "SORT" ? Plan::Work::sort : Plan::Work::merge;
    plan.keys = TRY(parse_keys(fields, TRY(given.format())));
  }
  TRY(given.number("FILES", 1, inputs_max, plan.input_count));
  TRY(given.number("ORDER", 1, inputs_max, plan.input_count));
  if (given.operands.find("WORK") == "DA") {
    plan.work_file_count = 1;
  } else {
    TRY(given.number("WORK", 0, work_files_max, plan.work_file_count));
  }
  return read_counts(given);
}

Result<> read_record(const StatementOperands& given) {
  Plan& plan = given.plan;
  plan.is_variable = TRY(given.choice("TYPE", "F V", false));
  if (!given.operands.find("TYPE")) plan.is_variable.reset();
  std::vector<std::string> lengths;
  TRY(given.list("LENGTH", lengths));
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    if (lengths[index].empty()) continue;
    const std::uint32_t length =
        TRY(jcl::number_in(lengths[index], 1, record_bytes_max, "a length"));
    if (index == 0) plan.input_bytes = length;
    if (index == 2) plan.output_bytes = length;
  }
  return {};
}

Result<> read_file_options(const StatementOperands& given) {
  FileOptions& file = given.operation == "INPFIL" ? given.plan.input : given.plan.output;
  TRY(given.number("BLKSIZE", 1, record_bytes_max, file.block_bytes));
  file.at_open = TRY(given.choice("OPEN", "RWD NORWD", false)) ? Rewind::no_rewind : Rewind::rewind;
  file.at_close = TRY(given.choice("CLOSE", "RWD UNLD NORWD", Rewind::rewind));
  if (TRY(given.choice("DATA", "E A", false)))
    return fail(Fault::unsupported, "DATA=A, for ASCII tapes, is not supported");
  if (given.has("KSDS")) file.organisation = vsam::Organisation::ksds;
  if (given.has("ESDS")) file.organisation = vsam::Organisation::esds;
  if (given.has("RRDS")) file.organisation = vsam::Organisation::rrds;
  file.is_vsam = given.has("VSAM") || file.organisation;
  file.is_spanned = given.has("SPAN");
  file.is_sysipt = given.has("SYSIPT");
  file.resets = given.has("REUSE");
  file.leading_tape_mark = !given.has("NOTPMK");
  return {};
}

Result<> read_file_names(const StatementOperands& given) {
  Plan& plan = given.plan;
  TRY(given.list("FILNM", plan.filenames));
  TRY(given.list("LABEL", plan.labels));
  TRY(given.list("SORTIN", plan.input_units));
  TRY(given.list("SORTWK", plan.work_units));
  if (const auto name = given.operands.find("WORKNM"))
    plan.work_name = TRY(jcl::name_up_to(*name, 7, "WORKNM"));
  if (const auto unit = given.operands.find("SORTOUT")) {
    plan.target = *unit == "LST"   ? Plan::Target::printer
                  : *unit == "PCH" ? Plan::Target::punch
                                   : Plan::Target::file;
    if (plan.target == Plan::Target::file) plan.output_unit = *unit;
  }
  for (const auto& units : {plan.input_units, plan.work_units, {plan.output_unit}}) {
    for (const std::string& unit : units) {
      if (!unit.empty())
        TRY(jcl::number_in(unit, 0, access::LogicalUnit::programmer_units - 1, "a logical unit"));
    }
  }
  for (const std::string& name : plan.filenames) {
    if (!name.empty()) TRY(jcl::name_up_to(name, 7, "a name of FILNM"));
  }
  for (const std::string& label : plan.labels) {
    if (!is_one_of(label, {"", "S", "U"}))
      return fail(Fault::unsupported, "LABEL={} is not supported; give S or U", label);
  }
  return {};
}

Result<> read_option(const StatementOperands& given) {
  constexpr std::uint32_t megabytes_max = 4096;
  Plan& plan = given.plan;
  TRY(read_file_names(given));
  TRY(read_counts(given));
  plan.printing = TRY(given.choice("PRINT", "ALL CRITICAL NONE", plan.printing));
  plan.routes_to_console = TRY(given.choice("ROUTE", "LST LOG", plan.routes_to_console));
  // STORAGE in bytes or K was sized for old machines, so only an amount in M is used.
  const std::string storage =
      TRY(jcl::items_of(given.operands.find("STORAGE").value_or("0"))).at(0);
  if (storage.ends_with('M')) {
    const std::string_view megabytes = std::string_view(storage).substr(0, storage.size() - 1);
    plan.memory_bytes = static_cast<std::size_t>(TRY(
                            jcl::number_in(megabytes, 1, megabytes_max, "STORAGE in megabytes")))
                        << 20;
  }
  plan.characters_alternate |= given.has("CHALT");
  plan.allows_short_records |= given.has("VLSHRT");
  plan.sums_are_printable |= given.has("ZDPRINT");
  plan.erases_work |= given.has("ERASE");
  if (given.has("COPY")) {
    plan.work = Plan::Work::copy;
    plan.keys.clear();
  }
  return {};
}

Result<> read_selection(const StatementOperands& given) {
  given.plan.omits = given.operation == "OMIT";
  given.plan.condition =
      TRY(parse_condition(TRY(given.required("COND")), TRY(given.format()), given.code_page));
  return {};
}

Result<> read_reformat(const StatementOperands& given) {
  const auto build = given.operands.find("BUILD");
  (given.operation == "INREC" ? given.plan.inrec : given.plan.outrec) =
      TRY(parse_reformat(build ? *build : TRY(given.required("FIELDS")), given.code_page));
  return {};
}

Result<> read_sum(const StatementOperands& given) {
  const std::string_view fields = TRY(given.required("FIELDS"));
  given.plan.sums = is_one_of(fields, {"NONE", "(NONE)"})
                        ? std::vector<Field>{}
                        : TRY(parse_sums(fields, TRY(given.format())));
  return {};
}

Result<> read_altseq(const StatementOperands& given) {
  for (const std::string& item : TRY(jcl::items_of(TRY(given.required("CODE"))))) {
    const auto pair = from_hex(item);
    if (!pair || pair->size() != 2)
      return invalid("a code has four hexadecimal digits, not '{}'", item);
    given.plan.collation.at(pair->front()) = pair->back();
  }
  return {};
}

struct StatementRow {
  std::string_view operation;
  // Statements with the same subject are mutually exclusive. Empty if the statement may repeat.
  std::string_view subject;
  Result<> (*read)(const StatementOperands&);
  // The accepted operands, separated by blanks. A keyword ends in =.
  std::string_view operands;
  std::string_view refused;
};

constexpr std::array statement_rows{
    StatementRow{"SORT", "keys", read_sort,
                 "FIELDS= FORMAT= FILES= WORK= SKIPREC= STOPAFT= SIZE= EQUALS NOEQUALS CKPT CHKPT"},
    StatementRow{"MERGE", "keys", read_sort,
                 "FIELDS= FORMAT= FILES= ORDER= SKIPREC= STOPAFT= SIZE= EQUALS NOEQUALS"},
    StatementRow{"RECORD", "record", read_record, "TYPE= LENGTH=", "DELBLANK"},
    StatementRow{"INPFIL", "input", read_file_options,
                 "BLKSIZE= OPEN= CLOSE= DATA= VOLUME= VSAM SPAN SYSIPT TOL NOCHAIN PRESEQ",
                 "EXIT BYPASS BUFOFF="},
    StatementRow{"OUTFIL", "output", read_file_options,
                 "BLKSIZE= OPEN= CLOSE= KSDS ESDS RRDS REUSE SPAN NOTPMK TOL DISK TAPE",
                 "EXIT BUFOFF= FILES= FNAMES= INCLUDE= OMIT= OUTREC="},
    StatementRow{
        "OPTION", "", read_option,
        "PRINT= ROUTE= LABEL= FILNM= WORKNM= SORTIN= SORTOUT= SORTWK= STORAGE= SKIPREC= STOPAFT= "
        "GVSIZE= DSPSIZE= COPY EQUALS NOEQUALS CHALT NOCHALT VLSHRT NOVLSHRT ZDPRINT NZDPRINT "
        "ERASE "
        "NOERASE VERIFY NOVERIFY DUMP NODUMP DIAG NODIAG STXIT NOSTXIT WRKSEC NOWRKSEC GVSRANY "
        "GVSRLOW",
        "ADDROUT ADDROUT= CALCAREA KEYLEN= RESTART LOCALE= Y2PAST= NRECOUT="},
    StatementRow{"INCLUDE", "selection", read_selection, "COND= FORMAT="},
    StatementRow{"OMIT", "selection", read_selection, "COND= FORMAT="},
    StatementRow{"INREC", "inrec", read_reformat, "FIELDS= BUILD="},
    StatementRow{"OUTREC", "outrec", read_reformat, "FIELDS= BUILD="},
    StatementRow{"SUM", "sum", read_sum, "FIELDS= FORMAT="},
    StatementRow{"ALTSEQ", "", read_altseq, "CODE="}};

Result<> check_operand(const StatementRow& row, const std::string& name) {
  const auto known = split(row.operands, ' ');
  if (std::ranges::count(known, name) != 0) return {};
  if (!name.empty() && std::ranges::count(split(row.refused, ' '), name) != 0)
    return fail(Fault::unsupported, "{} is not supported", name);
  return invalid("'{}' is no operand of this statement{}", name, jcl::did_you_mean(name, known));
}

Result<> carry_out(const StatementRow& row, const ControlStatement& statement,
                   const CodePage& code_page, Plan& plan) {
  const jcl::Operands operands = TRY(jcl::Operands::parse(statement.operands));
  for (const std::string& word : operands.positional) TRY(check_operand(row, word));
  for (const auto& keyword : operands.keywords) TRY(check_operand(row, keyword.name + '='));
  return row.read({statement.operation, operands, code_page, plan});
}

void collate_characters(const Plan& plan, Condition& condition) {
  condition.field = plan.collated(condition.field);
  for (Condition& part : condition.parts) collate_characters(plan, part);
}

}  // namespace

Result<Plan> read_plan(const CardSource& next_card, const CodePage& code_page) {
  std::vector<std::string_view> operations{"END", "MODS", "ANALYZE"};
  for (const StatementRow& row : statement_rows) operations.push_back(row.operation);
  Plan plan;
  std::iota(plan.collation.begin(), plan.collation.end(), 0);
  std::map<std::string_view, std::string_view> seen;
  while (const auto statement = TRY(read_statement(next_card, operations))) {
    const std::string& operation = statement->operation;
    if (operation == "END") break;
    if (operation == "MODS")
      return fail(Fault::unsupported,
                  "MODS is not supported: exits are S/390 routines, which cannot run here");
    if (operation == "ANALYZE") return fail(Fault::unsupported, "ANALYZE is not supported");
    const auto* row = std::ranges::find(statement_rows, operation, &StatementRow::operation);
    if (row == statement_rows.end())
      return invalid("{} is no control statement{}", operation,
                     jcl::did_you_mean(operation, operations));
    if (const auto [earlier, is_new] = seen.emplace(row->subject, row->operation);
        !is_new && !row->subject.empty())
      return invalid("{}: it cannot follow {}", operation, earlier->second);
    const auto done = carry_out(*row, *statement, code_page, plan);
    if (!done) return fail(done.error().fault, "{}: {}", operation, done.error().detail);
  }
  if (plan.work == Plan::Work::unstated) return invalid("there is no SORT or MERGE statement");
  if (plan.input.is_sysipt && plan.input_count > 1) return invalid("INPFIL: SYSIPT is one file");
  for (Key& key : plan.keys) key.field = plan.collated(key.field);
  if (plan.condition) collate_characters(plan, *plan.condition);
  return plan;
}

}  // namespace vse::sort
