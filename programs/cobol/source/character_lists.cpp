#include "base/text.h"
#include "programs/cobol/source/translator.h"
#include "programs/native/cobol/character_set.h"

// CLASS, ALPHABET and SYMBOLIC CHARACTERS count in the machine's own order, which GnuCOBOL takes
// for ASCII. So their characters are given one by one, by their places in the program's set.
namespace vse::cobol {
namespace {

constexpr unsigned character_count = 256;

class CharacterLists {
 public:
  explicit CharacterLists(Translator& translator)
      : text_(translator.text), set_(*translator.rules.code_page) {}

  void translate(Range names) {
    for (At at = names.first; at < names.end; ++at) {
      if (text_.is_any(at, {"CLASS", "ALPHABET"}))
        spell_out(text_.skip(at + 2, {"IS"}), text_.is(at, "ALPHABET"));
      if (text_.is(at, "SYMBOLIC")) renumber({at + 1, names.end});
    }
  }

 private:
  struct Member {
    std::uint8_t ebcdic = 0;
    bool shares_place = false;  // with the one before it
  };

  std::optional<std::uint8_t> ordinal_at(At at) const {
    const auto number = text_[at].is_word() ? parse_number(text_[at].text).value_or(0) : 0;
    if (number == 0 || number > character_count) return std::nullopt;
    return static_cast<std::uint8_t>(number - 1);
  }

  // In EBCDIC. Empty for a hexadecimal literal, which is never converted.
  ByteVector characters_at(At at) const {
    if (const auto ordinal = ordinal_at(at)) return {*ordinal};
    if (text_.is_any(at, {"LOW-VALUE", "LOW-VALUES"})) return {0x00};
    if (text_.is_any(at, {"HIGH-VALUE", "HIGH-VALUES"})) return {0xFF};
    if (text_.is_any(at, {"SPACE", "SPACES"})) return {ebcdic_blank};
    if (text_.is_any(at, {"ZERO", "ZEROS", "ZEROES"})) return {set_.to_ebcdic['0']};
    if (text_[at].kind != Token::Kind::literal || text_[at].prefix != '\0') return {};
    ByteVector characters = to_vector(bytes_of(text_[at].text));
    for (std::uint8_t& character : characters) character = set_.to_ebcdic[character];
    return characters;
  }

  // Goes past the list. Gives nothing if it has anything whose character is not known here.
  std::vector<Member> read_list(At& at) const {
    std::vector<Member> members;
    for (;; ++at) {
      const bool is_range = text_.is_any(at, {"THRU", "THROUGH"});
      const bool is_also = text_.is(at, "ALSO");
      if (is_range || is_also) ++at;
      const ByteVector characters = characters_at(at);
      if ((is_range || is_also) && (members.empty() || characters.size() != 1)) return {};
      if (characters.empty()) break;
      if (!is_range) {
        for (const std::uint8_t character : characters) members.push_back({character, is_also});
        continue;
      }
      for (std::uint8_t next = members.back().ebcdic; next != characters[0];)
        members.push_back({next < characters[0] ? ++next : --next});
    }
    const bool goes_on = text_[at].kind == Token::Kind::literal ||
                         text_.is_any(at, {"QUOTE", "QUOTES"}) || parse_number(text_[at].text);
    return goes_on ? std::vector<Member>{} : members;
  }

  void spell_out(At first, bool is_alphabet) {
    constexpr std::size_t members_per_line = 32;
    At end = first;
    std::vector<Member> members = read_list(end);
    if (members.empty()) return;
    // What an alphabet leaves out comes after the rest.
    for (unsigned byte = 0; is_alphabet && byte < character_count; ++byte) {
      if (std::ranges::count(members, byte, &Member::ebcdic) == 0)
        members.push_back({static_cast<std::uint8_t>(byte)});
    }
    std::string list;
    for (std::size_t index = 0; index < members.size(); ++index) {
      if (index % members_per_line == members_per_line - 1) list += '\n';
      list += (members[index].shares_place ? " ALSO " : " ") + own_ordinal(members[index].ebcdic);
    }
    text_.replace({first, end}, list);
  }

  void renumber(Range rest) {
    At end = rest.first;
    while (end < rest.end && !text_.is_any(end, {".", "IN", "ALPHABET", "CLASS", "SYMBOLIC"}))
      ++end;
    if (text_.is(end, "IN")) return;
    for (At at = rest.first; at < end; ++at) {
      if (const auto ordinal = ordinal_at(at)) text_.replace({at, at + 1}, own_ordinal(*ordinal));
    }
  }

  std::string own_ordinal(std::uint8_t ebcdic) const {
    return std::to_string(set_.from_ebcdic[ebcdic] + 1);
  }

  EditedText& text_;
  native::CharacterSet set_;
};

}  // namespace

void translate_character_lists(Translator& translator, Range special_names) {
  if (!special_names.empty()) CharacterLists(translator).translate(special_names);
}

}  // namespace vse::cobol
