#include "programs/sort/plan/reformat.h"

#include "base/text.h"

namespace vse::sort {

void Reformat::apply(Bytes record, const CodePage& code_page, ByteVector& into) const {
  into = pattern;
  for (const Move& move : moves) {
    const Buffer place = Buffer(into).subspan(move.to);
    if (move.as_hex) {
      code_page.encode_field(to_hex(move.from.in(record)), place.first(2 * move.from.length));
    } else {
      copy_bytes(move.from.in(record), place);
    }
  }
  if (rest_from && *rest_from < record.size()) append(into, record.subspan(*rest_from));
}

Field Reformat::last_field() const {
  return moves.empty()
             ? Field{}
             : std::ranges::max(moves, {}, [](const Move& move) { return move.from.end(); }).from;
}

std::uint32_t Reformat::longest_from(std::uint32_t longest_input) const {
  return narrow<std::uint32_t>(pattern.size()) + longest_input -
         std::min(longest_input, rest_from.value_or(longest_input));
}

}  // namespace vse::sort
