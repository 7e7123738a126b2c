#include "access/liocs/common/record_format.h"

#include <array>

#include "access/vtoc/dscb.h"

namespace vse::access {
namespace {

struct FormName {
  RecordForm form;
  std::string_view letters;
  std::uint8_t recfm;
};
constexpr std::array form_names{
    FormName{RecordForm::fixed_unblocked, "F", recfm::fixed},
    FormName{RecordForm::fixed_blocked, "FB", recfm::fixed | recfm::blocked},
    FormName{RecordForm::variable_unblocked, "V", recfm::variable},
    FormName{RecordForm::variable_blocked, "VB", recfm::variable | recfm::blocked},
    FormName{RecordForm::spanned_unblocked, "VS", recfm::variable | recfm::spanned},
    FormName{RecordForm::spanned_blocked, "VBS", recfm::variable | recfm::blocked | recfm::spanned},
    FormName{RecordForm::undefined, "U", recfm::undefined},
};

template <class Key>
std::optional<RecordForm> form_by(Key FormName::*column, Key key) {
  const auto* found = std::ranges::find(form_names, key, column);
  return found == form_names.end() ? std::nullopt : std::optional(found->form);
}

Error no_record_size(std::string_view filename) {
  return fail(Fault::bad_request, "file {} has fixed records, so it needs a record size", filename);
}

std::uint32_t choose_block_bytes(const RecordFormat& format, std::uint32_t best) {
  const std::uint32_t record = format.record_bytes;
  if (record == 0 || is_spanned(*format.form)) return best;
  if (format.form == RecordForm::fixed_blocked) return std::max(best / record, 1U) * record;
  if (format.form == RecordForm::variable_blocked) return std::max(best, record + descriptor_bytes);
  return has_descriptors(*format.form) ? record + descriptor_bytes : record;
}

std::string_view misfit(const RecordFormat& format) {
  const RecordForm form = *format.form;
  if (form == RecordForm::fixed_unblocked && format.block_bytes != format.record_bytes) {
    return "unblocked records are as long as their blocks";
  }
  if (is_fixed(form) && format.block_bytes % format.record_bytes != 0) {
    return "the block size must be a multiple of the record size";
  }
  if (!has_descriptors(form)) return {};
  if (format.block_bytes <= 2 * descriptor_bytes || format.record_bytes <= descriptor_bytes) {
    return "the sizes must leave room for the 4-byte descriptor words";
  }
  if (!is_spanned(form) && format.record_bytes > format.block_bytes - descriptor_bytes) {
    return "a block must be at least 4 bytes longer than the longest record";
  }
  return {};
}

}  // namespace

std::string_view letters_of(RecordForm form) {
  return std::ranges::find(form_names, form, &FormName::form)->letters;
}

std::optional<RecordForm> form_from_letters(std::string_view letters) {
  // "Standard" fixed blocks are only a promise that none is short.
  if (letters == "FS" || letters == "FBS") letters.remove_suffix(1);
  return form_by(&FormName::letters, letters);
}

std::uint8_t recfm_of(RecordForm form) {
  return std::ranges::find(form_names, form, &FormName::form)->recfm;
}

std::optional<RecordForm> form_from_recfm(std::uint8_t recfm) {
  const int kind = recfm & recfm::undefined;
  const int options = kind == recfm::variable ? recfm::blocked | recfm::spanned
                      : kind == recfm::fixed  ? recfm::blocked
                                              : 0;
  return form_by(&FormName::recfm, narrow<std::uint8_t>(kind | (recfm & options)));
}

Result<RecordFormat> input_format(std::string_view filename, RecordFormat dtf, RecordFormat label) {
  if (!dtf.form) dtf.form = label.form.value_or(RecordForm::undefined);
  if (dtf.block_bytes == 0) dtf.block_bytes = label.block_bytes;
  if (dtf.record_bytes == 0 && label.form && is_fixed(*label.form) == is_fixed(*dtf.form)) {
    dtf.record_bytes = label.record_bytes;
  }
  if (dtf.record_bytes == 0 &&
      (dtf.form == RecordForm::fixed_unblocked || dtf.form == RecordForm::undefined)) {
    dtf.record_bytes = dtf.block_bytes;
  }
  if (dtf.record_bytes == 0 && is_fixed(*dtf.form)) return no_record_size(filename);
  return dtf;
}

Result<RecordFormat> output_format(std::string_view filename, RecordFormat dtf, BlockSizes device) {
  const RecordForm form = dtf.form.value_or(RecordForm::undefined);
  dtf.form = form;
  if (dtf.record_bytes == 0 && form == RecordForm::fixed_unblocked)
    dtf.record_bytes = dtf.block_bytes;
  if (dtf.record_bytes == 0 && is_fixed(form)) return no_record_size(filename);
  if (has_descriptors(form)) device.largest = std::min(device.largest, variable_block_bytes_max);
  const bool any_length = form == RecordForm::undefined;
  if (dtf.block_bytes == 0) {
    dtf.block_bytes = choose_block_bytes(dtf, any_length ? device.largest : device.best);
  }
  if (any_length) dtf.record_bytes = dtf.block_bytes;
  if (dtf.record_bytes == 0) {
    dtf.record_bytes = is_spanned(form)
                           ? variable_block_bytes_max
                           : dtf.block_bytes - std::min(dtf.block_bytes, descriptor_bytes);
  }
  if (dtf.block_bytes > device.largest) {
    return fail(Fault::bad_request, "file {} has blocks of {} bytes; the most here is {}", filename,
                dtf.block_bytes, device.largest);
  }
  if (const std::string_view why = misfit(dtf); !why.empty()) {
    return fail(Fault::bad_request, FormatCondition::conflict,
                "file {} cannot have {} records of {} bytes in blocks of {}: {}", filename,
                letters_of(form), dtf.record_bytes, dtf.block_bytes, why);
  }
  return dtf;
}

}  // namespace vse::access
