#pragma once

#include <array>
#include <optional>

#include "base/bytes.h"
#include "base/result.h"

namespace vse::sort {

enum class Format {
  character,          // CH
  alternate,          // AQ
  binary,             // BI
  fixed_point,        // FI
  packed,             // PD
  zoned,              // ZD, CTO
  leading_overpunch,  // CLO
  leading_sign,       // CSL
  trailing_sign,      // CST
  substring,          // SS
};

std::optional<Format> format_named(std::string_view word);

__extension__ using Number = __int128;
// ALTSEQ: where each byte collates.
using Collation = std::array<std::uint8_t, 256>;

// Offsets count from 0, and in a variable record from its descriptor word.
struct Field {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  Format format = Format::character;

  std::uint32_t end() const { return offset + length; }
  Bytes in(Bytes record) const { return record.subspan(offset, length); }
  bool overlaps(const Field& other) const { return offset < other.end() && other.offset < end(); }
  bool is_decimal() const { return format >= Format::packed && format != Format::substring; }
  // True if the field is numeric, and short enough for a Number.
  bool has_number() const;
  // "11,5,PD"
  std::string text() const;

  // An Error if a digit is invalid.
  Result<Number> number_in(Bytes record) const;
  // False, with nothing changed, if the value does not fit.
  bool store(Number value, Buffer record, std::uint8_t plus) const;

  std::uint32_t collating_bytes() const { return length + (is_decimal() ? 1 : 0); }
  // Bytes that compare, unsigned, as the values do. Invalid digits collate after 9.
  void collate(Bytes value, const Collation& collation, Buffer into) const;
};

}  // namespace vse::sort
