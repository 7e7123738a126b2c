#include "access/record_map/copybook.h"

#include <span>

#include "access/record_map/cobol_words.h"
#include "access/record_map/picture.h"
#include "base/text.h"

namespace vse::maps {
namespace {

struct Usage {
  std::string_view word;
  FieldType type;
  std::uint32_t length = 0;  // zero: the picture says
};

constexpr std::array usages{Usage{"DISPLAY", FieldType::zoned},
                            Usage{"DISPLAY-1", FieldType::zoned},
                            Usage{"COMP-3", FieldType::packed},
                            Usage{"PACKED-DECIMAL", FieldType::packed},
                            Usage{"COMP", FieldType::binary},
                            Usage{"COMP-4", FieldType::binary},
                            Usage{"COMP-5", FieldType::binary},
                            Usage{"BINARY", FieldType::binary},
                            Usage{"COMP-1", FieldType::floating, 4},
                            Usage{"COMP-2", FieldType::floating, 8},
                            Usage{"INDEX", FieldType::bytes, 4},
                            Usage{"POINTER", FieldType::bytes, 4},
                            Usage{"FUNCTION-POINTER", FieldType::bytes, 4},
                            Usage{"PROCEDURE-POINTER", FieldType::bytes, 8}};

const Usage* usage_named(std::string word) {
  constexpr std::string_view in_full = "COMPUTATIONAL";
  if (word.starts_with(in_full)) word.replace(0, in_full.size(), "COMP");
  const auto* found = std::ranges::find(usages, word, &Usage::word);
  return found == usages.end() ? nullptr : found;
}

bool starts_clause(const std::string& word) {
  constexpr std::array<std::string_view, 24> words{
      ".",       "REDEFINES", "PIC",          "PICTURE",   "USAGE",     "SIGN",
      "LEADING", "TRAILING",  "OCCURS",       "DEPENDING", "ASCENDING", "DESCENDING",
      "INDEXED", "SYNC",      "SYNCHRONIZED", "JUST",      "JUSTIFIED", "BLANK",
      "VALUE",   "VALUES",    "IS",           "GLOBAL",    "EXTERNAL",  "RENAMES"};
  return std::ranges::find(words, word) != words.end() || usage_named(word) != nullptr;
}

// A data description entry as it is written.
struct DataEntry {
  std::uint64_t level = 0;
  std::uint32_t line = 0;
  std::string name;
  std::string redefined;
  std::string picture;
  const Usage* usage = nullptr;
  std::optional<Sign> sign;
  std::optional<Occurs> occurs;
  bool is_synchronized = false;
  bool is_blank_when_zero = false;
  std::vector<DataEntry> children;

  Error flaw(std::string_view what) const {
    return fail(Fault::bad_request, "line {}: {}: {}", line, name.empty() ? "FILLER" : name, what);
  }
};

class EntryReader {
 public:
  explicit EntryReader(std::span<const CobolWord> words) : rest_(words) {}

  Result<std::vector<DataEntry>> records() {
    std::vector<DataEntry> records;
    while (!rest_.empty()) {
      if (peek() == ".") {
        rest_ = rest_.subspan(1);
        continue;
      }
      DataEntry entry = TRY(read_entry());
      if (entry.level == 66 || entry.level == 88) continue;
      if (entry.level == 1 || entry.level == 77) {
        entry.level = 1;
        records.push_back(std::move(entry));
        continue;
      }
      if (records.empty()) records.push_back({.level = 1, .line = entry.line});
      DataEntry* group = &records.back();
      while (!group->children.empty() && group->children.back().level < entry.level)
        group = &group->children.back();
      group->children.push_back(std::move(entry));
    }
    return records;
  }

 private:
  // The next word. There always is one: the list ends with a period, which only records() consumes.
  const std::string& peek() const { return rest_.front().text; }
  std::string take() {
    return peek() == "." ? "" : std::exchange(rest_, rest_.subspan(1)).front().text;
  }
  bool skip(std::string_view word) { return peek() == word && !take().empty(); }

  Error unexpected(std::string_view wanted) const {
    return fail(Fault::bad_request, "line {}: expected {}, not {}", rest_.front().line, wanted,
                peek() == "."   ? "a period"
                : peek() == "'" ? "a literal"
                                : "'" + peek().substr(0, 60) + "'");
  }

  Result<DataEntry> read_entry() {
    DataEntry entry{.level = parse_number(peek()).value_or(0), .line = rest_.front().line};
    if (peek() == "COPY") {
      return fail(Fault::unsupported, "line {}: COPY is not followed; put the book's text here",
                  entry.line);
    }
    if (entry.level == 0 ||
        (entry.level > 49 && entry.level != 66 && entry.level != 77 && entry.level != 88)) {
      return unexpected("a level number");
    }
    take();
    if (peek() == "'") return unexpected("a name");
    if (!starts_clause(peek()) && !skip("FILLER")) entry.name = take();
    while (peek() != ".") {
      if (entry.level == 66 || entry.level == 88) {
        if (skip("PIC") || skip("PICTURE")) return entry.flaw("its period is missing");
        take();
      } else {
        TRY(read_clause(entry));
      }
    }
    return entry;
  }

  Result<> read_clause(DataEntry& entry) {
    if (skip("PIC") || skip("PICTURE")) {
      skip("IS");
      if (peek() == ".") return unexpected("a picture");
      entry.picture = take();
    } else if (skip("REDEFINES")) {
      if (peek() == ".") return unexpected("a name");
      entry.redefined = take();
    } else if (skip("USAGE") || usage_named(peek()) != nullptr) {
      skip("IS");
      entry.usage = usage_named(peek());
      if (entry.usage == nullptr) return unexpected("a usage of IBM's COBOL for VSE");
      take();
    } else if (skip("SIGN") || peek() == "LEADING" || peek() == "TRAILING") {
      return read_sign(entry);
    } else if (skip("OCCURS")) {
      return read_occurs(entry);
    } else if (skip("SYNC") || skip("SYNCHRONIZED")) {
      entry.is_synchronized = true;
      if (!skip("LEFT")) skip("RIGHT");
    } else if (skip("BLANK")) {
      entry.is_blank_when_zero = true;
      skip("WHEN");
      take();
    } else if (!skip_clause_without_effect()) {
      return unexpected("a clause or a period");
    }
    return {};
  }

  bool skip_clause_without_effect() {
    if (skip("JUST") || skip("JUSTIFIED")) {
      skip("RIGHT");
    } else if (skip("VALUE") || skip("VALUES") || (skip("DATE") && skip("FORMAT"))) {
      if (!skip("IS")) skip("ARE");
      skip("ALL");
      take();
    } else if (skip("ASCENDING") || skip("DESCENDING") || skip("INDEXED")) {
      skip("KEY");
      skip("IS");
      while (!starts_clause(peek()) && !parse_number(peek())) take();
    } else {
      return skip("IS") || skip("GLOBAL") || skip("EXTERNAL");
    }
    return true;
  }

  Result<> read_sign(DataEntry& entry) {
    skip("IS");
    const bool leads = skip("LEADING");
    if (!leads && !skip("TRAILING")) return unexpected("LEADING or TRAILING");
    entry.sign = leads ? Sign::leading : Sign::trailing;
    if (skip("SEPARATE")) entry.sign = leads ? Sign::leading_separate : Sign::trailing_separate;
    skip("CHARACTER");
    return {};
  }

  Result<std::uint32_t> read_count() {
    const auto count = parse_number(peek());
    if (!count || *count > mapped_bytes_max)
      return unexpected(fmt::format("a count up to {}", mapped_bytes_max));
    take();
    return narrow<std::uint32_t>(*count);
  }

  Result<> read_occurs(DataEntry& entry) {
    Occurs& occurs = entry.occurs.emplace();
    occurs.least = occurs.most = TRY(read_count());
    const bool has_range = skip("TO");
    if (has_range) occurs.most = TRY(read_count());
    if (occurs.most == 0 || occurs.least > occurs.most) return entry.flaw("it can never occur");
    skip("TIMES");
    if (!skip("DEPENDING")) return has_range ? unexpected("DEPENDING ON") : Result<>{};
    skip("ON");
    if (peek() == ".") return unexpected("a name");
    occurs.counter = take();
    while (skip("OF") || skip("IN")) occurs.counter = take() + '.' + occurs.counter;
    if (!has_range) occurs.least = 1;
    return {};
  }

  std::span<const CobolWord> rest_;
};

// What SYNCHRONIZED asks of a field's place in the record.
struct Alignment {
  std::uint32_t first = 1;    // of its first elementary item
  std::uint32_t largest = 1;  // of any
};

Result<Field> elementary_field(const DataEntry& entry) {
  Field field;
  const Usage& usage = entry.usage != nullptr ? *entry.usage : usages[0];
  if (usage.length != 0) {
    if (!entry.picture.empty()) return entry.flaw(fmt::format("{} takes no picture", usage.word));
    field = {.type = usage.type, .length = usage.length};
    if (usage.type == FieldType::floating) field.sign = Sign::trailing;
    return field;
  }
  if (entry.picture.empty()) return entry.flaw("it has neither a picture nor fields of its own");
  const auto applied =
      apply_picture(field, entry.picture, usage.type, entry.sign.value_or(Sign::trailing));
  if (!applied) return entry.flaw(applied.error().detail);
  return entry.is_blank_when_zero ? Field{.length = field.length} : field;
}

// Also hands each group's clauses down to its fields.
Alignment inherit_and_align(DataEntry& entry) {
  Alignment alignment;
  for (DataEntry& child : entry.children) {
    if (child.usage == nullptr) child.usage = entry.usage;
    if (!child.sign) child.sign = entry.sign;
    child.is_synchronized = child.is_synchronized || entry.is_synchronized;
    const Alignment own = inherit_and_align(child);
    if (&child == &entry.children.front()) alignment.first = own.first;
    alignment.largest = std::max(alignment.largest, own.largest);
  }
  if (!entry.children.empty() || !entry.is_synchronized || entry.usage == nullptr) return alignment;
  const auto field = elementary_field(entry);
  if (field && entry.usage->length != 0) alignment.first = field->length;
  if (field && field->type == FieldType::binary) alignment.first = std::min(field->length, 4U);
  return {alignment.first, alignment.first};
}

// `start` is its offset in the record.
Result<Field> lay_out(DataEntry& entry, std::uint64_t start) {
  Field field{.type = FieldType::group};
  if (entry.children.empty()) {
    field = TRY(elementary_field(entry));
  } else if (!entry.picture.empty()) {
    return entry.flaw("it has a picture, and also fields of its own");
  }
  std::uint64_t length = field.length;
  std::vector<std::string_view> sharers;
  for (DataEntry& child : entry.children) {
    const bool redefines = !child.redefined.empty();
    if (redefines && std::ranges::find(sharers, child.redefined) == sharers.end())
      return child.flaw(
          fmt::format("it redefines {}, which is not just before it", child.redefined));
    if (!redefines) sharers.clear();
    sharers.push_back(child.name);
    const std::uint64_t offset =
        redefines ? field.children.back().offset
                  : round_up(start + length, inherit_and_align(child).first) - start;
    Field& placed = field.children.emplace_back(TRY(lay_out(child, start + offset)));
    length = std::max(length, offset + placed.full_length());
    if (length > mapped_bytes_max)
      return child.flaw(fmt::format("it ends past byte {}", mapped_bytes_max));
    placed.offset = narrow<std::uint32_t>(offset);
  }
  const Alignment alignment = inherit_and_align(entry);
  field.length = narrow<std::uint32_t>(entry.occurs ? round_up(length, alignment.largest) : length);
  field.name = entry.name;
  field.occurs = entry.occurs;
  field.redefines = !entry.redefined.empty();
  return field;
}

Result<std::vector<Field>> parse_in_form(std::string_view text, SourceForm form) {
  const std::vector<CobolWord> words = TRY(cobol_words(text, form));
  std::vector<Field> records;
  for (DataEntry& entry : TRY(EntryReader(words).records())) {
    inherit_and_align(entry);
    records.push_back(TRY(lay_out(entry, 0)));
  }
  return records;
}

}  // namespace

Result<std::vector<Field>> parse_data_description(std::string_view text, SourceForm form) {
  if (form != SourceForm::detect) return parse_in_form(text, form);
  form = likely_form(text);
  auto likely = parse_in_form(text, form);
  if (likely || form == SourceForm::free) return likely;
  // Lines that are indented far enough may still run past column 72.
  auto other = parse_in_form(text, SourceForm::free);
  return other ? other : likely;
}

RecordMap map_of_records(std::vector<Field> records) {
  for (Field& record : records) record.redefines = &record != &records.front();
  return {.fields = std::move(records)};
}

Result<RecordMap> parse_copybook(std::string_view text) {
  std::vector<Field> records = TRY(parse_data_description(text));
  if (records.empty()) return fail(Fault::bad_request, "it describes no field");
  return map_of_records(std::move(records));
}

}  // namespace vse::maps
