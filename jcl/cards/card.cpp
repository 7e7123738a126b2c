#include "jcl/cards/card.h"

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::jcl {
namespace {

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

// Without a blank after `* $$`, the card may be a comment about a phase such as $$BOPEN.
bool is_jecl(std::string_view text) {
  if (!text.starts_with("* $$")) return false;
  text.remove_prefix(4);
  return text.empty() || text.starts_with(' ') ||
         is_one_of(upper(take_word(text)), {"JOB", "EOJ", "LST", "PRT", "PUN", "SLI", "DATA"});
}

std::size_t offset_of_column(std::string_view text, std::size_t index) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (starts_character(text[offset]) && index-- == 0) return offset;
  }
  return text.size();
}

}  // namespace

Card Card::from_text(std::string_view text, const CodePage& code_page, std::uint32_t line) {
  Card card{.line = line};
  card.columns.fill(ebcdic_blank);
  const auto encoded = code_page.encode(text);
  if (encoded && encoded->size() <= card_columns) {
    copy_bytes(*encoded, card.columns);
    return card;
  }
  code_page.encode_field(text, card.columns);
  card.is_too_long = static_cast<bool>(encoded);
  card.flaw = encoded ? fmt::format("it has {} columns, and a card has 80", encoded->size())
                      : encoded.error().detail;
  return card;
}

// POWER knows its statements by X'5B', whatever the code page shows for that.
std::string Card::text(const CodePage& code_page) const {
  constexpr std::array<std::uint8_t, 4> jecl_prefix{0x5C, ebcdic_blank, 0x5B, 0x5B};
  std::string text = code_page.decode_field(columns);
  const std::size_t indent =
      std::min(text.find_first_not_of(' '), card_columns - jecl_prefix.size());
  if (!same_bytes(Bytes(columns).subspan(indent, jecl_prefix.size()), jecl_prefix)) return text;
  const std::string jecl = "* $$" + std::string(columns_of(text, indent + 5, card_columns));
  return is_jecl(jecl) ? std::string(indent, ' ') + jecl : text;
}

CardKind kind_of(std::string_view text) {
  constexpr std::size_t columns_before_sequence_number = 72;
  text = trim(columns_of(text, 1, columns_before_sequence_number));
  if (text.empty()) return CardKind::blank;
  if (is_jecl(text)) return CardKind::jecl;
  if (text.starts_with('*')) return CardKind::comment;
  if (text.starts_with("//")) return CardKind::statement;
  if (text.starts_with("/*")) return CardKind::end_of_data;
  if (text.starts_with("/&")) return CardKind::end_of_job;
  if (text.starts_with("/+")) return CardKind::end_of_procedure;
  if (text.starts_with("/.")) return CardKind::label;
  return CardKind::other;
}

std::optional<std::string> job_statement_name(std::string_view text) {
  text = columns_of(text, 1, 71);
  if (take_word(text) != "//" || upper(take_word(text)) != "JOB") return std::nullopt;
  return upper(take_word(text));
}

std::string_view columns_of(std::string_view text, std::size_t first, std::size_t count) {
  text.remove_prefix(offset_of_column(text, first - 1));
  return text.substr(0, offset_of_column(text, count));
}

std::size_t column_count(std::string_view text) {
  return std::ranges::count_if(text, starts_character);
}

std::string expand_tabs(std::string_view line) {
  constexpr std::size_t tab_columns = 8;
  std::string expanded;
  std::size_t columns = 0;
  for (std::size_t tab = 0; (tab = line.find('\t')) != std::string_view::npos;) {
    columns += column_count(line.substr(0, tab));
    const std::size_t blanks = tab_columns - columns % tab_columns;
    expanded.append(line.substr(0, tab)).append(blanks, ' ');
    columns += blanks;
    line.remove_prefix(tab + 1);
  }
  return expanded.append(line);
}

std::string_view take_word(std::string_view& text) {
  const auto skip_blanks = [&] {
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  };
  skip_blanks();
  const std::string_view word = text.substr(0, text.find(' '));
  text.remove_prefix(word.size());
  skip_blanks();
  return word;
}

void reveal_hidden_statement(Card& card, const CodePage& code_page) {
  const std::string text = as_name(card.text(code_page), code_page) + ' ';
  const auto reveal = [&](std::string_view hidden, std::string_view plain) {
    if (text.starts_with(hidden)) copy_bytes(code_page.encode_lossy(plain), card.columns);
  };
  reveal("$ $$ ", "* $$");
  reveal("* $. ", "* $$");
  reveal("#* ", "/*");
  reveal("#& ", "/&");
}

}  // namespace vse::jcl
