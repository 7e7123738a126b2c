#include "access/library/library_access.h"
#include "base/pieces.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

using access::ChainType;
using access::Lifetime;

constexpr std::size_t chain_length_max = 32;

struct ChainWord {
  std::string_view word;
  ChainType type;
};
constexpr std::array chain_words{
    ChainWord{"PHASE", ChainType::phase},   ChainWord{"OBJ", ChainType::object},
    ChainWord{"SOURCE", ChainType::source}, ChainWord{"PROC", ChainType::procedure},
    ChainWord{"DUMP", ChainType::dump},
};

Result<std::vector<ChainWord>> chains_named(std::string_view word) {
  if (word == "*") return std::vector(chain_words.begin(), chain_words.end() - 1);
  const auto* found = std::ranges::find(chain_words, word, &ChainWord::word);
  if (found != chain_words.end()) return std::vector{*found};
  return invalid("the type must be PHASE, OBJ, SOURCE, PROC, DUMP or *, not '{}'", word);
}

Result<Lifetime> lifetime_in(const Operands& operands,
                             std::initializer_list<std::string_view> words) {
  for (std::size_t index = 1; index < operands.positional.size(); ++index) {
    if (!is_one_of(operands.at(index), words)) {
      return invalid("{} is not an operand here", operands.at(index));
    }
  }
  return operands.has_word("PERM") ? Lifetime::permanent : Lifetime::temporary;
}

}  // namespace

Result<> libdef_statement(JobContext& context, const Statement& statement) {
  return define_chains(context, TRY(Operands::parse(statement.operands)),
                       [&](const access::SublibraryName& name) -> Result<> {
                         const auto exists =
                             access::LibraryAccess(context.task, context.vsam).open(name);
                         if (!exists) return numbered(exists.error(), Message::library_error);
                         return {};
                       });
}

Result<> define_chains(JobContext& context, const Operands& operands,
                       const std::function<Result<>(const access::SublibraryName&)>& require) {
  const auto required = [&](std::string_view text) -> Result<access::SublibraryName> {
    const auto name = TRY(access::SublibraryName::parse(text));
    TRY(require(name));
    return name;
  };
  TRY(operands.allow(2, {"SEARCH", "CATALOG"}));
  const auto chains = TRY(chains_named(operands.at(0)));
  const Lifetime lifetime = TRY(lifetime_in(operands, {"TEMP", "PERM"}));
  if (operands.keywords.empty()) return invalid("LIBDEF needs SEARCH= or CATALOG=");
  access::LibraryChains::Definition given;
  if (const auto search = operands.find("SEARCH")) {
    const auto items = TRY(items_of(*search));
    if (items.size() > chain_length_max) return invalid("a chain has 32 sublibraries at most");
    for (const std::string& item : items) {
      // SDL is the system directory list, not a sublibrary. A symbolic parameter may leave an item
      // empty.
      if (item == "SDL" || item.empty()) continue;
      given.search.push_back(TRY(required(item)));
    }
  }
  if (const auto catalog = operands.find("CATALOG")) {
    given.catalog = TRY(required(*catalog));
  }
  for (const ChainWord& chain : chains) {
    auto& definition = context.libraries.definition(chain.type, lifetime);
    if (operands.find("SEARCH")) definition.search = given.search;
    if (given.catalog) definition.catalog = given.catalog;
  }
  return {};
}

Result<> libdrop_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(4, {}));
  const Lifetime lifetime = TRY(lifetime_in(operands, {"TEMP", "PERM", "SEARCH", "CATALOG"}));
  const bool both = operands.has_word("SEARCH") == operands.has_word("CATALOG");
  for (const ChainWord& chain : TRY(chains_named(operands.at(0)))) {
    auto& definition = context.libraries.definition(chain.type, lifetime);
    if (both || operands.has_word("SEARCH")) definition.search.clear();
    if (both || operands.has_word("CATALOG")) definition.catalog.reset();
  }
  return {};
}

Result<> liblist_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(3, {}));
  TRY(lifetime_in(operands, {"", "*", "SYSLST", "SYSLOG", context.task.partition}));
  const bool to_console =
      operands.has_word("SYSLOG") || (!statement.slashes && !operands.has_word("SYSLST"));
  for (const ChainWord& chain : TRY(chains_named(operands.at(0)))) {
    std::string line = fmt::format("{:6} SEARCH {}", chain.word,
                                   access::chain_text(context.libraries.search_order(chain.type)));
    if (const auto catalog = context.libraries.catalog(chain.type)) {
      line += "  CATALOG " + catalog->text();
    }
    if (to_console) {
      context.report(line);
    } else {
      context.list(line);
    }
  }
  return {};
}

Result<std::optional<Level>> find_card_member(JobContext& context,
                                              const std::vector<access::SublibraryName>& chain,
                                              const access::MemberName& name) {
  const auto found = access::search_libraries(context.task, context.vsam, chain, name);
  if (!found) return numbered(found.error(), Message::library_error);
  if (!*found) return std::nullopt;
  const access::Member& member = **found;
  if (member.entry.form != access::MemberForm::cards) {
    return refuse(Message::library_error, name.text() + " is not made of cards");
  }
  Level level{.procedure = {.source = name.text()}, .has_data = member.entry.has_data};
  Cards& cards = level.procedure.cards;
  for (const Bytes card : pieces_of(member.content, card_columns)) {
    cards.push_back({.line = narrow<std::uint32_t>(cards.size() + 1)});
    copy_bytes(card, cards.back().columns);
  }
  return level;
}

}  // namespace vse::jcl
