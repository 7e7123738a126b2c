
#include "access/record_map/field_text.h"
#include "base/text.h"
#include "daemon/system/forms/formula_guard.h"
#include "daemon/system/forms/mapped_forms.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

constexpr std::uint64_t csv_columns_max = 1'000'000;

// Each occurrence of a field is a column, whether the records reach it or not.
Result<> check_column_count(const RowCodec& codec) {
  const maps::Layout& layout = codec.layout();
  std::uint64_t count = 0;
  if (codec.view() != nullptr) {
    for (const maps::View::Column& column : codec.view()->columns)
      count += TRY(layout.find(column.field))->slot_count;
  } else {
    for (const maps::Node& node : layout.nodes()) count += node.is_reachable ? node.slot_count : 0;
  }
  if (count <= csv_columns_max) return {};
  return jcl::invalid(
      "the map's OCCURS clauses make {} columns, and CSV has {} at most; use --as jsonl", count,
      csv_columns_max);
}

void append_cell(std::string& line, std::string_view text, bool guards) {
  guards = guards && needs_guard(text);
  const bool quotes = text.find_first_of("\",;|") != std::string_view::npos;
  if (quotes) line += '"';
  if (guards) line += '\'';
  for (const char character : text) line.append(character == '"' ? 2 : 1, character);
  line += quotes ? "\"," : ",";
}

bool has_control(std::string_view text) {
  const auto is_plain = [](char character) { return character >= ' ' && character < '\x7F'; };
  return !std::ranges::all_of(text, is_plain) && printable(text) != text;
}

class CsvWriter {
 public:
  CsvWriter(const RowCodec& codec, bool raw)
      : codec_(codec), raw_(raw), is_written_(codec.layout().nodes().size()) {
    for (const maps::Node& node : codec.layout().nodes())
      is_written_[node.index] = !node.is_filler() || codec.view() != nullptr;
  }

  Result<> survey(Bytes record) {
    TRY(codec_.take_apart(record, parts_));
    has_rest_ = has_rest_ || !parts_.rest.empty();
    has_length_ = has_length_ || parts_.needs_length;
    for (const maps::Instance& one : parts_.instances) {
      if (!is_written_[one.node->index] && parts_.shows(one)) is_written_[one.node->index] = true;
    }
    return {};
  }

  std::string header() {
    columns_ = codec_.columns();
    by_slot_.resize(codec_.layout().slot_count());
    if (std::ranges::count_if(columns_, [&](const auto& column) { return is_written(column); }) ==
        0)
      is_written_.assign(is_written_.size(), true);
    std::erase_if(columns_, [&](const auto& column) { return !is_written(column); });
    std::string line;
    for (const RowCodec::Column& column : columns_)
      append_cell(line, printable(column.name), !raw_);
    if (has_rest_) append_cell(line, rest_name, false);
    if (has_length_) append_cell(line, length_name, false);
    if (line.empty()) line = ",";
    line.back() = '\n';
    return line;
  }

  Result<> add_row(Bytes record, std::string& text) {
    TRY(codec_.take_apart(record, parts_));
    bool has_columns = (has_rest_ || parts_.rest.empty()) && (has_length_ || !parts_.needs_length);
    for (const maps::Instance& one : parts_.instances) {
      if (!parts_.shows(one)) continue;
      by_slot_[one.slot] = &one;
      has_columns = has_columns && is_written_[one.node->index];
    }
    if (!has_columns) return jcl::invalid("it changed while the file was being read");
    const std::size_t start = text.size();
    for (const RowCodec::Column& column : columns_) add_cell(by_slot_[column.place.slot], text);
    for (const maps::Instance& one : parts_.instances) by_slot_[one.slot] = nullptr;
    if (has_rest_)
      append_cell(text, parts_.rest.empty() ? "" : maps::hex_literal(parts_.rest), false);
    if (has_length_)
      append_cell(text, parts_.needs_length ? std::to_string(record.size()) : "", false);
    // A row of only separators would be skipped on reading, so the first cell is quoted.
    if (text.find_first_not_of(',', start) == std::string::npos) text.insert(start, "\"\"");
    text.back() = '\n';
    return {};
  }

 private:
  bool is_written(const RowCodec::Column& column) const {
    return is_written_[column.place.node->index];
  }

  void add_cell(const maps::Instance* one, std::string& line) const {
    if (one == nullptr) return append_cell(line, "", false);
    const std::string text = codec_.text_of(*one, parts_.record);
    append_cell(line, has_control(text) ? maps::hex_literal(one->in(parts_.record)) : text,
                !raw_ && !one->field().is_numeric());
  }

  const RowCodec& codec_;
  bool raw_;
  std::vector<bool> is_written_;  // by node
  bool has_rest_ = false;
  bool has_length_ = false;
  std::vector<RowCodec::Column> columns_;
  RecordParts parts_;
  std::vector<const maps::Instance*> by_slot_;
};

}  // namespace

Result<> write_csv(const RowCodec& codec, bool raw, const RecordFlow& records,
                   const ByteSink& sink) {
  TRY(check_column_count(codec));
  CsvWriter writer(codec, raw);
  TRY(write_numbered(records, sink,
                     [&](Bytes record, std::string&) { return writer.survey(record); }));
  TRY(sink(writer.header()));
  return write_numbered(
      records, sink, [&](Bytes record, std::string& text) { return writer.add_row(record, text); });
}

}  // namespace vse::daemon
