#include "base/text.h"
#include "programs/cobol/source/translator.h"

namespace vse::cobol {
namespace {

// What is taken out of an FD is known to the partition instead.
void translate_file_description(EditedText& text, Range entry, FileDescription& file) {
  const auto starts_clause = [&](At at) {
    return text.is_any(at, {".", "BLOCK", "CODE-SET", "DATA", "EXTERNAL", "GLOBAL", "LABEL",
                            "LINAGE", "RECORD", "RECORDING", "REPORT", "REPORTS", "VALUE"});
  };
  for (At at = entry.first, end = 0; at < entry.end; at = end) {
    end = text.is_any(at, {"DATA", "LABEL"}) ? at + 2 : at + 1;
    while (!starts_clause(end)) ++end;
    if (text.is(at, "RECORDING")) {
      file.recording_mode = text[text.skip(at + 1, {"MODE", "IS"})].text[0];
    } else if (text.is(at, "LABEL")) {
      file.is_unlabelled = text.is(text.skip(at + 2, {"IS", "ARE"}), "OMITTED");
    } else if (text.is(at, "BLOCK")) {
      At number = text.skip(at + 1, {"CONTAINS"});
      if (text.is(number + 1, "TO")) number += 2;
      // BLOCK CONTAINS 1 RECORD
      if (text.is(end, "RECORD") && end == number + 1 && starts_clause(end + 1)) ++end;
      const auto size =
          std::min<std::uint64_t>(parse_number(text[number].text).value_or(0), UINT16_MAX);
      const bool counts_records =
          end > number + 1 && text.is_any(number + 1, {"RECORDS", "RECORD"});
      (counts_records ? file.block_records : file.block_bytes) = static_cast<std::uint32_t>(size);
    } else if (!text.is_any(at, {"DATA", "VALUE"})) {
      if (text.is(at, "LINAGE")) file.advancing = Advancing::before_printing;
      continue;
    }
    text.replace({at, end}, "");
  }
}

}  // namespace

void translate_data(Translator& translator, Range division) {
  EditedText& text = translator.text;
  std::optional<std::size_t> file;
  const auto level_at = [&](At at) {
    return text[at].is_word() ? parse_number(text[at].text).value_or(0) : 0;
  };
  for (At at = division.first, end = 0; at < division.end; at = end) {
    end = text.period_after(at) + 1;
    if (text.is(at + 1, "SECTION")) file.reset();
    if (SourceFile* described =
            text.is_any(at, {"FD", "SD"}) ? translator.file_named(at + 1) : nullptr) {
      file = described - translator.files.data();
      described->is_sort_file = text.is(at, "SD");
      // With no BLOCK CONTAINS, records are not blocked.
      if (text.find({at, end}, {"BLOCK"}) == end) described->description.block_records = 1;
      translate_file_description(text, {at + 2, end - 1}, described->description);
    }
    if (level_at(at) != 1 && level_at(at) != 77) continue;
    while (end < division.end && level_at(end) > 1 && level_at(end) != 77)
      end = text.period_after(end) + 1;
    const DataItem* record = translator.items.add_record({at, end}, file);
    translator.result.has_sliding_fields |= record == nullptr || record->has_sliding_fields();
    if (file && record != nullptr) translator.files[*file].records.push_back(record);
    if (file && record == nullptr) {
      translator.result.layout_faults.add(Severity::severe, text[at].line,
                                          "the record cannot be laid out for EBCDIC: {}",
                                          translator.items.failure_of(at + 1).value_or(""));
    }
  }
  for (At at = division.first; at < division.end; ++at) {
    // On VSE every binary number is big-endian.
    if (!text.is_any(at, {"COMP-5", "COMPUTATIONAL-5"})) continue;
    text.replace({at, at + 1}, "COMP");
    translator.result.has_native_binary = true;
  }
}

}  // namespace vse::cobol
