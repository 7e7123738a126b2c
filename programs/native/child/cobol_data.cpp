#include <cstdarg>

#include "programs/native/child/cobol.h"

namespace vse::host {
namespace {

// A group with packed or binary fields, about to be compared. `ranges` lists, as "OFFSET LENGTH
// ...", the bytes that already have their VSE values and must not be translated for collating.
struct MixedGroup {
  cob_field field;
  const cob_field* ranges;
};
std::array<MixedGroup, 8> mixed_groups;
const cob_field_attr mixed_attributes{COB_TYPE_GROUP, 0, 0, 0, nullptr};

// Replaces the bytes in `ranges` with the ones that the collating table maps to those values.
ByteVector collatable(const cob_field* field, const cob_field* ranges) {
  ByteVector bytes = to_vector(bytes_in(field));
  const std::string text(chars_of(bytes_in(ranges)));
  for (char* rest = const_cast<char*>(text.c_str()); *rest != '\0';) {
    const std::size_t offset = std::strtoul(rest, &rest, 10);
    const std::size_t length = std::strtoul(rest, &rest, 10);
    if (offset >= bytes.size()) break;
    const Buffer raw = Buffer(bytes).subspan(offset, std::min(length, bytes.size() - offset));
    copy_bytes(from_ebcdic(raw), raw);
  }
  return bytes;
}

bool are_equally_long_texts(const cob_field* left, const cob_field* right) {
  return left->size == right->size && COB_FIELD_TYPE(left) == COB_TYPE_ALPHANUMERIC &&
         COB_FIELD_TYPE(right) == COB_TYPE_ALPHANUMERIC;
}

// The commonest comparison, and one that needs none of cob_cmp's preparations.
int compare_texts(const cob_field* left, const cob_field* right) {
  static const cob_global* const global = cob_get_global_ptr();
  const Bytes text = bytes_in(left);
  const unsigned char* order = global->cob_current_module->collating_sequence;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == right->data[at]) continue;
    const int difference =
        order != nullptr ? order[text[at]] - order[right->data[at]] : text[at] - right->data[at];
    if (difference != 0) return difference;
  }
  return 0;
}

int compare_mixed(cob_field* left, cob_field* right) {
  if (compare_fields(left, right) == 0) return 0;
  const cob_field* mixed = left->attr == &mixed_attributes ? left : right;
  const cob_field* ranges = reinterpret_cast<const MixedGroup*>(mixed)->ranges;
  std::array<cob_field, 2> fields{*left, *right};
  std::array<ByteVector, 2> copies;
  for (std::size_t side = 0; side < 2; ++side) {
    // SPACES and its like stand for their EBCDIC bytes.
    if (COB_FIELD_TYPE(&fields[side]) == COB_TYPE_ALPHANUMERIC_ALL) continue;
    copies[side] = collatable(&fields[side], ranges);
    fields[side].data = copies[side].data();
  }
  return compare_fields(&fields[0], &fields[1]);
}

}  // namespace

ByteVector to_ebcdic(Bytes text) {
  ByteVector ebcdic = to_vector(text);
  for (std::uint8_t& byte : ebcdic) byte = start().to_ebcdic[byte];
  return ebcdic;
}

ByteVector from_ebcdic(Bytes ebcdic) {
  static const auto table = [] {
    std::array<std::uint8_t, 256> reverse{};
    for (unsigned byte = 0; byte < reverse.size(); ++byte)
      reverse[start().to_ebcdic[byte]] = static_cast<std::uint8_t>(byte);
    return reverse;
  }();
  ByteVector text = to_vector(ebcdic);
  for (std::uint8_t& byte : text) byte = table[byte];
  return text;
}

const unsigned char* system_collation(const unsigned char* given) {
  const bool is_ebcdic = given != nullptr && given[0] == 0 && given[int{' '}] == 0x40 &&
                         given[int{'A'}] == 0xC1 && given[int{'0'}] == 0xF0;
  return is_ebcdic ? start().to_ebcdic.data() : given;
}

extern "C" {

// IBM's COBOL has no such function, so the compiler uses it to mark a mixed group.
cob_field* vse_cob_intr_locale_compare(int count, ...) {
  static std::size_t next = 0;
  va_list arguments;
  va_start(arguments, count);
  const auto* ranges = va_arg(arguments, const cob_field*);
  const auto* group = va_arg(arguments, const cob_field*);
  va_end(arguments);
  MixedGroup& mixed = mixed_groups[next++ % mixed_groups.size()];
  mixed = {{group->size, group->data, &mixed_attributes}, ranges};
  return &mixed.field;
}

int vse_cob_cmp(cob_field* left, cob_field* right) {
  if (are_equally_long_texts(left, right)) return compare_texts(left, right);
  if (left->attr == &mixed_attributes || right->attr == &mixed_attributes)
    return compare_mixed(left, right);
  return compare_fields(left, right);
}

cob_field* vse_cob_intr_ord(cob_field* character) {
  ByteVector ebcdic = to_ebcdic(bytes_in(character).first(1));
  cob_field converted{1, ebcdic.data(), character->attr};
  return cob_intr_ord(&converted);
}

cob_field* vse_cob_intr_char(cob_field* position) {
  cob_field* character = cob_intr_char(position);
  copy_bytes(from_ebcdic(bytes_in(character)), bytes_in(character));
  return character;
}

}  // extern "C"
}  // namespace vse::host
