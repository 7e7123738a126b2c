#pragma once

#include "base/byte_flow.h"
#include "base/code_page.h"

namespace vse::daemon {

// The format of records in a host file.
enum class HostForm {
  text,   // a line each, converted
  fixed,  // end to end, as they are
  rdw,    // as they are, each after a record descriptor word
  csv,    // a row of fields each, by a record map
  jsonl,  // a JSON object each, likewise
};

inline bool needs_map(HostForm form) { return form == HostForm::csv || form == HostForm::jsonl; }

Result<HostForm> parse_host_form(std::string_view word);

constexpr std::uint32_t host_record_bytes_max = 1 << 24;

// The lengths that a file's records may have. They are fixed if both are the same.
struct RecordLengths {
  std::uint32_t shortest = 1;
  std::uint32_t longest = host_record_bytes_max;

  bool are_fixed() const { return shortest == longest; }
  static RecordLengths exactly(std::uint32_t bytes) { return {bytes, bytes}; }
};

using RecordSink = std::function<Result<>(Bytes record)>;
// Passes every record of a file to the sink.
using RecordFlow = std::function<Result<>(const RecordSink&)>;

struct HostFormat {
  HostForm form = HostForm::text;
  const CodePage& code_page;
  RecordLengths lengths;
  bool expands_tabs = false;
};

// What had to be guessed to read a host file.
struct Guesses {
  // The first line that is not UTF-8, and was read as Windows-1252; zero if there is none.
  std::size_t windows_1252_line = 0;
};

// Gives each line in UTF-8, however the file was saved.
Result<Guesses> read_host_lines(const ByteSource& source,
                                const std::function<Result<>(std::string_view)>& take);
// Calls `append` for each record and sends the text to `sink`. An Error from `append` gets the
// record's number added.
Result<> write_numbered(const RecordFlow& records, const ByteSink& sink,
                        const std::function<Result<>(Bytes record, std::string& text)>& append);

// These two are for the forms that need no map.
// Short lines of text are padded with blanks. No record is ever cut: an Error names the line.
Result<Guesses> read_host_records(const HostFormat& format, const ByteSource& source,
                                  const RecordSink& sink);
// The text form drops the blanks that pad fixed records. A record that the form cannot represent is
// an Error.
Result<> write_host_records(const HostFormat& format, const RecordFlow& records,
                            const ByteSink& sink);

}  // namespace vse::daemon
