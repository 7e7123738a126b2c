#pragma once

#include "programs/cobol/source/data_movement.h"

namespace vse::cobol {

// Translates the statements that use files, and notes what they say of them. `at` is the verb.
class FileStatements {
 public:
  FileStatements(Translator& translator, DataMovement& movement)
      : translator_(translator),
        text_(translator.text),
        items_(translator.items),
        movement_(movement) {}

  // GnuCOBOL forgets one file's failure when it goes on to the next, so each gets a statement.
  void open(At at);
  void close(At at);
  void start(At at);
  void read(At at);
  void write(At at);
  void sort(At at);

 private:
  // A record that goes through the operand, to or from its file.
  const DataItem* add_area(SourceFile& file, At at, std::optional<std::size_t> written_file);
  void note_read(SourceFile& file);
  void move_nominal_key(At at, const SourceFile& file);
  void advancing(At statement, At phrase, FileDescription& file);

  Translator& translator_;
  EditedText& text_;
  DataItems& items_;
  DataMovement& movement_;
};

}  // namespace vse::cobol
