#pragma once

#include <functional>
#include <memory>
#include <span>

#include "access/record_map/record_map.h"
#include "base/code_page.h"

namespace vse::maps {

// A field of a Layout. Bytes that the map omits become fillers, so every byte is covered.
struct Node {
  const Field* field = nullptr;
  // Unique in the layout: NAME; GROUP.NAME if several have the name; FILLER-n.
  std::string label;
  const Node* parent = nullptr;  // null at the top
  std::vector<const Node*> children;
  // The nodes with OCCURS that it is or lies in, outermost first.
  std::vector<const Node*> lists;
  // The nearest node, itself included, that has a record type.
  const Node* typed_area = nullptr;
  const Node* counter = nullptr;
  const Node* selector = nullptr;
  std::vector<ByteVector> selector_values;
  // The offset of its first occurrence in the record, with all lists at their maximum.
  std::uint32_t offset = 0;
  // It is in no list, and no variable list comes before it.
  bool has_fixed_place = false;
  // False inside a redefinition that no record type can choose.
  bool is_reachable = true;
  // Its place in Layout::nodes().
  std::uint32_t index = 0;
  // An elementary field has a slot for each occurrence, the last subscript running fastest.
  std::uint32_t first_slot = 0;
  std::uint32_t slot_count = 0;
  // The first of the siblings that share its bytes, which lists the others. A node that shares no
  // bytes points to itself.
  const Node* area = nullptr;
  std::vector<const Node*> redefinitions;
  // The sibling filler that follows it to the end of that area.
  const Node* pad = nullptr;
  // It is a counter or a selector.
  bool decides = false;
  // For a list without a counter: the bytes of the record that follow it.
  std::uint32_t bytes_after = 0;

  bool is_filler() const { return field->name.empty(); }
  // True for `group` itself too.
  bool lies_in(const Node& group) const;
};

// One occurrence of an elementary field in one record.
struct Instance {
  const Node* node = nullptr;
  std::uint32_t slot = 0;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;  // less than the field's if the record ends inside it

  const Field& field() const { return *node->field; }
  Bytes in(Bytes record) const { return record.subspan(offset, length); }
  // From 1, one for each of node->lists.
  std::vector<std::uint32_t> subscripts() const;
  // "AMOUNT", "AMOUNT(2)", "AMOUNT(2,1)"
  std::string name() const;
};

// Which fields count, where several share an area and no record type chooses.
enum class Undecided {
  first,  // each byte then belongs to just one instance
  all,
};

// A map that was checked and made ready for records. Any thread may use it.
class Layout {
 public:
  static Result<std::shared_ptr<const Layout>> make(RecordMap map, const CodePage& code_page);
  Layout(const Layout&) = delete;
  Layout& operator=(const Layout&) = delete;

  const RecordMap& map() const { return map_; }
  const CodePage& code_page() const { return code_page_; }
  // Each group comes before its fields.
  std::span<const Node> nodes() const { return nodes_; }
  std::span<const Node* const> top_nodes() const { return top_nodes_; }
  // By label, NAME or GROUP.NAME. The Error says whether there is none or more than one.
  Result<const Node*> find(std::string_view name) const;
  std::uint32_t slot_count() const { return slot_count_; }
  // Every slot that a walk with Undecided::first can give, as it lies when all lists are full.
  std::vector<Instance> all_instances() const;
  std::uint32_t longest() const { return longest_; }
  // True if all records have the same instances, so one walk serves all records of one length.
  bool is_uniform() const { return is_uniform_; }
  // A list's counter is outside the record, so build() needs the length.
  bool has_uncounted_list() const { return has_uncounted_list_; }

  // Replaces `instances` with those that start inside `record`, in order. Gives where the map's
  // fields end, which may be before or after the record's end. It fails, naming the field, on a
  // counter that is invalid or too high, and on a record type that the map lacks; the first field
  // of an area, if it has no type itself, serves for those. Counters and selectors are read as
  // EBCDIC, and always come from `record`.
  Result<std::uint32_t> walk(Bytes record, std::vector<Instance>& instances,
                             Undecided undecided = Undecided::first) const;

  // Writes one instance into its bytes, which are blanks. It may be asked twice for a selector.
  using Filler = std::function<Result<>(const Instance&, Buffer)>;
  // Makes a record by asking for its fields in order, so that the counters and selectors that
  // `fill` writes decide what follows. With a `length`, the record is cut or padded with blanks to
  // that, and `fill` is not asked for fields past it. Gives where the map's fields end.
  Result<std::uint32_t> build(ByteVector& record, const Filler& fill,
                              std::optional<std::uint32_t> length = std::nullopt) const;

 private:
  friend class LayoutMaker;
  Layout(RecordMap map, const CodePage& code_page) : map_(std::move(map)), code_page_(code_page) {}

  RecordMap map_;
  const CodePage& code_page_;
  std::vector<Field> filled_;  // the map's fields in order, with fillers in the gaps
  std::vector<Node> nodes_;
  std::vector<const Node*> top_nodes_;
  std::vector<Instance> uniform_instances_;
  std::uint32_t slot_count_ = 0;
  std::uint32_t longest_ = 0;
  bool is_uniform_ = true;
  bool has_uncounted_list_ = false;
};

}  // namespace vse::maps
