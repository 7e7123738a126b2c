#pragma once

#include "access/liocs/common/block_file.h"

namespace vse::access {

// A block, record or segment descriptor word:  length, itself included (2) | segment code (1) | 0
constexpr std::uint32_t descriptor_bytes = 4;
constexpr std::uint32_t variable_block_bytes_max = 32'767;

inline bool is_fixed(RecordForm form) {
  return form == RecordForm::fixed_unblocked || form == RecordForm::fixed_blocked;
}
inline bool is_spanned(RecordForm form) {
  return form == RecordForm::spanned_unblocked || form == RecordForm::spanned_blocked;
}
inline bool has_descriptors(RecordForm form) {
  return !is_fixed(form) && form != RecordForm::undefined;
}
inline bool is_blocked(RecordForm form) {
  return form == RecordForm::fixed_blocked || form == RecordForm::variable_blocked ||
         form == RecordForm::spanned_blocked;
}

// As labels and listings spell it: F, FB, V, VB, VS, VBS or U.
std::string_view letters_of(RecordForm form);
std::optional<RecordForm> form_from_letters(std::string_view letters);
// The record format byte of a format-1 label.
std::uint8_t recfm_of(RecordForm form);
std::optional<RecordForm> form_from_recfm(std::uint8_t recfm);

enum class FormatCondition {
  conflict,  // the form and sizes do not fit each other, or the label
};

// Fills what the DTF leaves open from the label. If neither knows the form, each block is a record.
Result<RecordFormat> input_format(std::string_view filename, RecordFormat dtf, RecordFormat label);

struct BlockSizes {
  std::uint32_t best;
  std::uint32_t largest;
};
// Chooses what the DTF leaves open, and checks that the sizes fit each other and the device.
Result<RecordFormat> output_format(std::string_view filename, RecordFormat dtf, BlockSizes device);

}  // namespace vse::access
