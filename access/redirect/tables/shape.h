#pragma once

#include "access/vsam/model/cluster.h"

namespace vse::redirect {

// Everything except the map that determines how rows are interpreted.
struct Shape {
  static Shape of(const vsam::Cluster& cluster, unsigned code_page);
  static std::optional<Shape> parse(const std::string& text);
  // As vsed_tables has it: "KSDS KEYS(4 0) FIXED(80) CODEPAGE(37)".
  std::string text() const;
  // True if tables that were made for one have the columns for the other.
  bool has_same_keys(const Shape& other) const;
  // True if one has IBM's table of code page 278, and the other the former table.
  bool has_other_278(unsigned other_page) const;
  bool operator==(const Shape&) const = default;

  vsam::Organisation organisation{};
  std::uint32_t key_bytes = 0;
  std::uint32_t key_offset = 0;
  std::uint32_t fixed_bytes = 0;  // zero for variable records
  // CODEPAGE(278) is the former table, as in the first release, and CODEPAGE(IBM-278) is IBM's.
  unsigned code_page = 0;
};

}  // namespace vse::redirect
