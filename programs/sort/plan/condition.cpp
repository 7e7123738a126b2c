#include "programs/sort/plan/condition.h"

#include "base/code_page.h"

namespace vse::sort {
namespace {

template <class Value>
unsigned relation_of(Value left, Value right) {
  return left < right ? Condition::less : left == right ? Condition::equal : Condition::greater;
}

// The shorter is padded on the right.
unsigned relation_of_bytes(Bytes left, Bytes right, Format format, const Collation& collation) {
  const std::uint8_t pad = format == Format::binary ? 0 : ebcdic_blank;
  const auto weight = [&](Bytes bytes, std::size_t at) {
    const std::uint8_t byte = at < bytes.size() ? bytes[at] : pad;
    return format == Format::alternate ? collation[byte] : byte;
  };
  for (std::size_t at = 0; at < std::max(left.size(), right.size()); ++at) {
    if (weight(left, at) != weight(right, at))
      return relation_of(weight(left, at), weight(right, at));
  }
  return Condition::equal;
}

}  // namespace

Result<bool> Condition::holds(Bytes record, const Collation& collation) const {
  if (kind == Kind::all || kind == Kind::any) {
    for (const Condition& part : parts) {
      if (TRY(part.holds(record, collation)) == (kind == Kind::any)) return kind == Kind::any;
    }
    return kind == Kind::all;
  }
  if (field.end() > record.size() || (other && other->end() > record.size())) return false;
  unsigned found = 0;
  if (kind == Kind::numbers) {
    const Number right = other ? TRY(other->number_in(record)) : number;
    found = relation_of(TRY(field.number_in(record)), right);
  } else if (kind == Kind::bytes) {
    found = relation_of_bytes(field.in(record), other ? other->in(record) : bytes, field.format,
                              collation);
  } else {
    std::string_view longer = chars_of(field.in(record));
    std::string_view shorter = chars_of(bytes);
    if (longer.size() < shorter.size()) std::swap(longer, shorter);
    found = longer.find(shorter) != std::string_view::npos ? equal : less;
  }
  return (found & relation) != 0;
}

Field Condition::last_field() const {
  Field last = other && other->end() > field.end() ? *other : field;
  for (const Condition& part : parts) {
    if (const Field own = part.last_field(); own.end() > last.end()) last = own;
  }
  return last;
}

}  // namespace vse::sort
