#pragma once

#include "programs/cobol/source/translator.h"

namespace vse::cobol {

// Notes where a PROCEDURE DIVISION's bytes go and what they are compared with, for file layouts.
// Each `at` is a statement's verb or an operand. They come in the order of the source.
class DataMovement {
 public:
  explicit DataMovement(Translator& translator)
      : translator_(translator), text_(translator.text), items_(translator.items) {}

  void move(At at);
  // The key must stand as it is, so what it is compared with is marked in its place.
  void search(At at);
  void note_comparison(At at);
  void note_call(At at);
  void receive(At at);

  // Nothing unless it is a group or text, and any reference modification starts at a number.
  std::optional<ByteRange> range_at(At at) const;
  bool is_modified(At at) const;
  // A receiver that holds its own counter has its greatest length. This says so, if it is one.
  std::string at_full_length(At at) const;
  // Whether nothing but text can have come into the operand since a literal filled it.
  bool takes_literal(At statement, At operand);

 private:
  // The last area that a literal was moved to, and the end of the MOVEs of text that followed.
  struct Filling {
    const DataItem* item;
    At statement;
    At end;
  };

  // Whether the statement can be reached only from the last of the filling.
  bool follows_filling(At statement) const;
  // Whole records may pass through it.
  static bool is_area(const DataItem& item);
  void note_flow(At from_at, At to_at);
  void note_unplaced(At at, const ByteRange& other, Direction direction);
  void note_literal(At operand, At literal);

  Translator& translator_;
  EditedText& text_;
  DataItems& items_;
  std::optional<Filling> filled_;
};

}  // namespace vse::cobol
