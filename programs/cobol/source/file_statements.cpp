#include "programs/cobol/source/file_statements.h"

#include "base/text.h"

namespace vse::cobol {

const DataItem* FileStatements::add_area(SourceFile& file, At at,
                                         std::optional<std::size_t> written_file) {
  const DataItem* item = items_.find(at);
  if (const auto failure = item == nullptr ? items_.failure_of(at) : std::nullopt) {
    translator_.result.layout_faults.add(Severity::severe, text_[at].line,
                                         "{} cannot be laid out for EBCDIC: {}", text_[at].text,
                                         *failure);
  }
  const auto area =
      item != nullptr && !movement_.is_modified(at) ? ByteRange{item} : movement_.range_at(at);
  if (!area || file.records.empty()) return nullptr;
  const ByteRange record{file.records.front()};
  translator_.flows.push_back(written_file ? Flow{*area, record, written_file}
                                           : Flow{record, *area});
  if (!written_file) translator_.inputs.insert(item);
  if (area->first != 0) return nullptr;
  file.areas.push_back(item);
  return item;
}

void FileStatements::note_read(SourceFile& file) {
  file.is_read = true;
  translator_.inputs.insert(file.records.begin(), file.records.end());
}

void FileStatements::open(At at) {
  std::string mode;
  for (At next = at + 1;;) {
    const At first = next;
    if (text_.is_any(next, {"INPUT", "OUTPUT", "I-O", "EXTEND"})) mode = text_[next++].text;
    const SourceFile* file = translator_.file_named(next);
    if (file == nullptr || mode.empty()) return;
    std::string hints;
    const At end = text_.skip(next + 1, {"REVERSED", "WITH", "NO", "REWIND"});
    if (text_.is(end - 1, "REWIND")) hints += hint_statement(native::hint::no_rewind) + ' ';
    if (text_.is(next + 1, "REVERSED")) hints += hint_statement(native::hint::reversed) + ' ';
    if (!file->password.empty())
      hints += hint_statement(native::hint::password, file->password) + ' ';
    if (!file->vsam_code.empty())
      hints += hint_statement(native::hint::vsam_code, file->vsam_code) + ' ';
    text_.replace({first == at + 1 ? at : first, end},
                  fmt::format("{}OPEN {} {}", hints, mode, file->description.name));
    next = end;
  }
}

void FileStatements::close(At at) {
  for (At next = at + 1; SourceFile* file = translator_.file_named(next);) {
    if (next != at + 1) text_.insert_before(next, "CLOSE");
    const At first = next + 1;
    next = text_.skip(first, {"REEL", "UNIT", "FOR", "REMOVAL", "WITH", "NO", "REWIND", "LOCK"});
    file->description.positions_tape |= next != first && !text_.is(next - 1, "LOCK");
  }
}

void FileStatements::move_nominal_key(At at, const SourceFile& file) {
  if (!file.nominal_key.empty())
    text_.insert_before(at, fmt::format("MOVE {} TO {}", file.nominal_key, file.record_key));
}

void FileStatements::start(At at) {
  const SourceFile* file = translator_.file_named(at + 1);
  if (file != nullptr && !text_.is(at + 2, "KEY")) move_nominal_key(at, *file);
}

void FileStatements::read(At at) {
  SourceFile* file = translator_.file_named(at + 1);
  if (file == nullptr) return;
  note_read(*file);
  if (file->is_random) move_nominal_key(at, *file);
  const At into = text_.skip(at + 2, {"NEXT", "RECORD"});
  if (text_.is(into, "INTO")) add_area(*file, into + 1, std::nullopt);
}

void FileStatements::write(At at) {
  const DataItem* record = items_.find(at + 1);
  if (record == nullptr || !record->file) return;
  SourceFile& file = translator_.files[*record->file];
  At next = text_.operand_end(at + 1);
  const std::string name = text_.spelling({at + 1, next});
  const bool has_from = text_.is(next, "FROM");
  const At sender = has_from ? next + 1 : at + 1;
  const DataItem* from = has_from ? add_area(file, sender, record->file) : nullptr;
  const bool is_literal =
      text_.is_text(text_.skip(sender, {"ALL"})) || movement_.takes_literal(at, sender);
  next = text_.operand_end(sender);
  const auto write = is_literal ? decltype(file.writes)::value_type{} : std::pair{record, from};
  if (!file.is_sort_file && std::ranges::count(file.writes, write) == 0)
    file.writes.push_back(write);
  const auto layout = std::ranges::find(file.writes, write) - file.writes.begin() + 1;
  const std::string hint = file.is_sort_file
                               ? hint_statement(native::hint::release_length, "LENGTH OF " + name)
                               : hint_statement(native::hint::layout, std::to_string(layout));
  if (const std::string whole = movement_.at_full_length(at + 1); has_from && !whole.empty()) {
    text_.replace({at, sender}, "MOVE");
    text_.insert_after(next - 1,
                       fmt::format("TO {0} {1} {2} {3} {0}", name, whole, hint, text_[at].text));
  } else {
    text_.insert_before(at, hint);
  }
  if (text_.is_any(next, {"AFTER", "BEFORE"})) advancing(at, next, file.description);
}

void FileStatements::advancing(At statement, At phrase, FileDescription& file) {
  file.advancing = std::max(
      file.advancing, text_.is(phrase, "BEFORE") ? Advancing::either : Advancing::before_printing);
  file.has_control_byte = !translator_.rules.adds_control_byte;
  const At amount = text_.skip(phrase + 1, {"ADVANCING", "POSITIONING"});
  const At end = text_.skip(text_.operand_end(amount), {"LINE", "LINES"});
  if (text_.is(phrase + 1, "POSITIONING")) {
    file.has_control_byte = true;
    const auto lines = parse_number(text_[amount].text);
    if (!lines)
      text_.insert_before(statement,
                          hint_statement(native::hint::positioning,
                                         text_.spelling({amount, text_.operand_end(amount)})));
    text_.replace({phrase + 1, end}, lines == 0 ? "PAGE" : std::to_string(lines.value_or(1)));
  } else if (translator_.mnemonics.contains(text_[amount].text)) {
    // GnuCOBOL takes CSP and the stackers for a new page.
    text_.replace({amount, end}, translator_.system_name(amount) == "CSP" ? "0" : "1");
  }
}

void FileStatements::sort(At at) {
  SourceFile* sorted = translator_.file_named(at + 1);
  if (sorted == nullptr || sorted->records.empty()) return;
  note_read(*sorted);

  for (At next = at + 2; !text_.is_any(next, {".", "SORT", "MERGE"}); ++next) {
    if (!text_.is_any(next, {"USING", "GIVING"})) continue;
    const bool is_input = text_.is(next, "USING");
    for (; SourceFile* file = translator_.file_named(next + 1); ++next) {
      if (is_input) note_read(*file);
      if (file->records.empty()) continue;
      Flow flow{{sorted->records.front()}, {file->records.front()}};
      if (is_input) std::swap(flow.from, flow.to);
      translator_.flows.push_back(flow);
    }
  }
}

}  // namespace vse::cobol
