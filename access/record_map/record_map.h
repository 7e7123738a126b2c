#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/result.h"

// What a record map says. The numbers of enumerators are stored: never reuse one.
namespace vse::maps {

constexpr std::uint32_t mapped_bytes_max = 1 << 24;
constexpr std::uint32_t decimal_digits_max = 31;
constexpr int decimal_position_max = 63;
constexpr std::size_t nesting_max = 50;
constexpr std::string_view default_map_name = "DEFAULT";

enum class FieldType : std::uint8_t {
  group = 0,
  text = 1,   // also edited pictures
  bytes = 2,  // never converted: pointers, indexes, double-byte text
  packed = 3,
  zoned = 4,
  binary = 5,    // big-endian, 1 to 8 bytes
  floating = 6,  // S/390 hexadecimal, 4 or 8 bytes
};

// Packed and binary fields have `none` or `trailing`.
enum class Sign : std::uint8_t {
  none = 0,
  trailing = 1,
  leading = 2,
  trailing_separate = 3,
  leading_separate = 4,
};

struct Occurs {
  std::uint32_t least = 0;
  std::uint32_t most = 0;
  // DEPENDING ON; empty for a fixed list. If the record has no such field, its length decides.
  std::string counter;

  bool operator==(const Occurs&) const = default;
};

// Chooses one of the fields that share an area: the one whose `selector` has one of its `values`.
struct RecordType {
  std::string selector;
  std::vector<std::string> values;  // as from_text() takes them

  bool operator==(const RecordType&) const = default;
};

struct Field {
  std::string name;  // empty for FILLER
  FieldType type = FieldType::text;
  // `offset` is from the start of the enclosing group, and `length` is of one occurrence. Both
  // assume that all lists are full.
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  Sign sign = Sign::none;
  std::uint32_t digits = 0;  // zero: as many as the bytes hold
  // 2 makes 12345 mean 123.45, and -2 makes it mean 1234500.
  int decimal_position = 0;
  std::optional<Occurs> occurs;
  // It shares the area of the field before it.
  bool redefines = false;
  std::optional<RecordType> record_type;
  std::string description;
  std::vector<Field> children;

  bool is_group() const { return type == FieldType::group; }
  bool is_numeric() const { return type >= FieldType::packed; }
  bool is_signed() const { return sign != Sign::none; }
  bool has_separate_sign() const { return sign >= Sign::trailing_separate; }
  // Of all occurrences.
  std::uint64_t full_length() const { return std::uint64_t{length} * (occurs ? occurs->most : 1); }
  // How many digits a packed, zoned or binary field can have.
  std::uint32_t precision() const;

  bool operator==(const Field&) const = default;
};

// Some of a map's fields, under names of their own.
struct View {
  struct Column {
    std::string name;
    std::string field;
    std::string description;

    bool operator==(const Column&) const = default;
  };
  std::string name;
  std::vector<Column> columns;

  bool operator==(const View&) const = default;
};

// Wherever a map refers to a field, it may write NAME or GROUP.NAME, in either case.
struct RecordMap {
  std::string name{default_map_name};
  // The 01 levels, each after the first redefining it; or the columns of RECMAP, in any order.
  std::vector<Field> fields;
  std::vector<View> views;

  const View* find_view(std::string_view view_name) const;
  bool operator==(const RecordMap&) const = default;
};

// As listings say it: "packed, signed, 2 decimals".
std::string describe_type(const Field& field);

// Takes GROUP:SELECTOR=VALUE[,VALUE...], as `vse map --type` does.
Result<> add_record_type(RecordMap& map, std::string_view rule);

}  // namespace vse::maps
