// Random control cards, held against a model that works on values and knows nothing of bytes'
// order.

#include <random>

#include "tests/programs/sort/sort_rig.h"

namespace vse::test {
namespace {

struct ModelField {
  const char* format;
  int length;
  int least, most;
};

// Each record has these, end to end. Text is a number's decimal digits, with A for 0.
constexpr std::array model_fields{ModelField{"CH", 2, 0, 12},
                                  ModelField{"ZD", 3, -999, 999},
                                  ModelField{"PD", 2, -999, 999},
                                  ModelField{"BI", 2, 0, 65'535},
                                  ModelField{"FI", 2, -32'768, 32'767},
                                  ModelField{"AQ", 1, 0, 9},
                                  ModelField{"CH", 14, 0, 3}};

struct ModelRecord {
  std::array<int, model_fields.size()> values{};
  std::array<std::string, model_fields.size()> bytes;
  std::string tail;
};

std::string spelled(const ModelField& field, int value, bool odd_sign = false) {
  const std::string_view format = field.format;
  const int sign = value < 0 ? (odd_sign ? 0xB : 0xD) : !odd_sign ? 0xC : value == 0 ? 0xD : 0xF;
  const std::string digits =
      fmt::format("{:0{}}", std::abs(value), format == "PD" ? 3 : field.length);
  std::string bytes;
  if (format == "BI" || format == "FI")
    return {static_cast<char>(value >> 8), static_cast<char>(value)};
  if (format == "PD")
    return {static_cast<char>((digits[0] & 15) << 4 | (digits[1] & 15)),
            static_cast<char>((digits[2] & 15) << 4 | sign)};
  for (const char digit : digits)
    bytes += static_cast<char>(format != "ZD" && digit == '0' ? 0xC1 : 0xF0 | (digit & 15));
  if (format == "ZD") bytes.back() = static_cast<char>(sign << 4 | (bytes.back() & 15));
  return bytes;
}

class RandomSort {
 public:
  explicit RandomSort(unsigned seed) : random_(seed) {
    for (std::size_t field = 0; field < model_fields.size(); ++field) fields_.push_back(field);
    std::ranges::shuffle(fields_, random_);
    keys_.resize(pick(6) == 0 ? 0 : 1 + pick(3));
    for (std::size_t key = 0; key < keys_.size(); ++key) keys_[key] = {fields_[key], pick(3) == 0};
    merges_ = !keys_.empty() && pick(4) == 0;
    inputs.resize(1 + pick(3));
    for (auto& input : inputs) {
      input.resize(pick(8) == 0 ? 0 : pick(120));
      for (ModelRecord& record : input) record = any_record();
      if (merges_) put_in_order(input);
      expected_.insert(expected_.end(), input.begin(), input.end());
    }
    cards = fmt::format(" RECORD TYPE={},LENGTH=60\n", is_variable ? 'V' : 'F');
    if (!is_variable) cards = pick(2) == 0 ? "" : " RECORD TYPE=F,LENGTH=(26)\n";
    cards += " ALTSEQ CODE=(C1FA)\n";
    if (pick(2) == 0) add_selection();
    if (pick(3) == 0) add_reformat("INREC", false);
    add_keys();
    if (!keys_.empty() && pick(2) == 0) add_sum();
    if (pick(3) == 0) add_reformat("OUTREC", true);
  }

  std::string bytes_of(const ModelRecord& record, bool as_output = false) const {
    std::string bytes;
    for (const std::size_t field : as_output ? layout_ : natural_layout())
      bytes += field < model_fields.size() ? record.bytes.at(field) : "\x40\x40\x5C";
    return bytes + record.tail;
  }
  Records expected() const {
    Records records;
    for (const ModelRecord& record : expected_) records.push_back(bytes_of(record, true));
    return records;
  }

 private:
  std::mt19937 random_;

 public:
  const bool is_variable = pick(2) == 0;
  std::vector<std::vector<ModelRecord>> inputs;
  std::string cards;

 private:
  using Test = std::function<bool(const ModelRecord&)>;
  // In a layout: the constant 2X,C'*'.
  static constexpr std::size_t constant = 99;

  std::size_t pick(std::size_t count) { return random_() % count; }
  static std::vector<std::size_t> natural_layout() { return {0, 1, 2, 3, 4, 5, 6}; }

  int any_value(std::size_t index) {
    const ModelField& field = model_fields.at(index);
    if (pick(3) != 0) return std::max(field.least, static_cast<int>(pick(5)) - 2);
    return field.least + static_cast<int>(pick(field.most - field.least + 1));
  }

  ModelRecord any_record() {
    ModelRecord record{.tail =
                           std::string(is_variable ? pick(20) : 0, static_cast<char>(random_()))};
    for (std::size_t field = 0; field < model_fields.size(); ++field) {
      record.values.at(field) = any_value(field);
      record.bytes.at(field) =
          spelled(model_fields.at(field), record.values.at(field), pick(4) == 0);
    }
    return record;
  }

  // ALTSEQ puts A after 9.
  static int rank(std::size_t field, int value) { return field == 5 && value == 0 ? 10 : value; }

  std::string place_of(std::size_t field, bool with_format = true) const {
    int position = is_variable ? 5 : 1;
    for (std::size_t at = 0; layout_[at] != field; ++at)
      position += layout_[at] == constant ? 3 : model_fields.at(layout_[at]).length;
    return fmt::format("{},{}{}{}", position, model_fields.at(field).length, with_format ? "," : "",
                       with_format ? model_fields.at(field).format : "");
  }

  std::vector<int> key_of(const ModelRecord& record) const {
    std::vector<int> key;
    for (const auto& [field, descends] : keys_)
      key.push_back(rank(field, record.values.at(field)) * (descends ? -1 : 1));
    return key;
  }
  void put_in_order(std::vector<ModelRecord>& records) const {
    std::ranges::stable_sort(records, {},
                             [&](const ModelRecord& record) { return key_of(record); });
  }

  void add_keys() {
    std::string list;
    for (const auto& [field, descends] : keys_)
      list += fmt::format(",{},{}", place_of(field), descends ? 'D' : 'A');
    cards += fmt::format(" {} FIELDS={},FILES={}\n", merges_ ? "MERGE" : "SORT",
                         keys_.empty() ? "COPY" : "(" + list.substr(1) + "),EQUALS", inputs.size());
    put_in_order(expected_);
  }

  Test add_comparison() {
    const std::size_t field = pick(model_fields.size());
    const bool is_number = field >= 1 && field <= 4;
    const std::size_t other = is_number && pick(3) == 0 ? 1 + pick(4) : constant;
    const int value = any_value(field);
    const std::size_t relation = pick(6);
    const std::string text =
        CodePage::cp037().decode(vse::bytes_of(spelled(model_fields.at(field), value)));
    cards += fmt::format("{},{},{}", place_of(field),
                         std::array{"EQ", "NE", "LT", "LE", "GT", "GE"}.at(relation),
                         other != constant ? place_of(other)
                         : is_number       ? std::to_string(value)
                                           : "C'" + text + "'");
    return [=](const ModelRecord& record) {
      const int left = rank(field, record.values.at(field));
      const int right = other != constant ? record.values.at(other) : rank(field, value);
      return std::array{left == right, left != right,  (left < right),
                        left <= right, (left > right), left >= right}
          .at(relation);
    };
  }

  Test add_condition(int depth) {
    std::vector<std::vector<Test>> alternatives(1);
    cards += '(';
    for (std::size_t left = 1 + pick(3); left > 0; --left) {
      alternatives.back().push_back(depth < 2 && pick(4) == 0 ? add_condition(depth + 1)
                                                              : add_comparison());
      if (left == 1) break;
      const bool is_or = pick(2) == 0;
      cards += is_or ? ",OR,  a remark\n   " : ",AND,\n   ";
      if (is_or) alternatives.emplace_back();
    }
    cards += ')';
    return [alternatives](const ModelRecord& record) {
      return std::ranges::any_of(alternatives, [&](const std::vector<Test>& tests) {
        return std::ranges::all_of(tests, [&](const Test& test) { return test(record); });
      });
    };
  }

  void add_selection() {
    const bool omits = pick(2) == 0;
    cards += omits ? " OMIT COND=" : " INCLUDE COND=";
    const Test test = add_condition(0);
    cards += '\n';
    std::erase_if(expected_, [&](const ModelRecord& record) { return test(record) == omits; });
  }

  void add_reformat(std::string_view operation, bool drops_some) {
    std::vector<std::size_t> layout = natural_layout();
    layout.push_back(constant);
    std::ranges::shuffle(layout, random_);
    if (drops_some) layout.resize(1 + pick(layout.size()));
    std::string list = is_variable ? ",1,4" : "";
    for (const std::size_t field : layout)
      list += field == constant ? ",2X,C'*'" : "," + place_of(field, false);
    if (is_variable) list += layout_.size() == model_fields.size() ? ",31" : ",34";
    cards += fmt::format(" {} FIELDS=({})\n", operation, list.substr(1));
    layout_ = layout;
  }

  void add_sum() {
    std::vector<std::size_t> sums(fields_.begin() + std::ssize(keys_), fields_.end());
    std::erase_if(sums, [&](std::size_t field) { return field < 1 || field > 4 || pick(3) == 0; });
    std::string list;
    for (const std::size_t field : sums) list += "," + place_of(field);
    cards += fmt::format(" SUM FIELDS={}\n", sums.empty() ? "NONE" : "(" + list.substr(1) + ")");
    for (const ModelRecord& record : std::exchange(expected_, {})) {
      bool joins = !expected_.empty() && key_of(expected_.back()) == key_of(record);
      ModelRecord total = joins ? expected_.back() : record;
      for (const std::size_t field : sums) {
        const int value = total.values.at(field) += record.values.at(field);
        joins =
            joins && value >= model_fields.at(field).least && value <= model_fields.at(field).most;
        total.bytes.at(field) = spelled(model_fields.at(field), value);
      }
      if (joins) expected_.pop_back();
      expected_.push_back(joins ? total : record);
    }
  }

  std::vector<std::size_t> fields_;  // the keys first
  std::vector<std::pair<std::size_t, bool>> keys_;
  bool merges_ = false;
  std::vector<std::size_t> layout_ = natural_layout();
  std::vector<ModelRecord> expected_;
};

TEST_F(SortTest, AgreesWithAModelOnRandomCards) {
  for (unsigned seed = 0; seed < 250; ++seed) {
    const RandomSort sort(seed);
    for (std::uint32_t index = 0; index < sort.inputs.size(); ++index) {
      Records records;
      for (const ModelRecord& record : sort.inputs[index]) records.push_back(sort.bytes_of(record));
      write_input(index + 1, records,
                  sort.is_variable ? access::RecordFormat{access::RecordForm::variable_blocked, 60}
                                   : access::RecordFormat{access::RecordForm::fixed_blocked, 26});
    }
    ASSERT_TRUE(sorted(sort.cards) == sort.expected()) << "seed " << seed << '\n' << listing;
  }
}

}  // namespace
}  // namespace vse::test
