#pragma once

#include "programs/cobol/source/data_items.h"

namespace vse::cobol {

// Some of an item's bytes.
struct ByteRange {
  const DataItem* item = nullptr;
  std::size_t first = 0;
  std::size_t length = SIZE_MAX;
};

// Bytes go unchanged from one item to another.
struct Flow {
  enum class End : std::uint8_t { neither, from, to };

  ByteRange from;
  ByteRange to;
  std::optional<std::size_t> written_file;  // if it is the FROM of a WRITE
  // Where a text field within some record takes part: the end that may hold what the other
  // describes.
  End holder = End::neither;
};

// How a search came to a place: with the data, against it, or by turns. Only the first two show
// that the same bytes pass through both.
enum class Direction : std::uint8_t { onward, backward, indirect };

// Bytes of an item, and where they lie in what a search began with.
struct Place {
  ByteRange range;
  std::size_t offset = 0;
  Direction direction = Direction::indirect;
};

// The places that a search has yet to look at, the nearest first.
class Frontier {
 public:
  void add(Place place);
  std::vector<Place> take_nearest() { return std::exchange(next_, {}); }
  bool empty() const { return next_.empty(); }

 private:
  std::set<std::tuple<const DataItem*, std::size_t, std::size_t, Direction>> seen_;
  std::vector<Place> next_;
};

class FlowGraph {
 public:
  // `inputs` are the records and areas that files are read into. A flow with a holder counts only
  // if packed or binary fields pass through it.
  FlowGraph(const DataItems& items, const std::vector<Flow>& flows,
            std::set<const DataItem*> inputs);

  // The places next to `place`. Text fields that hold something else are taken out of `marks`,
  // which are its item's. The search is for one WRITE if `written_file` is given.
  std::vector<Place> next_to(const Place& place, ByteMarks& marks,
                             std::optional<std::size_t> written_file = {}) const;
  // What the range, and all that it goes to or comes from, says about its bytes.
  ByteMarks marks_along(const ByteRange& range, Direction direction) const;

 private:
  void index(const std::vector<Flow>& flows);
  void follow(const Place& place, const Flow& flow, Flow::End end, ByteMarks& marks,
              std::vector<Place>& found) const;

  const DataItems& items_;
  std::set<const DataItem*> inputs_;
  // By the records that their ends lie in.
  std::map<const DataItem*, std::vector<Flow>> flows_;
};

}  // namespace vse::cobol
