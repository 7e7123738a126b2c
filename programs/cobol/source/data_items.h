#pragma once

#include <deque>
#include <set>

#include "access/record_map/record_map.h"
#include "programs/cobol/source/edited_text.h"
#include "programs/native/cobol/byte_marks.h"

namespace vse::cobol {

struct DataItem {
  const maps::Field* field = nullptr;
  const DataItem* parent = nullptr;
  std::vector<const DataItem*> children;
  // The others that describe the same bytes: redefinitions, or the records of one file.
  std::vector<const DataItem*> aliases;
  std::optional<std::size_t> file;  // if it is one of a file's records

  bool has_text_value = false;  // a record with a VALUE that is more than blanks

  // The 01 level that it lies in.
  const DataItem* record() const;
  // One PIC X field, which says nothing about what passes through it.
  bool is_carrier() const;
  // Whether a field follows a list of varying length, or such a list lies in another list.
  bool has_sliding_fields() const;
  // Whether it has both a list of varying length and that list's counter.
  bool holds_its_counter() const;
};

// What the DATA DIVISIONs of a compilation describe, as far as file layouts need it.
class DataItems {
 public:
  explicit DataItems(const EditedText& text) : text_(text) {}

  // Items that are added later hide those of the same name before them, as in a contained program.
  // `entries` is one 01 or 77 level.
  const DataItem* add_record(Range entries, std::optional<std::size_t> file);
  // The item that the operand at `at` names, or null.
  const DataItem* find(At at) const;
  // Why the record that has that name could not be laid out, if it could not.
  std::optional<std::string> failure_of(At at) const;

  // Names that a PROCEDURE DIVISION uses, and keys.
  void note_use(const std::string& name) { used_names_.insert(name); }
  bool is_used(const maps::Field& field) const;
  // What the item says about its first `length` bytes. With `is_sketch`, its text fields
  // say nothing unless they are used.
  ByteMarks marks_of(const DataItem& item, std::size_t length, bool is_sketch = false) const;

 private:
  DataItem* add_item(const maps::Field& field, const DataItem* parent);
  static void join_aliases(std::vector<DataItem*>& area, DataItem* item, bool shares);
  void mark(const DataItem& item, std::size_t offset, bool is_sketch, ByteMarks& marks,
            std::size_t& displaced_from) const;

  const EditedText& text_;
  std::deque<maps::Field> records_;
  std::deque<DataItem> items_;
  std::multimap<std::string, const DataItem*> by_name_;
  std::map<std::string, std::string> failures_;
  std::set<std::string> used_names_;
  std::vector<DataItem*> last_area_;
};

}  // namespace vse::cobol
