#pragma once

#include <functional>

#include "access/liocs/common/block_file.h"
#include "daemon/system/images/tape_survey.h"
#include "jcl/power/job_splitter.h"

namespace vse::daemon {

// A deck as a host file. Text cannot hold an object deck, so a deck with control characters stays
// in EBCDIC, 80 bytes a card.
struct DeckFile {
  std::string bytes;
  bool is_text = true;
};
DeckFile deck_file_of(const jcl::Cards& cards, const CodePage& code_page);

// Reads the files that a survey of `reel` found.
class TapeExtraction {
 public:
  using RecordSink = std::function<Result<>(Bytes)>;
  struct Deck {
    const jcl::ReadJob& job;
    std::uint64_t first_card = 0;  // in its file, from 1
  };

  TapeExtraction(devices::Reel& reel, const CodePage& code_page)
      : reel_(reel), code_page_(code_page) {}

  // Without a form, each block is a record.
  Result<> read_records(const TapeFileSurvey& file, const access::RecordFormat& format,
                        const RecordSink& sink);
  // Finds no decks in a file without card images, or in data without a JOB card.
  Result<> read_decks(const TapeFileSurvey& file, const std::function<Result<>(const Deck&)>& sink);

 private:
  devices::Reel& reel_;
  const CodePage& code_page_;
};

}  // namespace vse::daemon
