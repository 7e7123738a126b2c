#pragma once

#include <functional>
#include <optional>

#include "base/byte_flow.h"
#include "base/checksum.h"
#include "base/file.h"
#include "channel/unit_record/media.h"
#include "jcl/cards/card.h"

namespace vse::daemon {

// A deck, a listing, punched cards or a log. Small ones lie in the queue file.
struct Content {
  static constexpr std::size_t small_bytes_max = 64 << 10;

  std::uint64_t id = 0;  // zero: there is none
  std::uint64_t bytes = 0;
  std::uint64_t records = 0;
  // Of its own file. The first release stored none.
  std::optional<std::uint64_t> checksum;

  bool has_own_file() const { return bytes > small_bytes_max; }
  std::string name() const { return fmt::format("data-{}", id); }
};

// Content that the spool does not know of yet. One thread at a time.
class ContentWriter {
 public:
  ContentWriter(FileSystem& files, const std::string& folder, std::uint64_t id)
      : files_(&files), content_{id}, path_(folder + '/' + content_.name()) {}

  Result<> add_record(Bytes record);
  // Hands what it has to its own file.
  Result<> flush();
  // Makes its own file, if it has one, safe against a crash.
  Result<> seal();
  void discard();
  const Content& content() const { return content_; }
  // The whole of small content.
  const std::string& small_bytes() const { return pending_; }

 private:
  FileSystem* files_;
  Content content_;
  std::string path_;
  std::unique_ptr<File> file_;
  std::string pending_;
  std::optional<RunningChecksum> written_;
};

// Gives the content's own file to `sink`. If it is damaged, its last piece is held back.
Result<> read_content_file(FileSystem& files, const std::string& folder, const Content& content,
                           const ByteSink& sink);

// A deck's record:     line (4) | length of the flaw (1) | 80 columns | flaw
// A listing's record:  X'80' if it starts a page (1) | line number (1) | length (1) | text
// Punched cards are 80 bytes each, and a log is UTF-8 lines.
Result<> add_card(ContentWriter& deck, const jcl::Card& card);
Result<jcl::Cards> decode_cards(Bytes deck);
Result<> add_printed_line(ContentWriter& listing, const channel::PrintedLine& line);

// Turns a listing into text as its bytes arrive. A line with only a form feed parts the pages, and
// an overprint fills the blanks of the line beneath it.
class ListingRenderer {
 public:
  explicit ListingRenderer(const CodePage& code_page) : code_page_(code_page) {}
  std::string feed(std::string_view bytes);
  std::string finish();

 private:
  void add_line(const channel::PrintedLine& line, std::string& text);

  const CodePage& code_page_;
  std::string undecoded_;
  ByteVector line_;
  unsigned line_number_ = 0;  // zero until the first line
};

}  // namespace vse::daemon
