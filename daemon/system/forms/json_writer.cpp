#include "access/record_map/field_text.h"
#include "daemon/system/forms/mapped_forms.h"

namespace vse::daemon {
namespace {

// Many programs read a JSON number as a double, which holds only 15 digits exactly.
constexpr std::uint32_t json_digits_max = 15;

void append_string(std::string& line, std::string_view text) {
  line += '"';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const Bytes rest = bytes_of(text.substr(at));
    // U+0080 to U+009F are terminal control characters too.
    const bool is_high_control = rest[0] == 0xC2 && rest.size() > 1 && rest[1] < 0xA0;
    if (is_high_control || rest[0] < 0x20 || rest[0] == 0x7F) {
      line += fmt::format("\\u{:04x}", rest[is_high_control ? 1 : 0]);
      at += is_high_control ? 1 : 0;
    } else {
      if (text[at] == '"' || text[at] == '\\') line += '\\';
      line += text[at];
    }
  }
  line += '"';
}

bool stays_a_number(const maps::Field& field, std::string_view text) {
  const auto digits = field.precision() + std::max(-field.decimal_position, 0);
  const bool is_minus_zero = text.starts_with('-') && text.find_first_not_of("-0.") == text.npos;
  return field.is_numeric() && digits <= json_digits_max && !text.starts_with('X') &&
         !text.starts_with('+') && !is_minus_zero;
}

// Groups are flattened, and lists become arrays.
class JsonLineWriter {
 public:
  explicit JsonLineWriter(const RowCodec& codec) : codec_(codec) {
    if (codec.view() != nullptr) view_columns_ = codec.columns();
  }

  Result<> add_line(Bytes record, std::string& line) {
    TRY(codec_.take_apart(record, parts_));
    line += '{';
    if (codec_.view() != nullptr) {
      add_view(line);
    } else {
      next_ = 0;
      for (const maps::Node* node : codec_.layout().top_nodes()) add_member(*node, 0, line);
    }
    if (!parts_.rest.empty()) {
      add_name(rest_name, line);
      append_string(line, maps::hex_literal(parts_.rest));
    }
    if (parts_.needs_length) {
      add_name(length_name, line);
      line += std::to_string(record.size());
    }
    line += "}\n";
    return {};
  }

 private:
  static void add_name(std::string_view name, std::string& line) {
    if (line.back() != '{') line += ',';
    append_string(line, name);
    line += ':';
  }

  void add_value(const maps::Instance& one, std::string& line) const {
    const std::string text = parts_.shows(one) ? codec_.text_of(one, parts_.record) : "";
    if (!text.empty() && stays_a_number(one.field(), text)) {
      line += text;
    } else {
      append_string(line, text);
    }
  }

  void add_view(std::string& line) {
    by_slot_.assign(codec_.layout().slot_count(), nullptr);
    for (const maps::Instance& one : parts_.instances) by_slot_[one.slot] = &one;
    for (const RowCodec::Column& column : view_columns_) {
      if (by_slot_[column.place.slot] == nullptr) continue;
      add_name(column.name, line);
      add_value(*by_slot_[column.place.slot], line);
    }
  }

  // `occurrence` counts through the lists that `node` is or lies in.
  bool next_lies_in(const maps::Node& node, std::uint32_t occurrence) const {
    if (next_ == parts_.instances.size()) return false;
    const maps::Instance& next = parts_.instances[next_];
    if (!next.node->lies_in(node)) return false;
    std::uint32_t own = next.slot - next.node->first_slot;
    for (std::size_t level = node.lists.size(); level < next.node->lists.size(); ++level)
      own /= next.node->lists[level]->field->occurs->most;
    return own == occurrence;
  }

  void add_member(const maps::Node& node, std::uint32_t occurrence, std::string& line) {
    if (node.field->occurs) return add_list(node, occurrence * node.field->occurs->most, line);
    if (!node.children.empty()) {
      const bool is_shared = node.area != &node || !node.redefinitions.empty();
      if (is_shared && !next_lies_in(node, occurrence)) return;
      for (const maps::Node* child : node.children) add_member(*child, occurrence, line);
    } else if (next_lies_in(node, occurrence)) {
      const maps::Instance& one = parts_.instances[next_++];
      if (!parts_.shows(one)) return;
      add_name(node.label, line);
      add_value(one, line);
    }
  }

  void add_list(const maps::Node& list, std::uint32_t first, std::string& line) {
    const maps::Occurs& occurs = *list.field->occurs;
    if (!next_lies_in(list, first) && (occurs.counter.empty() || !list.is_reachable)) return;
    add_name(list.label, line);
    line += '[';
    for (std::uint32_t entry = first; entry < first + occurs.most && next_lies_in(list, entry);
         ++entry) {
      if (entry > first) line += ',';
      if (list.children.empty()) {
        add_value(parts_.instances[next_++], line);
        continue;
      }
      line += '{';
      for (const maps::Node* child : list.children) add_member(*child, entry, line);
      line += '}';
    }
    line += ']';
  }

  const RowCodec& codec_;
  RecordParts parts_;
  std::size_t next_ = 0;
  std::vector<RowCodec::Column> view_columns_;
  std::vector<const maps::Instance*> by_slot_;
};

}  // namespace

Result<std::string> json_of_record(const RowCodec& codec, Bytes record) {
  std::string line;
  TRY(JsonLineWriter(codec).add_line(record, line));
  line.pop_back();
  return line;
}

Result<> write_json_lines(const RowCodec& codec, const RecordFlow& records, const ByteSink& sink) {
  JsonLineWriter writer(codec);
  return write_numbered(records, sink, [&](Bytes record, std::string& text) {
    return writer.add_line(record, text);
  });
}

}  // namespace vse::daemon
