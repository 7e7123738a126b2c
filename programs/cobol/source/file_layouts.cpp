#include "programs/cobol/source/translator.h"

namespace vse::cobol {
namespace {

constexpr std::size_t layout_bytes_max = 1 << 20;
constexpr std::size_t number_bytes_max = 10;

using Items = std::vector<const DataItem*>;

const maps::Field* float_in(const maps::Field& field) {
  if (field.type == maps::FieldType::floating) return &field;
  for (const maps::Field& part : field.children) {
    if (const maps::Field* found = float_in(part)) return found;
  }
  return nullptr;
}

// Works out how each byte of a file's records is converted. The file's own records and areas have
// the first say. Bytes that they leave open go by the areas that its records are moved to or from,
// the nearest first, so that a record comes out of one file as it went into another.
class FileLayouts {
 public:
  FileLayouts(Translator& translator, const FlowGraph& flows, std::size_t index)
      : translator_(translator), flows_(flows), index_(index), file_(translator.files[index]) {
    for (const DataItem* record : file_.records)
      length_ = std::max<std::size_t>(length_, record->field->length);
    length_ = std::min(length_, layout_bytes_max);
  }

  void find() {
    Items own = file_.records;
    own.insert(own.end(), file_.areas.begin(), file_.areas.end());
    const Search whole = search(own, false);
    std::vector<Codings>& layouts = file_.description.layouts;
    layouts.push_back(whole.marks.runs_by_field());
    if (!file_.is_sort_file) warn_of_doubts(whole);
    if (!file_.is_sort_file && file_.description.advancing == Advancing::never)
      warn_of_calls(whole);
    for (const std::size_t other : whole.aligned_files) {
      if (other != index_ && !translator_.files[other].is_sort_file)
        file_.description.partners.push_back(translator_.files[other].description.filename);
    }
    for (const auto& [record, from] : file_.writes)
      layouts.push_back(record != nullptr
                            ? layout_of_write(*record, from, whole.marks)
                            : Codings{{static_cast<std::uint32_t>(length_), Coding::text, {}}});
    for (const DataItem* item : own) {
      const maps::Field* field = file_.is_sort_file ? nullptr : float_in(*item->field);
      if (field == nullptr) continue;
      translator_.result.layout_faults.add(Severity::severe, file_.line,
                                           "{} is COMP-1 or COMP-2 in a record of {}; S/390 "
                                           "floating point in files is not supported",
                                           field->name, file_.description.name);
      break;
    }
  }

 private:
  struct Search {
    ByteMarks marks;
    // Those whose records it came by, and those of them whose records start where this one does.
    std::set<std::size_t> files;
    std::set<std::size_t> aligned_files;
    std::vector<Place> places;
  };

  // Programs often name only a key and the rest of a record. A text field that is never used
  // therefore says nothing, unless it is small enough to be another view of one number.
  ByteMarks marks_of(const DataItem& item, std::size_t length, bool is_own) const {
    ByteMarks strict = translator_.items.marks_of(item, length);
    if (!item.aliases.empty() || (is_own && !item.file)) return strict;
    ByteMarks marks = translator_.items.marks_of(item, length, true);
    for (std::size_t offset = 0; offset < marks.size(); ++offset) {
      if (strict[offset].coding == Coding::disputed) return strict;
      const bool may_be_number =
          strict[offset].field != nullptr && strict[offset].field->length <= number_bytes_max;
      if (is_own && may_be_number && !file_.areas.empty()) marks[offset] = strict[offset];
    }
    return marks;
  }

  // The same bytes are text in a nearer layout, and a number in one that they pass through.
  void overrule_text(ByteMarks& known, const ByteMarks& passed) const {
    for (std::size_t at = 0; at < known.size(); ++at) {
      ByteMarks::Mark& mark = known[at];
      if (!passed.has_raw_bytes(at, at + 1) || known.has_raw_bytes(at, at + 1) ||
          mark.coding == Coding::unknown)
        continue;
      // A sort's records are not converted, only ordered.
      const bool matters = !file_.is_sort_file && translator_.items.is_used(*mark.field);
      const bool is_opponent =
          passed[at].opponent != nullptr && passed[at].field->type == mark.field->type;
      mark = matters ? ByteMarks::Mark{Coding::disputed, mark.field,
                                       is_opponent ? passed[at].opponent : passed[at].field}
                     : passed[at];
    }
  }

  Search search(const Items& own, bool for_one_write) const {
    Search found{ByteMarks(length_)};
    Frontier frontier;
    for (const DataItem* item : own) {
      if (file_.is_read && !for_one_write) frontier.add({{item, 0, length_}, 0, Direction::onward});
      if (!file_.is_read || file_.is_sort_file || !file_.writes.empty())
        frontier.add({{item, 0, length_}, 0, Direction::backward});
    }
    for (bool is_own = true; !frontier.empty(); is_own = false) {
      ByteMarks said(length_);
      ByteMarks passed(length_);
      for (const Place& place : frontier.take_nearest()) {
        const auto& [item, first, length] = place.range;
        ByteMarks marks = marks_of(*item, first + length, is_own);
        for (const Place& next :
             flows_.next_to(place, marks, for_one_write ? std::optional(index_) : std::nullopt))
          frontier.add(next);
        for (std::size_t at = first; at < marks.size(); ++at) {
          said.add(place.offset + at - first, marks[at]);
          if (place.direction != Direction::indirect)
            passed.add(place.offset + at - first, marks[at]);
        }
        if (item->file) found.files.insert(*item->file);
        if (item->file && place.offset == first) found.aligned_files.insert(*item->file);
        if (place.direction != Direction::indirect) found.places.push_back(place);
      }
      overrule_text(found.marks, passed);
      found.marks.fill_from(said);
    }
    return found;
  }

  void warn_of_doubts(const Search& whole) const {
    const EditedText& text = translator_.text;
    Diagnostics& faults = translator_.result.layout_faults;
    for (const LiteralUse& use : translator_.literal_uses) {
      const auto reaches_raw_bytes = [&](const Place& place) {
        const auto& [item, first, length] = place.range;
        const std::size_t end = std::min(first + length, use.range.first + use.range.length);
        if (item != use.range.item) return false;
        if (translator_.items.marks_of(*item, end).has_raw_bytes(std::max(first, use.range.first)))
          return true;
        for (std::size_t at = std::max(first, use.range.first); at < end; ++at) {
          if (whole.marks[place.offset + at - first].coding == Coding::raw) return true;
        }
        return false;
      };
      if (std::ranges::none_of(whole.places, reaches_raw_bytes)) continue;
      faults.add(
          Severity::warning, text[use.at].line,
          "the literal reaches bytes of {} that are packed or binary in file {} and so are not "
          "converted; give the file a record map that has record types",
          use.range.item->field->name, file_.description.name);
    }
    for (const UnplacedMove& move : translator_.unplaced_moves) {
      const auto holds_it = [&](const Place& place) {
        return place.range.item->record() == move.item->record();
      };
      if (std::ranges::none_of(whole.places, holds_it) ||
          !flows_.marks_along(move.other, move.direction).has_raw_bytes())
        continue;
      faults.add(Severity::warning, text[move.at].line,
                 "{} has packed or binary bytes, and their place in {} is not fixed; give file {} "
                 "a record map",
                 move.other.item->field->name, move.item->field->name, file_.description.name);
    }
  }

  // What a called program makes of a record cannot be seen from here.
  void warn_of_calls(const Search& whole) const {
    for (const auto& [passed, at] : translator_.passed) {
      const auto passes_unknown_bytes = [&, &passed = passed](const Place& place) {
        const auto& [item, first, length] = place.range;
        if (item != passed.item || !item->is_carrier()) return false;
        for (std::size_t byte = std::max(first, passed.first); byte < first + length; ++byte) {
          if (whole.marks[place.offset + byte - first].coding == Coding::unknown) return true;
        }
        return false;
      };
      if (std::ranges::none_of(whole.places, passes_unknown_bytes)) continue;
      return translator_.result.layout_faults.add(
          Severity::warning, translator_.text[at].line,
          "{} passes a record of file {} that this program does not describe; if it has packed or "
          "binary fields, give the file a record map",
          passed.item->field->name, file_.description.name);
    }
  }

  // A WRITE says which layout its record has. But what may have come from a file must go back as
  // it came.
  Codings layout_of_write(const DataItem& record, const DataItem* from, ByteMarks whole) const {
    Search own = search(from != nullptr ? Items{from} : Items{&record}, true);
    const bool may_be_copy = std::ranges::any_of(
        own.files, [&](std::size_t file) { return translator_.files[file].is_read; });
    const bool is_heading =
        !may_be_copy && from != nullptr && from->is_carrier() && from->has_text_value;
    for (std::size_t offset = 0; is_heading && offset < length_; ++offset) {
      if (own.marks[offset].coding == Coding::unknown)
        own.marks[offset] = {Coding::text, from->field};
    }
    own.marks.fill_from(search({&record}, true).marks);
    if (!may_be_copy) return own.marks.runs_by_field();
    for (std::size_t offset = 0; offset < whole.size(); ++offset) {
      if (whole[offset].coding == Coding::disputed) whole[offset] = {};
    }
    whole.fill_from(own.marks);
    return whole.runs_by_field();
  }

  Translator& translator_;
  const FlowGraph& flows_;
  std::size_t index_;
  SourceFile& file_;
  std::size_t length_ = 0;
};

}  // namespace

void find_layouts(Translator& translator, const FlowGraph& flows) {
  for (std::size_t index = 0; index < translator.files.size(); ++index)
    FileLayouts(translator, flows, index).find();
}

}  // namespace vse::cobol
