#include "programs/native/child/cobol_sort_key.h"

namespace vse::host {
namespace {

// The digits that the field's bytes can hold, which may be more than its PICTURE says.
std::size_t digits_in(const cob_field& field) {
  if (field.attr->type == COB_TYPE_NUMERIC_DISPLAY) return field.size;
  return field.attr->type == COB_TYPE_NUMERIC_PACKED ? 2 * field.size
                                                     : divide_up(5 * field.size, 2);
}

void invert(Buffer bytes) {
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(~byte);
}

}  // namespace

SortKey::SortKey(const cob_field& field, bool descends, const unsigned char* collation,
                 Bytes codings)
    : field_(field), descends_(descends), collation_(collation) {
  if (COB_FIELD_IS_FP(&field)) cobol_abend("a key of a SORT cannot be COMP-1 or COMP-2");
  if (COB_FIELD_IS_NUMERIC(&field)) digits_.resize(1 + round_up(digits_in(field), 2));
  for (std::size_t at = 0; at < std::min(field.size, codings.size()); ++at) {
    if (native::Coding{codings[at]} == native::Coding::raw) raw_places_.push_back(at);
  }
}

std::size_t SortKey::size() const { return digits_.empty() ? field_.size : 1 + digits_.size() / 2; }

// A byte that puts negative numbers first, and then two digits to the byte.
void SortKey::encode_number(Buffer to) {
  const cob_field_attr zoned{
      COB_TYPE_NUMERIC_DISPLAY, static_cast<unsigned short>(digits_.size() - 1), field_.attr->scale,
      COB_FLAG_HAVE_SIGN | COB_FLAG_SIGN_SEPARATE | COB_FLAG_SIGN_LEADING, nullptr};
  cob_field number{digits_.size(), digits_.data(), &zoned};
  vse_cob_move(&field_, &number);
  bool is_zero = true;
  for (std::size_t at = 1; at < to.size(); ++at) {
    to[at] = static_cast<std::uint8_t>(digits_[2 * at - 1] << 4 | (digits_[2 * at] & 0xF));
    is_zero = is_zero && to[at] == 0;
  }
  to[0] = 0xFF;
  if (digits_[0] == '-' && !is_zero) invert(to);
}

void SortKey::encode(Buffer to) {
  if (!digits_.empty()) {
    encode_number(to);
  } else if (collation_ == nullptr) {
    copy_bytes(bytes_in(&field_), to);
  } else {
    std::ranges::transform(bytes_in(&field_), to.begin(),
                           [this](std::uint8_t byte) { return collation_[byte]; });
    for (const std::size_t at : raw_places_) to[at] = field_.data[at];
  }
  if (descends_) invert(to);
}

}  // namespace vse::host
