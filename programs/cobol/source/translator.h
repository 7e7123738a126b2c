#pragma once

#include "programs/cobol/source/flows.h"
#include "programs/cobol/source/translation.h"

namespace vse::cobol {

struct SourceFile {
  FileDescription description;
  std::uint32_t line = 0;
  std::string password;
  std::string vsam_code;
  // ISAM has the key to look for apart from the record.
  std::string nominal_key;
  std::string record_key;
  bool is_random = false;
  bool is_sort_file = false;
  bool is_read = false;
  std::vector<const DataItem*> records;
  // What it is read INTO or written FROM.
  std::vector<const DataItem*> areas;
  // For each layout after the first: the record that a WRITE names, and its FROM area. There is no
  // record if a literal is written.
  std::vector<std::pair<const DataItem*, const DataItem*>> writes;
};

// A literal that is moved to an item or compared with it, which goes wrong where the item is raw.
struct LiteralUse {
  ByteRange range;
  At at = 0;
};

// What a CALL passes, at operand `at`.
struct Passed {
  ByteRange range;
  At at = 0;
};

// A MOVE to or from a part of `item` whose place is known only when it runs.
struct UnplacedMove {
  const DataItem* item = nullptr;
  At at = 0;
  ByteRange other;
  Direction direction = Direction::onward;
};

// What the passes over a compilation share.
struct Translator {
  EditedText text;
  const TranslationRules& rules;
  Diagnostics& diagnostics;
  Translation result;
  DataItems items{text};
  std::vector<SourceFile> files;
  std::vector<Flow> flows;
  std::set<const DataItem*> inputs;  // the records and areas that files are read into
  std::vector<LiteralUse> literal_uses;
  std::vector<UnplacedMove> unplaced_moves;
  std::vector<Passed> passed;
  // The operands that are compared for order, and what describes each.
  std::map<At, ByteRange> comparisons;
  std::vector<std::string> contained_programs;
  std::map<std::string, std::string> mnemonics;  // and the system's names for them

  // The newest with the name at `at`.
  SourceFile* file_named(At at);
  // The word at `at`, or what it is a mnemonic for.
  std::string system_name(At at) const;
  void refuse(At at, std::string_view why);
  // The name in a PROGRAM-ID, ENTRY or CALL, which ends up in C.
  std::string program_name(At at);
};

// Each takes one program's division, with its header; the range is empty if there is none.
void translate_environment(Translator& translator, Range division, bool is_outermost);
void translate_data(Translator& translator, Range division);
void translate_procedure(Translator& translator, Range division);
void translate_character_lists(Translator& translator, Range special_names);
// Those statements of DOS/VS COBOL that later compilers dropped.
void translate_dos_statement(Translator& translator, At at);
bool is_compared_for_order(const EditedText& text, At at);
// When all programs have been seen.
void find_layouts(Translator& translator, const FlowGraph& flows);
void mark_comparisons(Translator& translator, const FlowGraph& flows);

// DISPLAY 'letter' operand UPON PRINTER; see native::hint.
std::string hint_statement(char letter, const std::string& operand = "");

}  // namespace vse::cobol
