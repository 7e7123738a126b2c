#include "daemon/system/spool/content.h"

#include "base/padding.h"
#include "base/text.h"
#include "base/watched_file.h"

namespace vse::daemon {
namespace {

constexpr std::size_t card_prefix_bytes = 5;
constexpr std::size_t line_prefix_bytes = 3;
constexpr std::uint8_t starts_page = 0x80;

}  // namespace

Result<> ContentWriter::add_record(Bytes record) {
  if (pending_.size() > Content::small_bytes_max) TRY(flush());
  pending_ += chars_of(record);
  content_.bytes += record.size();
  ++content_.records;
  return {};
}

Result<> ContentWriter::flush() {
  if (!file_) {
    written_.emplace();
    file_ = TRY(open_watched(*files_, path_, OpenMode::create, "run the job again"));
  }
  TRY(file_->write(content_.bytes - pending_.size(), bytes_of(pending_)));
  written_->add(bytes_of(pending_));
  content_.checksum = written_->value();
  pending_.clear();
  return {};
}

Result<> ContentWriter::seal() {
  if (!content_.has_own_file()) return {};
  TRY(flush());
  return file_->sync();
}

// A file that stays is removed at the next start.
void ContentWriter::discard() {
  if (file_) (void)files_->remove(path_);
  file_.reset();
}

Result<> read_content_file(FileSystem& files, const std::string& folder, const Content& content,
                           const ByteSink& sink) {
  constexpr std::uint64_t piece_bytes = 256 << 10;
  const auto file = TRY(files.open(folder + '/' + content.name(), OpenMode::read));
  const FileStamp at_open = TRY(file->stamp());
  RunningChecksum seen;
  ByteVector piece;
  for (std::uint64_t at = 0; at < content.bytes; at += piece.size()) {
    piece.resize(std::min(content.bytes - at, piece_bytes));
    TRY(file->read(at, piece));
    seen.add(piece);
    if (at + piece.size() == content.bytes &&
        (content.checksum ? seen.value() != *content.checksum
                          : TRY(file->stamp()).digest() != at_open.digest())) {
      return fail(Fault::damaged,
                  "{} is damaged between offsets 0 and {}: it is not what was stored", file->name(),
                  content.bytes);
    }
    TRY(sink(chars_of(piece)));
  }
  return {};
}

Result<> add_card(ContentWriter& deck, const jcl::Card& card) {
  const Bytes flaw = bytes_of(std::string_view(card.flaw).substr(0, 255));
  ByteVector record(card_prefix_bytes);
  put_be32(record, 0, card.line);
  record[4] = narrow<std::uint8_t>(flaw.size());
  append(record, card.columns);
  append(record, flaw);
  return deck.add_record(record);
}

Result<jcl::Cards> decode_cards(Bytes deck) {
  constexpr std::size_t fixed_bytes = card_prefix_bytes + jcl::card_columns;
  jcl::Cards cards;
  while (!deck.empty()) {
    if (deck.size() < fixed_bytes || deck.size() < fixed_bytes + deck[4]) {
      return fail(Fault::damaged, "the job's cards are damaged in the spool; submit it again");
    }
    cards.push_back(
        {.line = be32(deck), .flaw = std::string(chars_of(deck.subspan(fixed_bytes, deck[4])))});
    copy_bytes(deck.subspan(card_prefix_bytes, jcl::card_columns), cards.back().columns);
    deck = deck.subspan(fixed_bytes + deck[4]);
  }
  return cards;
}

Result<> add_printed_line(ContentWriter& listing, const channel::PrintedLine& line) {
  const Bytes text = without_padding(line.text);
  std::array<std::uint8_t, line_prefix_bytes + channel::unit_record::print_positions> record{
      line.starts_page ? starts_page : std::uint8_t{0}, line.number,
      narrow<std::uint8_t>(text.size())};
  copy_bytes(text, Buffer(record).subspan(line_prefix_bytes));
  return listing.add_record(Bytes(record).first(line_prefix_bytes + text.size()));
}

void ListingRenderer::add_line(const channel::PrintedLine& line, std::string& text) {
  if (line_number_ != 0 && !line.starts_page && line.number == line_number_) {
    line_.resize(std::max(line_.size(), line.text.size()), ebcdic_blank);
    for (std::size_t at = 0; at < line.text.size(); ++at) {
      if (line_[at] == ebcdic_blank) line_[at] = line.text[at];
    }
    return;
  }
  if (line_number_ != 0) {
    text += finish();
    if (line.starts_page) text += "\f\n";
  }
  const unsigned above = line.starts_page ? 0 : line_number_ == 0 ? line.number : line_number_;
  if (line.number > above + 1) text.append(line.number - above - 1, '\n');
  line_.assign(line.text.begin(), line.text.end());
  line_number_ = line.number;
}

std::string ListingRenderer::feed(std::string_view bytes) {
  undecoded_ += bytes;
  std::string text;
  Bytes rest = bytes_of(undecoded_);
  while (rest.size() >= line_prefix_bytes && rest.size() >= line_prefix_bytes + rest[2]) {
    add_line({(rest[0] & starts_page) != 0, rest[1], rest.subspan(line_prefix_bytes, rest[2])},
             text);
    rest = rest.subspan(line_prefix_bytes + rest[2]);
  }
  undecoded_.erase(0, undecoded_.size() - rest.size());
  return text;
}

std::string ListingRenderer::finish() {
  return line_number_ == 0 ? "" : code_page_.decode_printable(line_) + '\n';
}

}  // namespace vse::daemon
