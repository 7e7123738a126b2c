#include "programs/native/phase/phase.h"

#include "access/library/library_access.h"
#include "base/checksum.h"
#include "base/text.h"

namespace vse::native {
namespace {

constexpr std::string_view phase_signature = "VSEDPHAS";
constexpr std::string_view object_signature = "VSEDOBJM";
constexpr std::uint16_t phase_version = 1;
constexpr std::size_t stored_header_bytes = 10;

constexpr std::string_view object_text_card = "+OBJ ";
constexpr std::string_view object_end_card = "+END ";
constexpr std::size_t bytes_per_object_card = 32;

template <class T>
ByteVector stored_form(std::string_view signature, const T& value) {
  ByteVector bytes = to_vector(bytes_of(signature));
  bytes.resize(stored_header_bytes);
  put_be16(bytes, signature.size(), phase_version);
  append(bytes, encoded(value));
  return bytes;
}

bool is_sound(const Module& module) {
  return !module.entries.empty() && module.language <= Language::cobol;
}
bool is_sound(const Phase& phase) {
  return std::ranges::all_of(phase.modules, [](const Module& module) { return is_sound(module); });
}

template <class T>
Result<T> from_stored_form(std::string_view signature, Bytes bytes, std::string_view what) {
  if (bytes.size() < stored_header_bytes || !chars_of(bytes).starts_with(signature))
    return fail(Fault::unsupported, "{} is S/390 code, which cannot run here", what);
  if (const unsigned version = be16(bytes, signature.size()); version != phase_version) {
    return fail(Fault::unsupported,
                "{} has format version {}, and this vsed knows {}; compile it again", what, version,
                phase_version);
  }
  auto value = decoded<T>(bytes.subspan(stored_header_bytes));
  if (!value || !is_sound(*value)) return fail(Fault::damaged, "{} is damaged", what);
  return std::move(*value);
}

std::string check_digits(Bytes bytes) { return fmt::format("{:016X}", checksum(bytes)); }

}  // namespace

Result<std::optional<Phase>> find_phase(access::Task& task, vsam::Vsam& vsam,
                                        const access::LibraryChains& chains,
                                        const std::string& name) {
  const auto chain = chains.search_order(access::ChainType::phase);
  const auto member = TRY(access::search_libraries(task, vsam, chain, {name, "PHASE"}));
  if (!member) return std::nullopt;
  Phase phase =
      TRY(from_stored_form<Phase>(phase_signature, member->content,
                                  fmt::format("{}.PHASE in {}", name, member->entry.sublibrary)));
  phase.name = name;
  return phase;
}

Result<> store_phases(access::Task& task, vsam::Vsam& vsam, const access::SublibraryName& place,
                      const std::vector<Phase>& phases) {
  access::LibraryAccess libraries(task, vsam);
  access::Library& library = *TRY(libraries.open(place));
  for (const Phase& phase : phases) {
    TRY(library.store({{.sublibrary = place.sublibrary,
                        .name = {phase.name, "PHASE"},
                        .form = access::MemberForm::string},
                       stored_form(phase_signature, phase)}));
  }
  return libraries.commit();
}

std::vector<std::string> object_deck_of(const Module& module) {
  const ByteVector bytes = stored_form(object_signature, module);
  std::vector<std::string> cards;
  for (std::size_t at = 0; at < bytes.size(); at += bytes_per_object_card) {
    const std::size_t length = std::min(bytes_per_object_card, bytes.size() - at);
    cards.push_back(std::string(object_text_card) +
                    upper(to_hex(Bytes(bytes).subspan(at, length))));
  }
  cards.push_back(fmt::format("{}{} {:.30}", object_end_card, check_digits(bytes), module.name()));
  return cards;
}

bool is_object_card(std::string_view card) {
  return card.starts_with(object_text_card) || card.starts_with(object_end_card);
}

bool is_s390_object_card(std::string_view card) {
  constexpr std::array<std::string_view, 6> kinds{"ESD", "TXT", "RLD", "REP", "SYM", "END"};
  return card.size() >= 4 && (card[0] == '\x02' || card[0] == '.') &&
         std::ranges::count(kinds, card.substr(1, 3)) != 0;
}

Result<std::optional<Module>> ObjectDeckReader::add(std::string_view card) {
  const std::string_view digits = split(card.substr(object_text_card.size()), ' ').front();
  if (card.starts_with(object_text_card)) {
    const auto more = from_hex(digits);
    if (!more) return fail(Fault::damaged, "a card of an object deck is damaged: {}", card);
    append(bytes_, *more);
    return std::nullopt;
  }
  const ByteVector bytes = std::exchange(bytes_, {});
  if (digits != check_digits(bytes))
    return fail(Fault::damaged, "an object deck has lost or changed cards before {}", trim(card));
  return TRY(from_stored_form<Module>(object_signature, bytes, "the object deck"));
}

Result<> ObjectDeckReader::finish() const {
  if (bytes_.empty()) return {};
  return fail(Fault::damaged, "an object deck ends without its +END card");
}

}  // namespace vse::native
