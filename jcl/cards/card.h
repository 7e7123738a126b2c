#pragma once

#include <array>
#include <string>
#include <vector>

#include <optional>
#include "base/code_page.h"
#include "channel/unit_record/commands.h"

namespace vse::jcl {

using channel::unit_record::card_columns;

struct Card {
  std::array<std::uint8_t, card_columns> columns{};  // EBCDIC
  std::uint32_t line = 0;                            // in the file that the card came from
  // Why the source line is not a valid card; empty if it is. A flaw is harmless in a comment card
  // and fatal in a data card.
  std::string flaw;
  bool is_too_long = false;  // the flaw is the line's length; not saved in the spool

  // Takes UTF-8 text.
  static Card from_text(std::string_view text, const CodePage& code_page, std::uint32_t line = 0);
  // UTF-8, without trailing blanks. JECL starts with * $$ in every code page.
  std::string text(const CodePage& code_page) const;
};

using Cards = std::vector<Card>;

// The kind of a card, judged by its first characters. Leading blanks are ignored.
enum class CardKind {
  blank,
  comment,           // * text
  jecl,              // * $$
  statement,         // //
  end_of_data,       // /*
  end_of_job,        // /&
  end_of_procedure,  // /+
  label,             // /.
  other,
};
CardKind kind_of(std::string_view text);

// The name in a `// JOB` statement, which may be empty; nothing for any other card.
std::optional<std::string> job_statement_name(std::string_view text);

// Columns count characters, not bytes. `first` counts from 1.
std::string_view columns_of(std::string_view text, std::size_t first, std::size_t count);
std::size_t column_count(std::string_view text);
// Tabs stop every 8 columns.
std::string expand_tabs(std::string_view line);

// Removes the first word from `text`, with the blanks around it.
std::string_view take_word(std::string_view& text);

// Undoes the disguises that decks use in a library member: `$ $$` or `* $.` for JECL, and #* and #&
// for /* and /&.
void reveal_hidden_statement(Card& card, const CodePage& code_page);

}  // namespace vse::jcl
