#include "jcl/power/jecl.h"

#include "base/text.h"

namespace vse::jcl {
namespace {

using Words = std::vector<std::string_view>;

const Words job_keywords_without_effect{"LDEST",   "PDEST", "NTFY",   "SYSID", "PWD",  "SEC",
                                        "FROM",    "LOG",   "PROGR",  "DEPT",  "BLDG", "ROOM",
                                        "NETACCT", "TKN",   "EOJMSG", "RERUN"};
const Words job_keywords_that_hold{"DUETIME", "DUEDAY", "DUEDATE", "DUEMONTH", "DUEFRQ", "XDEST"};
const Words output_keywords_without_effect{
    "JSEP",    "RBM",    "RBS",  "RBC",   "FCB",    "UCS",     "LTAB",   "REMOTE",
    "SYSID",   "PWD",    "DIST", "TADDR", "TLBL",   "LTAPE",   "CHARS",  "BURST",
    "FLASH",   "MODIFY", "DFLT", "COPYG", "CMPACT", "EXPDAYS", "EXPHRS", "FORMDEF",
    "PAGEDEF", "EDISPI", "MEM",  "S",     "REPLACE"};

Words joined(std::initializer_list<Words> lists) {
  Words all;
  for (const Words& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::vector<std::string> present(const Operands& operands, const Words& keywords) {
  std::vector<std::string> found;
  for (const std::string_view keyword : keywords) {
    if (operands.find(keyword)) found.push_back(fmt::format("{}=", keyword));
  }
  return found;
}

// Lets the positional form of a statement be read as the keyword form.
void add_keyword(Operands& operands, std::string_view name, std::string_view value) {
  if (!value.empty()) operands.keywords.push_back({std::string(name), std::string(value)});
}

Result<> read_queue_attributes(const Operands& operands, QueueAttributes& queue) {
  if (const auto name = operands.find("JNM")) {
    if (name->find('&') != std::string_view::npos) {
      return invalid("JNM={} holds a parameter that was never filled in; give a name", *name);
    }
    queue.name = TRY(text_up_to(*name, 8, "JNM="));
    if (queue.name.empty()) return invalid("JNM= needs a name");
  }
  if (const auto value = operands.find("CLASS")) queue.queue_class = TRY(parse_class(*value));
  if (const auto value = operands.find("PRI")) queue.priority = TRY(parse_priority(*value));
  if (const auto value = operands.find("DISP")) queue.disposition = TRY(parse_disposition(*value));
  for (const char* keyword : {"USER", "UINF"}) {
    if (const auto value = operands.find(keyword)) {
      queue.user_text = TRY(text_up_to(*value, 16, keyword));
    }
  }
  return {};
}

// The oldest form of the statement names a partition where later forms name a class.
std::string_view class_of_partition(std::string_view word) {
  if (word == "BG") return "0";
  return word.size() == 2 && word[0] == 'F' ? word.substr(1) : word;
}

// DISP=N, I and T choose where output goes. The other values say how long it is kept.
Result<> take_route(Operands& operands, OutputAttributes& output) {
  auto found = std::ranges::find(operands.keywords, "DISP", &Operands::Keyword::name);
  if (found == operands.keywords.end() || !is_one_of(found->value, {"N", "I", "T"})) return {};
  output.to_reader = found->value == "I";
  if (output.to_reader && output.kind != OutputKind::punch) {
    return invalid("DISP=I is for * $$ PUN only");
  }
  if (!output.to_reader) output.without_effect.push_back("DISP=" + found->value);
  operands.keywords.erase(found);
  return {};
}

}  // namespace

Disposition held(Disposition disposition) {
  if (disposition == Disposition::dispatch) return Disposition::hold;
  return disposition == Disposition::keep ? Disposition::leave : disposition;
}

Disposition released(Disposition disposition) {
  if (disposition == Disposition::hold) return Disposition::dispatch;
  return disposition == Disposition::leave ? Disposition::keep : disposition;
}

Result<Disposition> parse_disposition(std::string_view text) {
  if (is_one_of(text, {"D", "H", "K", "L"})) return static_cast<Disposition>(text[0]);
  return invalid("DISP must be D, H, K or L, not '{}'", text);
}

Result<char> parse_class(std::string_view text) {
  if (text.size() == 1 && parse_number(text, 36)) return text[0];
  return invalid("a class is one letter or digit, not '{}'", text);
}

Result<unsigned> parse_priority(std::string_view text) { return number_in(text, 0, 9, "PRI"); }

Result<JobAttributes> JobAttributes::parse(std::string_view text) {
  Operands operands = TRY(Operands::parse(text));
  TRY(operands.allow(4, joined({{"JNM", "CLASS", "PRI", "DISP", "USER", "UINF"},
                                job_keywords_without_effect,
                                job_keywords_that_hold})));
  add_keyword(operands, "JNM", operands.at(0));
  add_keyword(operands, "DISP", operands.at(1));
  add_keyword(operands, "PRI", operands.at(2));
  add_keyword(operands, "CLASS", class_of_partition(operands.at(3)));
  JobAttributes job{.queue = {.name = "AUTONAME"},
                    .without_effect = present(operands, job_keywords_without_effect)};
  TRY(read_queue_attributes(operands, job.queue));
  for (const std::string& keyword : present(operands, job_keywords_that_hold)) {
    if (keyword == "XDEST=" && is_one_of(*operands.find("XDEST"), {"*", "LOCAL"})) continue;
    job.hold_reason =
        fmt::format("{} is not supported; release the job to run it here and now", keyword);
  }
  return job;
}

OutputAttributes OutputAttributes::standard(OutputKind kind, const QueueAttributes& job) {
  return {.kind = kind,
          .queue = {.name = job.name, .priority = job.priority, .user_text = job.user_text}};
}

Result<OutputAttributes> OutputAttributes::parse(OutputKind kind, std::string_view text,
                                                 const QueueAttributes& job) {
  const std::string_view device_keyword = kind == OutputKind::listing ? "LST" : "PUN";
  Operands operands = TRY(Operands::parse(text));
  TRY(operands.allow(6, joined({{"JNM", "CLASS", "PRI", "DISP", "USER", "UINF", "FNO", "COPY",
                                 "DEST", "PURGE", device_keyword},
                                output_keywords_without_effect})));
  if (operands.find("MEM")) {
    return fail(Fault::unsupported, "* $$ PUN MEM= cannot punch into a library; use LIBR CATALOG");
  }
  const std::string_view first = operands.at(0);
  add_keyword(operands, "DISP", first.substr(0, 1));
  add_keyword(operands, "CLASS", first.substr(std::min<std::size_t>(1, first.size())));
  add_keyword(operands, "FNO", operands.at(1));
  add_keyword(operands, "COPY", operands.at(2));
  add_keyword(operands, "TADDR", operands.at(3));
  add_keyword(operands, "RBM", operands.at(4));
  add_keyword(operands, "LTAB", operands.at(5));

  OutputAttributes output = standard(kind, job);
  output.without_effect = present(operands, output_keywords_without_effect);
  TRY(take_route(operands, output));
  TRY(read_queue_attributes(operands, output.queue));
  output.device = operands.find(device_keyword).value_or("");
  output.destination = operands.find("DEST").value_or("");
  output.forms = TRY(text_up_to(operands.find("FNO").value_or(""), 4, "FNO="));
  output.copies = TRY(number_in(operands.find("COPY").value_or("1"), 0, 255, "COPY"));
  if (const auto code = operands.find("PURGE")) {
    output.purge_up_to = TRY(number_in(*code, 0, 4095, "PURGE"));
  }
  return output;
}

Result<Inclusion> Inclusion::parse(std::string_view text) {
  const Operands operands = TRY(Operands::parse(text));
  if (operands.find("ICCF")) {
    return fail(Fault::unsupported, "there are no ICCF libraries; use MEM= and a VSE library");
  }
  TRY(operands.allow(1, {"MEM", "S"}));
  std::string member(operands.find("MEM").value_or(operands.at(0)));
  const std::size_t period = member.find('.');
  if (period == std::string::npos) {
    member += ".P";
  } else if (!operands.find("MEM")) {  // the positional form has the type first
    member = member.substr(period + 1) + '.' + member.substr(0, period);
  }
  auto member_name = TRY(access::MemberName::parse(member));
  Inclusion inclusion{std::move(member_name)};
  if (const auto search = operands.find("S")) {
    for (const std::string& item : TRY(items_of(*search))) {
      inclusion.search.push_back(TRY(access::SublibraryName::parse(item)));
    }
  }
  return inclusion;
}

}  // namespace vse::jcl
