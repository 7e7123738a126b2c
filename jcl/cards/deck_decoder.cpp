#include "jcl/cards/deck_decoder.h"

#include <utility>

#include "base/text.h"

namespace vse::jcl {
namespace {

constexpr std::string_view ebcdic_line_ends = "\x15\x25";

// Typesetting turns the hyphen that continues a command into a dash, which no code page has.
void restore_hyphen(std::string& line) {
  for (const std::string_view dash : {"\u2010", "\u2011", "\u2013", "\u2014", "\u2212"}) {
    if (line.ends_with(dash)) line.replace(line.size() - dash.size(), dash.size(), "-");
  }
}

// Decks copied from web pages use no-break spaces for blanks. In data cards they are left alone,
// even outside quotes.
void restore_blanks(std::string& line) {
  constexpr std::string_view no_break = "\u00A0";
  if (line.find(no_break) == std::string::npos) return;
  std::string plain = line;
  for (std::size_t at = 0; (at = plain.find(no_break, at)) != std::string::npos;) {
    plain.replace(at, no_break.size(), " ");
  }
  if (trim(plain).starts_with("// ") || kind_of(plain) == CardKind::jecl) line = plain;
}

// Joining deck files that lack a final newline gives lines such as `/&// JOB B`. Returns the length
// of the first card in such a line.
std::size_t fused_card_length(std::string_view line) {
  for (const std::string_view last : {"* $$ EOJ", "/&"}) {
    if (!line.starts_with(last)) continue;
    std::string_view rest = line.substr(last.size());
    if (rest.starts_with("\uFEFF")) rest.remove_prefix(3);
    if (rest.starts_with("* $$") || rest.starts_with("// JOB")) return last.size();
  }
  return 0;
}

}  // namespace

// An EBCDIC deck has X'40' where text has blanks and line ends, and mostly bytes above X'7F'.
void DeckDecoder::decide_form() {
  const std::string_view start = std::string_view(waiting_).substr(0, card_columns + 1);
  const std::string_view first_card = start.substr(0, card_columns);
  if (first_card.find_first_of(" \n") != std::string_view::npos ||
      first_card.find('\x40') == std::string_view::npos) {
    form_ = Form::text;
  } else {
    const bool has_lines = start.find_first_of(ebcdic_line_ends) != std::string_view::npos;
    form_ = has_lines ? Form::ebcdic_lines : Form::card_images;
  }
}

std::string_view DeckDecoder::without_indent(std::string_view line) {
  const std::size_t blanks = line.find_first_not_of(' ');
  if (blanks == std::string_view::npos) return {};
  if (!indent_) indent_ = kind_of(line) == CardKind::other ? 0 : blanks;
  // A line with less indentation shows that the deck is not indented as a whole.
  if (blanks < *indent_) indent_ = 0;
  return line.substr(*indent_);
}

void DeckDecoder::add_line(std::string_view line, Cards& cards) {
  ++line_number_;
  std::string text = expand_tabs(line);
  restore_blanks(text);
  text.erase(text.find_last_not_of(" \x1A") + 1);
  restore_hyphen(text);
  std::string_view rest = without_indent(text);
  if (const std::size_t length = fused_card_length(rest); length != 0) {
    cards.push_back(Card::from_text(rest.substr(0, length), code_page_, line_number_));
    rest.remove_prefix(rest.find_first_of("*/", length));
  }
  cards.push_back(Card::from_text(rest, code_page_, line_number_));
}

Result<> DeckDecoder::decode_waiting(Cards& cards) {
  if (form_ == Form::card_images) {
    Bytes bytes = bytes_of(waiting_);
    for (; bytes.size() >= card_columns; bytes = bytes.subspan(card_columns)) {
      cards.push_back({.line = ++line_number_});
      copy_bytes(bytes.first(card_columns), cards.back().columns);
    }
    waiting_.erase(0, waiting_.size() - bytes.size());
    return {};
  }
  std::string text = std::exchange(waiting_, {});
  if (form_ == Form::ebcdic_lines) {
    std::ranges::replace(text, ebcdic_line_ends[0], ebcdic_line_ends[1]);
    text = code_page_.decode(bytes_of(text));
  }
  for (const std::string& line : TRY(lines_.feed(text))) add_line(line, cards);
  return {};
}

Result<> DeckDecoder::feed(std::string_view bytes, Cards& cards) {
  waiting_ += bytes;
  if (form_ == Form::unknown) {
    if (waiting_.size() <= card_columns && waiting_.find_first_of(" \n") == std::string::npos) {
      return {};
    }
    decide_form();
  }
  return decode_waiting(cards);
}

Result<> DeckDecoder::finish(Cards& cards) {
  if (form_ == Form::unknown) decide_form();
  TRY(decode_waiting(cards));
  if (!waiting_.empty() && waiting_ != "\x1A") {
    return fail(Fault::bad_request,
                "the deck looks like 80-byte EBCDIC cards, but card {} has only {} bytes",
                line_number_ + 1, waiting_.size());
  }
  for (const std::string& line : TRY(lines_.finish())) add_line(line, cards);
  return {};
}

Result<Cards> decode_deck(std::string_view bytes, const CodePage& code_page) {
  DeckDecoder decoder(code_page);
  Cards cards;
  TRY(decoder.feed(bytes, cards));
  TRY(decoder.finish(cards));
  return cards;
}

}  // namespace vse::jcl
