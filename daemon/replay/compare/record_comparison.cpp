#include "daemon/replay/compare/record_comparison.h"

#include <fmt/format.h>

#include <deque>
#include <unordered_map>

#include "access/record_map/field_text.h"
#include "base/padding.h"
#include "base/text.h"
#include "daemon/replay/compare/alignment.h"
#include "daemon/replay/compare/record_text.h"

namespace vse::daemon {
namespace {

constexpr std::size_t shown_bytes_max = 200;
constexpr std::size_t shown_values_max = 20;

// A field with all its occurrences, or some columns.
struct RecordPart {
  const maps::Node* node = nullptr;
  std::size_t offset = 0;
  std::size_t length = 0;
};

Bytes clipped(Bytes record, std::size_t offset, std::size_t length) {
  offset = std::min(offset, record.size());
  return record.subspan(offset, std::min(length, record.size() - offset));
}

class RecordComparison {
 public:
  RecordComparison(const WrittenFile& file, const CodePage& code_page, Differences& differences)
      : file_(file), code_page_(code_page), differences_(differences) {}

  Result<> run(const Records& expected, const conf::SiteFile& settings) {
    for (const std::string& name : settings.masks) masks_.push_back(TRY(part_named(name)));
    for (const std::string& name : settings.key) key_.push_back(TRY(part_named(name)));
    if (key_.empty() && file_.key_bytes != 0) key_ = {{nullptr, file_.key_offset, file_.key_bytes}};
    // Files unloaded from another system have no slot numbers.
    uses_slots_ = key_.empty() && file_.is_numbered && (expected.empty() || expected[0].slot != 0);
    if (uses_slots_ || !key_.empty()) {
      compare_by_key(expected);
    } else {
      compare_in_order(expected);
    }
    return {};
  }

 private:
  Result<RecordPart> part_named(const std::string& name) const {
    const auto ends = split(name, '-');
    const auto first = parse_number(ends.front());
    const auto last = parse_number(ends.back());
    if (ends.size() <= 2 && first && last && *first >= 1 && *first <= *last)
      return RecordPart{nullptr, *first - 1, *last - *first + 1};
    if (!file_.layout) {
      return jcl::invalid(
          "{} has no record map, so '{}' is no field; give its copybook, or "
          "columns such as 12-19",
          file_.name, name);
    }
    const auto node = file_.layout->find(name);
    if (!node) return jcl::invalid("{}: {}", file_.name, node.error().detail);
    return RecordPart{*node};
  }

  // None if the map does not fit the record.
  std::vector<maps::Instance> fields_of(Bytes record) const {
    std::vector<maps::Instance> fields;
    if (file_.layout && !file_.layout->walk(record, fields)) fields.clear();
    return fields;
  }

  std::vector<Bytes> bytes_in(const std::vector<RecordPart>& parts, Bytes record) const {
    std::vector<Bytes> found;
    for (const RecordPart& part : parts) {
      if (part.node == nullptr) {
        found.push_back(clipped(record, part.offset, part.length));
        continue;
      }
      for (const maps::Instance& field : fields_of(record)) {
        if (field.node->lies_in(*part.node)) found.push_back(field.in(record));
      }
    }
    return found;
  }

  std::string masked(const Record& record) const {
    std::string bytes(chars_of(record.bytes));
    for (const Bytes part : bytes_in(masks_, record.bytes))
      std::fill_n(bytes.begin() + (part.data() - record.bytes.data()), part.size(), '\0');
    return bytes;
  }

  std::string key_of(const Record& record) const {
    std::string key = uses_slots_ ? std::to_string(record.slot) : "";
    for (const Bytes part : bytes_in(key_, record.bytes)) key += chars_of(part);
    return key;
  }

  std::string shown(Bytes bytes) const {
    const Bytes start = clipped(bytes, 0, shown_bytes_max);
    const bool is_text = code_page_.decode(start) == code_page_.decode_printable(start);
    return (is_text ? '\'' + code_page_.decode(start) + '\'' : maps::hex_literal(start)) +
           (bytes.size() > start.size() ? "..." : "");
  }

  std::string shown(const maps::Instance& field, Bytes record) const {
    const Bytes bytes = field.in(record);
    if (field.length != field.field().length) return shown(bytes);
    if (field.field().is_numeric())
      return maps::to_exact_text(field.field(), bytes, code_page_).text;
    return shown(without_padding(bytes));
  }

  // Formats `part` as "ACCOUNT='0042'" if it consists of whole fields.
  std::string described(Bytes part, Bytes record) const {
    std::vector<std::string> named;
    std::size_t covered = 0;
    for (const maps::Instance& field : fields_of(record)) {
      const Bytes bytes = field.in(record);
      if (bytes.data() < part.data() || bytes.data() + bytes.size() > part.data() + part.size())
        continue;
      named.push_back(field.name() + '=' + shown(field, record));
      covered += bytes.size();
    }
    return covered == part.size() ? fmt::format("{}", fmt::join(named, " ")) : shown(part);
  }

  std::string title_of(const Record& record, std::size_t index) const {
    if (uses_slots_) return fmt::format("record {}", record.slot);
    std::string title = key_.empty() ? fmt::format("record {}", index + 1) : "record with key";
    for (const Bytes part : bytes_in(key_, record.bytes))
      title += ' ' + described(part, record.bytes);
    const auto fields = fields_of(record.bytes);
    if (key_.empty() && !fields.empty())
      title += fmt::format(" ({}={})", fields[0].name(), shown(fields[0], record.bytes));
    return title;
  }

  using Values = std::vector<Difference::Values>;

  // Gives where the fields end, if the map fits both records.
  std::size_t add_fields(const Record& expected, const Record& actual, Values& values) const {
    const std::array sides{&expected, &actual};
    const std::array fields{fields_of(expected.bytes), fields_of(actual.bytes)};
    if (fields[0].empty() || fields[1].empty()) return 0;
    struct Side {
      std::optional<std::string> text;
      std::string compared;
    };
    std::map<std::uint32_t, std::pair<std::string, std::array<Side, 2>>> by_slot;
    std::size_t end = SIZE_MAX;
    for (std::size_t side = 0; side < sides.size(); ++side) {
      const std::string bytes = masked(*sides.at(side));
      for (const maps::Instance& field : fields.at(side)) {
        auto& [name, both] = by_slot[field.slot];
        name = field.name();
        both.at(side) = {shown(field, sides.at(side)->bytes),
                         bytes.substr(field.offset, field.length)};
      }
      end =
          std::min<std::size_t>(end, fields.at(side).back().offset + fields.at(side).back().length);
    }
    for (const auto& [slot, named] : by_slot) {
      const auto& [name, both] = named;
      if (both[0].compared != both[1].compared)
        values.push_back({name, both[0].text, both[1].text});
    }
    const bool are_whole = std::ranges::all_of(std::array{0, 1}, [&](int side) {
      return fields.at(side).back().offset + fields.at(side).back().length ==
             sides.at(side)->bytes.size();
    });
    return are_whole && !values.empty() ? SIZE_MAX : end;
  }

  // Runs that are only a few equal bytes apart are shown as one.
  void add_columns(const Record& expected, const Record& actual, std::size_t from,
                   Values& values) const {
    constexpr std::size_t gap_bytes = 4;
    const std::string left = masked(expected);
    const std::string right = masked(actual);
    const std::size_t end = std::max(left.size(), right.size());
    const auto differs = [&](std::size_t at) {
      return at >= std::min(left.size(), right.size()) || left[at] != right[at];
    };
    for (std::size_t first = from; first < end; ++first) {
      if (!differs(first)) continue;
      std::size_t last = first;
      for (std::size_t at = first; at < end && at <= last + gap_bytes; ++at) {
        if (differs(at)) last = at;
      }
      values.push_back({first == last ? fmt::format("column {}", first + 1)
                                      : fmt::format("columns {}-{}", first + 1, last + 1),
                        shown(clipped(expected.bytes, first, last - first + 1)),
                        shown(clipped(actual.bytes, first, last - first + 1))});
      first = last;
    }
  }

  void add(std::string what, Values values) {
    if (values.size() > shown_values_max) {
      what += fmt::format(" in {} places", values.size());
      values.resize(shown_values_max);
    }
    differences_.add({file_.writer, "file " + file_.name, std::move(what), std::move(values)});
  }

  std::string whole(const Record& record) const {
    if (fields_of(record.bytes).empty())
      return escaped_text(clipped(record.bytes, 0, shown_bytes_max), code_page_);
    return described(record.bytes, record.bytes);
  }

  void report(const Records& expected, const Mismatch& pair) {
    if (!pair.actual) {
      const Record& record = expected[*pair.expected];
      return add(title_of(record, *pair.expected) + " is missing", {{"record", whole(record), {}}});
    }
    const Record& record = file_.records[*pair.actual];
    const std::string title = title_of(record, *pair.actual);
    if (!pair.expected) return add(title + " is new", {{"record", {}, whole(record)}});
    Values values;
    const Record& old = expected[*pair.expected];
    add_columns(old, record, add_fields(old, record, values), values);
    add(title + " differs", std::move(values));
  }

  void compare_in_order(const Records& expected) {
    std::array<std::deque<std::string>, 2> copies;
    std::array<std::vector<std::string_view>, 2> sides;
    for (std::size_t side = 0; side < sides.size(); ++side) {
      for (const Record& record : side == 0 ? expected : file_.records) {
        sides.at(side).push_back(masks_.empty() ? chars_of(record.bytes)
                                                : copies.at(side).emplace_back(masked(record)));
      }
    }
    for (const Mismatch& pair : mismatches(sides[0], sides[1])) report(expected, pair);
  }

  // Records with the same key are matched in order.
  void compare_by_key(const Records& expected) {
    std::unordered_map<std::string, std::vector<std::size_t>> unmatched;
    for (std::size_t index = expected.size(); index-- > 0;)
      unmatched[key_of(expected[index])].push_back(index);
    std::vector<bool> is_matched(expected.size());
    std::size_t previous = 0;
    bool is_in_order = true;
    for (std::size_t index = 0; index < file_.records.size(); ++index) {
      const Record& record = file_.records[index];
      std::vector<std::size_t>& candidates = unmatched[key_of(record)];
      if (candidates.empty()) {
        report(expected, {std::nullopt, index});
        continue;
      }
      const std::size_t match = candidates.back();
      candidates.pop_back();
      is_matched[match] = true;
      if (masked(expected[match]) != masked(record)) report(expected, {match, index});
      // Order is not checked for a keyed or numbered cluster, which determines its own order.
      if (std::exchange(previous, match) > match && file_.key_bytes == 0 && !uses_slots_ &&
          std::exchange(is_in_order, false))
        add(title_of(record, index) + " is the first that is out of order", {});
    }
    for (std::size_t index = 0; index < expected.size(); ++index) {
      if (!is_matched[index]) report(expected, {index, std::nullopt});
    }
  }

  const WrittenFile& file_;
  const CodePage& code_page_;
  Differences& differences_;
  std::vector<RecordPart> masks_;
  std::vector<RecordPart> key_;
  bool uses_slots_ = false;
};

}  // namespace

Result<> compare_records(const Records& expected, const WrittenFile& actual,
                         const conf::SiteFile& settings, const CodePage& code_page,
                         Differences& differences) {
  return RecordComparison(actual, code_page, differences).run(expected, settings);
}

}  // namespace vse::daemon
