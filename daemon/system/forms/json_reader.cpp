#include <boost/json/basic_parser_impl.hpp>

#include "base/text.h"
#include "daemon/system/forms/mapped_forms.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

// Fills a Row from the parser's events, which give numbers as they are written.
class JsonRowHandler {
 public:
  using Code = boost::json::error_code;
  using Text = boost::json::string_view;
  static constexpr std::size_t max_object_size = SIZE_MAX;
  static constexpr std::size_t max_array_size = SIZE_MAX;
  static constexpr std::size_t max_key_size = SIZE_MAX;
  static constexpr std::size_t max_string_size = SIZE_MAX;

  explicit JsonRowHandler(const RowCodec& codec) : codec_(codec) {}

  Row row;
  // Why a line of valid JSON was rejected.
  std::optional<Error> refusal;

  bool on_document_begin(Code&) {
    row.clear();
    return true;
  }
  bool on_object_begin(Code& code) { return accept(open_object(), code); }
  bool on_array_begin(Code& code) { return accept(open_array(), code); }
  bool on_object_end(std::size_t, Code&) { return close(); }
  bool on_array_end(std::size_t, Code&) { return close(); }
  bool on_key_part(Text part, std::size_t, Code&) { return gather(part); }
  bool on_string_part(Text part, std::size_t, Code&) { return gather(part); }
  bool on_number_part(Text part, Code&) { return gather(part); }
  bool on_key(Text last, std::size_t, Code& code) { return accept(take_key(whole(last)), code); }
  bool on_string(Text last, std::size_t, Code& code) { return value(last, code); }
  bool on_int64(std::int64_t, Text last, Code& code) { return value(last, code); }
  bool on_uint64(std::uint64_t, Text last, Code& code) { return value(last, code); }
  bool on_double(double, Text last, Code& code) { return value(last, code); }
  bool on_null(Code& code) { return value("", code); }
  bool on_bool(bool, Code& code) { return accept(misplaced("true or false"), code); }
  static bool on_document_end(Code&) { return true; }
  static bool on_comment_part(Text, Code&) { return true; }
  static bool on_comment(Text, Code&) { return true; }

 private:
  // An open object or array.
  struct Frame {
    const maps::Node* list = nullptr;  // the innermost
    std::uint32_t occurrence = 0;      // of that list; in its array, the next one
    std::uint32_t room = 0;            // how many more entries the array may have
    bool is_array = false;
  };

  bool accept(const Result<>& outcome, Code& code) {
    if (outcome) return true;
    refusal = outcome.error();
    code = boost::json::error::syntax;
    return false;
  }
  bool gather(Text part) {
    parts_.append(part.data(), part.size());
    return true;
  }
  std::string whole(Text last) {
    gather(last);
    return std::exchange(parts_, {});
  }
  bool value(Text last, Code& code) { return accept(take_value(whole(last)), code); }
  bool close() {
    frames_.pop_back();
    return true;
  }

  Error misplaced(std::string_view what) const {
    if (frames_.empty()) return jcl::invalid("a line holds one object, not {}", what);
    const maps::Node* node = frames_.back().is_array ? frames_.back().list : named_;
    return jcl::invalid("{}: {} does not belong here",
                        node != nullptr        ? node->label
                        : extra_ == &Row::rest ? rest_name
                                               : length_name,
                        what);
  }

  Result<> take_key(const std::string& key) {
    named_ = nullptr;
    extra_ = key == rest_name ? &Row::rest : key == length_name ? &Row::length : nullptr;
    if (extra_ != nullptr) return {};
    named_ = TRY(codec_.node_named(key));
    const std::size_t outer = named_->lists.size() - (named_->field->occurs ? 1 : 0);
    const maps::Node* home = outer == 0 ? nullptr : named_->lists[outer - 1];
    if (home == frames_.back().list) return {};
    return jcl::invalid("{} belongs {}", named_->label,
                        home == nullptr ? "in no list" : "in the list " + home->label);
  }

  Result<std::uint32_t> next_entry() {
    Frame& array = frames_.back();
    if (array.room-- > 0) return array.occurrence++;
    return jcl::invalid("{} has more than {} entries", array.list->label,
                        array.list->field->occurs->most);
  }

  Result<> open_object() {
    Frame frame = frames_.empty() ? Frame{} : frames_.back();
    if (frame.is_array && frame.list->field->is_group()) {
      const auto entry = TRY(next_entry());
      frame = {frame.list, entry};
    } else if (!frames_.empty() && (frame.is_array || named_ == nullptr ||
                                    !named_->field->is_group() || named_->field->occurs)) {
      return misplaced("an object");
    }
    frames_.push_back(frame);
    return {};
  }

  Result<> open_array() {
    if (frames_.empty() || frames_.back().is_array || named_ == nullptr || !named_->field->occurs)
      return misplaced("an array");
    const std::uint32_t most = named_->field->occurs->most;
    frames_.push_back({named_, frames_.back().occurrence * most, most, true});
    return {};
  }

  Result<> take_value(std::string text) {
    if (frames_.empty()) return misplaced("a single value");
    const Frame frame = frames_.back();
    if (!frame.is_array && extra_ != nullptr) {
      row.*extra_ = std::move(text);
      return {};
    }
    const maps::Node& node = frame.is_array ? *frame.list : *named_;
    if (node.field->is_group() || (node.field->occurs && !frame.is_array))
      return misplaced("a single value");
    const std::uint32_t occurrence = frame.is_array ? TRY(next_entry()) : frame.occurrence;
    if (row.set(node, node.first_slot + occurrence, std::move(text))) return {};
    return jcl::invalid("{} is given twice", node.label);
  }

  const RowCodec& codec_;
  std::vector<Frame> frames_;
  std::string parts_;
  // What the last key named.
  const maps::Node* named_ = nullptr;
  std::string Row::*extra_ = nullptr;
};

}  // namespace

Result<Guesses> read_json_lines(const RowCodec& codec, const ByteSource& source,
                                const RecordSink& sink) {
  boost::json::parse_options options;
  options.max_depth = 2 * maps::nesting_max + 1;
  boost::json::basic_parser<JsonRowHandler> parser(options, codec);
  ByteVector record;
  const auto make_record = [&](std::string_view line) -> Result<> {
    boost::json::error_code code;
    parser.reset();
    const std::size_t used = parser.write_some(false, line.data(), line.size(), code);
    if (parser.handler().refusal) return *parser.handler().refusal;
    if (code || used < line.size())
      return jcl::invalid("the line is not one JSON object, from byte {} on", used + 1);
    return codec.make_record(parser.handler().row, record);
  };
  std::uint64_t lines = 0;
  std::uint64_t number = 0;
  return read_host_lines(source, [&](std::string_view line) -> Result<> {
    ++lines;
    if (trim(line).empty()) return {};
    ++number;
    const auto made = make_record(line);
    if (made) return sink(record);
    return jcl::invalid("record {} (line {}): {}", number, lines, made.error().detail);
  });
}

}  // namespace vse::daemon
