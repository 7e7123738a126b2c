#include "access/record_map/field_text.h"
#include "base/text.h"
#include "daemon/system/forms/csv_reader.h"
#include "daemon/system/forms/formula_guard.h"
#include "daemon/system/forms/mapped_forms.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

// Turns the cells of rows into records, by the names in the first row.
class CsvRows {
 public:
  CsvRows(const RowCodec& codec, bool raw) : codec_(codec), raw_(raw) {}

  bool has_header() const { return !targets_.empty(); }

  Result<> read_header(std::vector<std::string>& names) {
    for (std::string& name : names) {
      remove_guard(name);
      Target& target = targets_.emplace_back();
      if (trim(name).empty()) continue;
      const std::string loose = loose_name(name);
      bool is_new = true;
      if (loose == loose_name(rest_name) || loose == loose_name(length_name)) {
        target.extra = loose == loose_name(rest_name) ? &Row::rest : &Row::length;
        is_new = std::ranges::count(targets_, target.extra, &Target::extra) == 1;
      } else {
        target.place = TRY(place_named(trim(name)));
        is_new = row_.set(*target.place.node, target.place.slot, "");
      }
      if (!is_new) return jcl::invalid("there are two columns for {}", printable(name));
    }
    return {};
  }

  Result<Bytes> record_of(std::vector<std::string>& cells, char separator) {
    while (cells.size() > targets_.size() && trim(cells.back()).empty()) cells.pop_back();
    while (cells.size() < targets_.size() && targets_[cells.size()].is_nameless())
      cells.emplace_back();
    if (cells.size() != targets_.size())
      return jcl::invalid("it has {} cells, and the header has {}", cells.size(), targets_.size());
    row_.clear();
    for (std::size_t index = 0; index < cells.size(); ++index) {
      const auto& [place, extra] = targets_[index];
      std::string& cell = cells[index];
      if (extra != nullptr) {
        row_.*extra = cell;
      } else if (place.node != nullptr) {
        if (!place.field().is_numeric()) remove_guard(cell);
        if (place.field().is_numeric() && separator == ';') TRY(read_decimal_comma(place, cell));
        row_.set(*place.node, place.slot, trim(cell).empty() ? "" : std::move(cell));
      } else if (!trim(cell).empty()) {
        return jcl::invalid("cell {} has a value, and its column has no name", index + 1);
      }
    }
    TRY(codec_.make_record(row_, record_));
    return Bytes(record_);
  }

 private:
  struct Target {
    maps::Instance place;
    std::string Row::*extra = nullptr;

    bool is_nameless() const { return place.node == nullptr && extra == nullptr; }
  };

  void remove_guard(std::string& text) const {
    if (!raw_ && text.starts_with('\'') && needs_guard(text)) text.erase(0, 1);
  }

  // Spreadsheets use semicolons where the comma is the decimal point, and a period may group
  // digits.
  static Result<> read_decimal_comma(const maps::Instance& place, std::string& cell) {
    const std::string_view text = trim(cell);
    const std::size_t period = text.find('.');
    if (period != std::string_view::npos && period + 4 == text.size() &&
        place.field().precision() != 0 && place.field().decimal_position < 3) {
      return jcl::invalid("{}: the period in '{}' may mean thousands; write the digits alone",
                          place.name(), printable(text));
    }
    if (period == std::string_view::npos && std::ranges::count(cell, ',') == 1)
      std::ranges::replace(cell, ',', '.');
    return {};
  }

  Result<maps::Instance> place_named(std::string_view name) const {
    const std::size_t open = name.ends_with(')') ? name.rfind('(') : std::string_view::npos;
    const auto whole = codec_.node_named(name);
    const maps::Node* node = whole ? *whole : TRY(codec_.node_named(name.substr(0, open)));
    std::vector<std::string_view> subscripts;
    if (!whole) subscripts = split(name.substr(open + 1, name.size() - open - 2), ',');
    if (node->field->is_group()) return jcl::invalid("{} is a group; name its fields", node->label);
    if (subscripts.size() != node->lists.size()) {
      return jcl::invalid("the column {} should be named like {}", printable(name),
                          maps::Instance{node, node->first_slot}.name());
    }
    std::uint32_t index = 0;
    for (std::size_t level = 0; level < subscripts.size(); ++level) {
      const std::uint32_t most = node->lists[level]->field->occurs->most;
      index =
          index * most - 1 +
          TRY(jcl::number_in(trim(subscripts[level]), 1, most, "a subscript of " + node->label));
    }
    return maps::Instance{node, node->first_slot + index};
  }

  const RowCodec& codec_;
  bool raw_;
  std::vector<Target> targets_;
  Row row_;
  ByteVector record_;
};

}  // namespace

Result<Guesses> read_csv(const RowCodec& codec, bool raw, const ByteSource& source,
                         const RecordSink& sink) {
  CsvReader reader;
  CsvRows rows(codec, raw);
  std::uint64_t number = 0;
  const Guesses guesses = TRY(read_host_lines(source, [&](std::string_view line) -> Result<> {
    if (!TRY(reader.add_line(line))) return {};
    if (!rows.has_header()) {
      const auto read = rows.read_header(reader.cells());
      return read ? read
                  : jcl::invalid("the header (line {}): {}", reader.line_number(),
                                 read.error().detail);
    }
    ++number;
    const auto record = rows.record_of(reader.cells(), reader.separator());
    if (record) return sink(*record);
    return jcl::invalid("record {} (line {}): {}", number, reader.line_number(),
                        record.error().detail);
  }));
  TRY(reader.finish());
  if (!rows.has_header()) return jcl::invalid("it is empty, without even a header");
  return guesses;
}

}  // namespace vse::daemon
