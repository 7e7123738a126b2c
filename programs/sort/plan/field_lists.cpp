#include "programs/sort/plan/field_lists.h"

#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::sort {
namespace {

using jcl::invalid;
using jcl::is_one_of;

constexpr unsigned condition_depth_max = 50;
constexpr std::size_t constant_digits_max = 31;

// A whole number of bytes may be written 4, 4. or 4.0
std::string_view without_bits(std::string_view number) {
  if (number.ends_with(".0")) number.remove_suffix(1);
  return number.substr(0, number.size() - (number.ends_with('.') ? 1 : 0));
}

class Items {
 public:
  static Result<Items> of(std::string_view list) { return Items(TRY(jcl::items_of(list))); }

  bool empty() const { return next_ >= items_.size(); }
  std::string_view peek(std::size_t ahead = 0) const {
    return next_ + ahead < items_.size() ? std::string_view(items_[next_ + ahead]) : "";
  }
  bool is_number(std::size_t ahead = 0) const {
    return parse_number(without_bits(peek(ahead))).has_value();
  }
  std::string_view take() {
    return ++next_ <= items_.size() ? std::string_view(items_[next_ - 1]) : "";
  }

  Result<std::uint32_t> take_number(std::string_view what) {
    const std::string_view text = without_bits(take());
    if (text.find('.') != std::string_view::npos)
      return fail(Fault::unsupported, "{} names bits; only whole bytes are supported", text);
    return jcl::number_in(text, 1, record_bytes_max, what);
  }

  Result<Field> take_place() {
    const std::uint32_t position = TRY(take_number("a position"));
    const auto length = TRY(take_number("a length"));
    return Field{position - 1, length};
  }

  // `follows` has the words that may come after a field without a format of its own.
  Result<Field> take_field(std::optional<Format> format,
                           std::initializer_list<std::string_view> follows) {
    Field field = TRY(take_place());
    if (!empty() && !is_number() && !is_one_of(peek(), follows)) format = TRY(parse_format(take()));
    if (!format)
      return invalid("the field {},{} needs a format, or FORMAT=", field.offset + 1, field.length);
    field.format = *format;
    return field;
  }

 private:
  explicit Items(std::vector<std::string> items) : items_(std::move(items)) {}

  std::vector<std::string> items_;
  std::size_t next_ = 0;
};

// Nothing unless it is C'..' or X'..'.
Result<std::optional<ByteVector>> string_constant(std::string_view text,
                                                  const CodePage& code_page) {
  if (!text.starts_with("C'") && !text.starts_with("X'")) return std::nullopt;
  const std::string inner = TRY(jcl::unquote(text.substr(1)));
  const auto bytes = text[0] == 'C' ? TRY(code_page.encode(inner)) : from_hex(inner);
  if (bytes && !bytes->empty()) return bytes;
  return invalid("{} is no constant: it needs characters, or pairs of hexadecimal digits", text);
}

Result<Number> decimal_constant(std::string_view text) {
  const std::string_view digits =
      text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  if (digits.empty() || digits.size() > constant_digits_max ||
      digits.find_first_not_of("0123456789") != std::string_view::npos) {
    return invalid("'{}' is no constant; write a number, C'..' or X'..'", text);
  }
  Number number = 0;
  for (const char digit : digits) number = number * 10 + (digit - '0');
  return text[0] == '-' ? -number : number;
}

class ConditionParser {
 public:
  ConditionParser(std::optional<Format> format, const CodePage& code_page)
      : format_(format), code_page_(code_page) {}

  // AND binds tighter than OR.
  Result<Condition> parse(std::string_view list, unsigned depth) const {
    if (depth > condition_depth_max)
      return invalid("parentheses are nested more than {} deep", condition_depth_max);
    Items items = TRY(Items::of(list));
    Condition any{.kind = Condition::Kind::any, .parts = {Condition{}}};
    for (;;) {
      any.parts.back().parts.push_back(
          TRY(items.peek().starts_with('(') ? parse(items.take(), depth + 1) : comparison(items)));
      if (items.empty()) return any;
      const std::string_view word = items.take();
      if (!is_one_of(word, {"AND", "&", "OR", "|"}))
        return invalid("expected AND or OR, not '{}'", word);
      if (is_one_of(word, {"OR", "|"})) any.parts.emplace_back();
    }
  }

 private:
  Result<Condition> comparison(Items& items) const {
    // In the order of their bits in Condition::Relation.
    constexpr std::array<std::string_view, 6> relations{"LT", "EQ", "LE", "GT", "NE", "GE"};
    const auto field = TRY(items.take_field(format_, {"LT", "EQ", "LE", "GT", "NE", "GE"}));
    Condition test{.kind = Condition::Kind::bytes, .field = field};
    const std::string_view word = items.take();
    test.relation = narrow<unsigned>(std::ranges::find(relations, word) - relations.begin()) + 1;
    if (test.relation > relations.size())
      return invalid("expected EQ, NE, GT, GE, LT or LE, not '{}'", word);
    if (items.is_number() && items.is_number(1)) {
      test.other = TRY(items.take_field(format_, {"AND", "&", "OR", "|"}));
      if (test.field.has_number() && test.other->has_number()) test.kind = Condition::Kind::numbers;
      if (test.kind == Condition::Kind::numbers ||
          (holds_bytes(test.field) && holds_bytes(*test.other)))
        return test;
      return invalid("the fields {} and {} cannot be compared", test.field.text(),
                     test.other->text());
    }
    const std::string_view constant = items.take();
    TRY(compare_with_constant(test, constant));
    if (test.kind != Condition::Kind::substring || is_one_of(word, {"EQ", "NE"})) return test;
    return invalid("SS takes EQ or NE");
  }

  static bool holds_bytes(const Field& field) { return field.format <= Format::binary; }

  Result<> compare_with_constant(Condition& test, std::string_view constant) const {
    const auto bytes = TRY(string_constant(constant, code_page_));
    if (bytes && test.field.format == Format::substring) {
      test.kind = Condition::Kind::substring;
      test.bytes = *bytes;
    } else if (bytes && holds_bytes(test.field)) {
      test.bytes = *bytes;
      test.bytes.resize(test.field.length, constant[0] == 'C' ? ebcdic_blank : 0);
    } else if (!bytes && test.field.has_number()) {
      test.kind = Condition::Kind::numbers;
      test.number = TRY(decimal_constant(constant));
    } else {
      return invalid("the field {} cannot be compared with {}", test.field.text(),
                     constant.empty() ? "nothing" : constant);
    }
    return {};
  }

  std::optional<Format> format_;
  const CodePage& code_page_;
};

// nX, nZ, nC'..' or nX'..'
Result<> add_constant(Reformat& reformat, std::string_view item, const CodePage& code_page) {
  const std::size_t digits = std::min(item.find_first_not_of("0123456789"), item.size());
  const std::uint64_t count =
      digits == 0 ? 1 : TRY(jcl::number_in(item.substr(0, digits), 1, record_bytes_max, "a count"));
  const std::string_view unit = item.substr(digits);
  const auto bytes = unit == "X"   ? ByteVector{ebcdic_blank}
                     : unit == "Z" ? ByteVector{0}
                                   : TRY(string_constant(unit, code_page));
  if (!bytes) {
    return fail(
        Fault::unsupported,
        "'{}' is not supported; give c:, p,m with H, F, D or HEX, p, nX, nZ, nC'..' or nX'..'",
        item);
  }
  for (std::uint64_t done = 0; done < count && reformat.pattern.size() <= record_bytes_max; ++done)
    append(reformat.pattern, *bytes);
  return {};
}

Result<> add_move(Reformat& reformat, std::uint32_t position, Items& items) {
  ByteVector& pattern = reformat.pattern;
  if (items.empty()) {
    reformat.rest_from = position - 1;
    return {};
  }
  const auto length = TRY(items.take_number("a length"));
  Reformat::Move move{{position - 1, length}};
  if (is_one_of(items.peek(), {"H", "F", "D"})) {
    const char boundary = items.take()[0];
    pattern.resize(round_up(pattern.size(), boundary == 'H' ? 2 : boundary == 'F' ? 4 : 8));
  }
  move.as_hex = items.peek() == "HEX" && !items.take().empty();
  move.to = narrow<std::uint32_t>(pattern.size());
  pattern.resize(pattern.size() + move.from.length * (move.as_hex ? 2 : 1));
  reformat.moves.push_back(move);
  return {};
}

}  // namespace

Result<Format> parse_format(std::string_view word) {
  if (const auto format = format_named(word)) return *format;
  return fail(Fault::unsupported,
              "the format '{}' is not supported; use CH, AQ, BI, FI, PD, ZD, CLO, CTO, CSL or CST",
              word);
}

Result<std::vector<Key>> parse_keys(std::string_view list, std::optional<Format> format) {
  std::vector<Key> keys;
  std::uint64_t total = 0;
  for (Items items = TRY(Items::of(list)); keys.empty() || !items.empty();) {
    const Field field = TRY(items.take_field(format, {"A", "D", "E"}));
    const std::string_view order = items.take();
    if (!is_one_of(order, {"A", "D"}))
      return invalid("the key {} needs A or D after it", field.text());
    if (field.format == Format::substring) return invalid("SS is for INCLUDE and OMIT");
    if ((total += field.length) > key_bytes_max)
      return invalid("the keys may have {} bytes in all", key_bytes_max);
    keys.push_back({field, order == "D"});
  }
  return keys;
}

Result<std::vector<Field>> parse_sums(std::string_view list, std::optional<Format> format) {
  std::vector<Field> sums;
  for (Items items = TRY(Items::of(list)); sums.empty() || !items.empty();) {
    const Field& field = sums.emplace_back(TRY(items.take_field(format, {})));
    if (field.has_number() && field.format <= Format::zoned) continue;
    return invalid("the field {} cannot be summed; BI and FI have up to 8 bytes, PD 16 and ZD 31",
                   field.text());
  }
  return sums;
}

Result<Condition> parse_condition(std::string_view list, std::optional<Format> format,
                                  const CodePage& code_page) {
  if (is_one_of(list, {"ALL", "(ALL)"})) return Condition{.kind = Condition::Kind::all};
  if (is_one_of(list, {"NONE", "(NONE)"})) return Condition{.kind = Condition::Kind::any};
  return ConditionParser(format, code_page).parse(list, 1);
}

Result<Reformat> parse_reformat(std::string_view list, const CodePage& code_page) {
  Reformat reformat;
  for (Items items = TRY(Items::of(list)); !items.empty();) {
    std::string_view item = items.take();
    const std::size_t colon = item.find_first_not_of("0123456789");
    if (colon != std::string_view::npos && item[colon] == ':') {
      const std::uint32_t column =
          TRY(jcl::number_in(item.substr(0, colon), 1, record_bytes_max, "a column"));
      if (column <= reformat.pattern.size())
        return invalid("column {} is already taken by the fields before it", column);
      reformat.pattern.resize(column - 1, ebcdic_blank);
      item.remove_prefix(colon + 1);
    }
    TRY(parse_number(item)
            ? add_move(reformat, TRY(jcl::number_in(item, 1, record_bytes_max, "a position")),
                       items)
            : add_constant(reformat, item, code_page));
    if (reformat.pattern.size() > record_bytes_max)
      return invalid("a record may have {} bytes at most", record_bytes_max);
  }
  if (reformat.pattern.empty()) return invalid("it makes no record");
  return reformat;
}

}  // namespace vse::sort
