#pragma once

#include "base/line_decoder.h"
#include "jcl/cards/card.h"

namespace vse::jcl {

// Turns a deck's file into cards as its bytes arrive. The file is text in any form that
// LineDecoder reads, or EBCDIC: 80-byte card images, or lines. Tabs stop every 8 columns, and a
// deck that is indented as a whole is moved back to column 1.
class DeckDecoder {
 public:
  explicit DeckDecoder(const CodePage& code_page) : code_page_(code_page) {}

  // Both append to `cards`. Cards already appended stay valid after an Error.
  Result<> feed(std::string_view bytes, Cards& cards);
  Result<> finish(Cards& cards);

 private:
  static constexpr std::size_t line_bytes_max = 1 << 16;
  enum class Form { unknown, text, card_images, ebcdic_lines };

  void decide_form();
  Result<> decode_waiting(Cards& cards);
  void add_line(std::string_view line, Cards& cards);
  std::string_view without_indent(std::string_view line);

  const CodePage& code_page_;
  Form form_ = Form::unknown;
  std::string waiting_;
  LineDecoder lines_{line_bytes_max};
  std::uint32_t line_number_ = 0;
  std::optional<std::size_t> indent_;
};

Result<Cards> decode_deck(std::string_view bytes, const CodePage& code_page);

}  // namespace vse::jcl
