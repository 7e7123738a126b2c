#pragma once

#include "daemon/replay/compare/outcome.h"

// Records as the files of expected/ hold them; docs/formats.md has the forms.
namespace vse::daemon {

// Each byte as its character, or as \xHH.
std::string escaped_text(Bytes record, const CodePage& code_page);

struct RecordedText {
  std::string_view ending;
  std::string text;
};
// JSON Lines if the file has a map that fits all of its records.
RecordedText text_to_record(const WrittenFile& file, const CodePage& code_page);

// The extensions of files unloaded from another system, which recording leaves alone, followed by
// those that recording writes.
constexpr std::array<std::string_view, 8> expected_endings{".bin", ".rdw", ".txt",     ".csv",
                                                           ".aws", ".het", ".records", ".jsonl"};
bool is_unloaded_file(std::string_view path);

// `actual` supplies what the file format does not record, such as the record length.
Result<Records> read_expected_records(const std::string& path, const WrittenFile& actual,
                                      SiteSystem& site_system);

}  // namespace vse::daemon
