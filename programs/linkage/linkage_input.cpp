#include "programs/linkage/linkage_input.h"

#include "access/library/names.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"

namespace vse::linkage {
namespace {

Result<> read_statement(std::string_view name, std::string_view operands,
                        std::vector<LinkageItem>& items) {
  const auto words = split(operands, ',');
  if (std::ranges::count(words, "NOAUTO") != 0) items.emplace_back(NoAutolink{});
  // Origins, addressing modes and maps mean nothing for native code.
  if (name == "ACTION" || name == "MODE" || (name == "ENTRY" && operands.empty())) return {};
  if (!jcl::is_one_of(name, {"PHASE", "INCLUDE", "ENTRY"}))
    return jcl::invalid("{} is neither a linkage editor statement nor a card of an object deck",
                        printable(name));
  const std::string target = TRY(jcl::name_up_to(words.front(), access::member_name_max,
                                                 fmt::format("the name after {}", name)));
  if (name == "PHASE") items.emplace_back(PhaseCard{target});
  if (name == "INCLUDE") items.emplace_back(IncludeCard{target});
  if (name == "ENTRY") items.emplace_back(EntryCard{target});
  return {};
}

}  // namespace

Result<> read_items(const std::vector<std::string>& cards, std::vector<LinkageItem>& items) {
  native::ObjectDeckReader reader;
  for (const std::string& card : cards) {
    if (native::is_s390_object_card(card)) {
      return fail(
          Fault::unsupported,
          "an S/390 object deck cannot be linked or run here; compile the program's source");
    }
    if (native::is_object_card(card)) {
      if (auto module = TRY(reader.add(card))) items.emplace_back(std::move(*module));
      continue;
    }
    const std::string text = upper(card);
    std::string_view rest = text;
    const std::string_view name = jcl::take_word(rest);
    if (!jcl::is_one_of(name, {"", "CATALOG", "/+"}))
      TRY(read_statement(name, jcl::take_word(rest), items));
  }
  return reader.finish();
}

Result<> LinkageInput::add_statement(std::string_view name, std::string_view operands) {
  return read_statement(name, operands, items);
}

Result<> LinkageInput::add_cards(const std::vector<std::string>& cards) {
  return read_items(cards, items);
}

}  // namespace vse::linkage
