#pragma once

#include <cstdint>
#include <optional>

namespace vse::access {

enum class RecordForm {
  fixed_unblocked,
  fixed_blocked,
  variable_unblocked,
  variable_blocked,
  spanned_unblocked,
  spanned_blocked,
  undefined,
};

// What a DTF says about its records. Zero, or no form, takes the value from the file's label.
struct RecordFormat {
  std::optional<RecordForm> form;
  std::uint32_t record_bytes = 0;  // fixed: the length; otherwise the longest, with its RDW
  std::uint32_t block_bytes = 0;   // the longest block, with its BDW

  bool operator==(const RecordFormat&) const = default;
};

}  // namespace vse::access
