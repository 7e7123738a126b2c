#pragma once

#include <map>

#include "access/record_map/layout.h"
#include "daemon/system/forms/record_forms.h"

namespace vse::daemon {

// The names of two extra columns: the bytes after the last field, and the record length where the
// fields do not imply it.
constexpr std::string_view rest_name = "_rest";
constexpr std::string_view length_name = "_length";

// A record, taken apart.
struct RecordParts {
  Bytes record;
  std::vector<maps::Instance> instances;
  Bytes rest;
  bool needs_length = false;

  // Whether the field is written out. A blank filler is not.
  bool shows(const maps::Instance& instance) const;
};

// The texts that one CSV row or JSON line gives for a record.
class Row {
 public:
  // False if the slot has a text already.
  bool set(const maps::Node& node, std::uint32_t slot, std::string text);
  void clear();

  std::string rest;
  std::string length;

 private:
  friend class RowCodec;
  struct Cell {
    maps::Instance place;
    std::string text;
    bool is_used = false;
  };
  Cell* find(std::uint32_t slot);

  std::vector<Cell> cells_;
  std::vector<std::uint32_t> cell_numbers_;  // by slot, from 1
};

// Converts records to the texts of their fields and back, without loss.
class RowCodec {
 public:
  // With a view, only the view's columns are converted, and records cannot be built.
  explicit RowCodec(std::shared_ptr<const maps::Layout> layout, const maps::View* view = nullptr,
                    RecordLengths lengths = {}, std::uint32_t least_bytes = 0);

  const maps::Layout& layout() const { return *layout_; }
  const maps::View* view() const { return view_; }
  struct Column {
    std::string name;
    maps::Instance place;
  };
  // One for each occurrence of each field.
  std::vector<Column> columns() const;
  // By a name as people type it: in either case, with _ or a blank for -.
  Result<const maps::Node*> node_named(std::string_view name) const;

  Result<> take_apart(Bytes record, RecordParts& parts) const;
  std::string text_of(const maps::Instance& instance, Bytes record) const;
  Result<> make_record(Row& row, ByteVector& record) const;

 private:
  Result<> fill(Row& row, const maps::Instance& instance, Buffer bytes) const;
  Result<std::optional<std::uint32_t>> length_of(const Row& row, std::size_t rest_bytes) const;

  std::shared_ptr<const maps::Layout> layout_;
  const maps::View* view_;
  RecordLengths lengths_;
  std::uint32_t least_bytes_;
  std::map<std::string, const maps::Node*, std::less<>> by_label_;
  std::map<std::string, const maps::Node*> by_loose_label_;
};

// Upper case, with hyphens for underscores and blanks.
std::string loose_name(std::string_view name);

}  // namespace vse::daemon
