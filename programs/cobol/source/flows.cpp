#include "programs/cobol/source/flows.h"

namespace vse::cobol {
namespace {

constexpr std::size_t places_max = 10'000;
constexpr std::size_t followed_bytes_max = 1 << 15;

// Nothing unless `part` is `whole`, or lies inside it and in no list.
std::optional<std::size_t> offset_in(const DataItem& whole, const DataItem& part) {
  std::size_t offset = 0;
  for (const DataItem* item = &part; item != &whole; item = item->parent) {
    if (item->parent == nullptr || item->field->occurs) return std::nullopt;
    offset += item->field->offset;
  }
  return offset;
}

std::size_t length_of(const ByteRange& range) {
  const std::size_t whole = range.item->field->length;
  return std::min(range.length, whole - std::min(whole, range.first));
}

}  // namespace

void Frontier::add(Place place) {
  ByteRange& range = place.range;
  range.length = length_of(range);
  if (range.length > 0 && seen_.size() < places_max &&
      seen_.emplace(range.item, range.first, place.offset, place.direction).second)
    next_.push_back(place);
}

FlowGraph::FlowGraph(const DataItems& items, const std::vector<Flow>& flows,
                     std::set<const DataItem*> inputs)
    : items_(items), inputs_(std::move(inputs)) {
  index(flows);
  std::vector<Flow> kept;
  for (const Flow& flow : flows) {
    const bool is_onward = flow.holder == Flow::End::from;
    ByteRange other = is_onward ? flow.to : flow.from;
    other.length = std::min(length_of(flow.from), length_of(flow.to));
    if (flow.holder == Flow::End::neither ||
        marks_along(other, is_onward ? Direction::onward : Direction::backward).has_raw_bytes())
      kept.push_back(flow);
  }
  index(kept);
}

void FlowGraph::index(const std::vector<Flow>& flows) {
  flows_.clear();
  for (const Flow& flow : flows) {
    for (const DataItem* record : std::set{flow.from.item->record(), flow.to.item->record()})
      flows_[record].push_back(flow);
  }
}

void FlowGraph::follow(const Place& place, const Flow& flow, Flow::End end, ByteMarks& marks,
                       std::vector<Place>& found) const {
  const bool is_onward = end == Flow::End::from;
  const ByteRange& here = place.range;
  const ByteRange& near = is_onward ? flow.from : flow.to;
  const ByteRange& far = is_onward ? flow.to : flow.from;
  const auto offset = offset_in(*here.item, *near.item);
  if (!offset || (flow.holder != Flow::End::neither && flow.holder != end)) return;
  const std::size_t start = *offset + near.first;
  const std::size_t first = std::max(start, here.first);
  const std::size_t last =
      std::min(start + std::min(length_of(near), length_of(far)), here.first + here.length);
  if (first >= last) return;
  for (std::size_t at = first; flow.holder == end && at < std::min(last, marks.size()); ++at) {
    if (marks[at].coding == Coding::text && marks[at].field == near.item->field) marks[at] = {};
  }
  // A WRITE goes by its area, whatever its record says.
  const bool keeps_way = is_onward ? place.direction == Direction::onward && !flow.written_file
                                   : place.direction == Direction::backward;
  found.push_back({{far.item, far.first + first - start, last - first},
                   place.offset + first - here.first,
                   keeps_way ? place.direction : Direction::indirect});
}

std::vector<Place> FlowGraph::next_to(const Place& place, ByteMarks& marks,
                                      std::optional<std::size_t> written_file) const {
  const DataItem& item = *place.range.item;
  std::vector<Place> found;
  const auto same_bytes = [&](const DataItem* other, Direction direction) {
    found.push_back({{other, place.range.first, place.range.length}, place.offset, direction});
  };
  // A file's other records are other types. So are the other views of a group that is sent.
  const bool is_viewed = !item.file && (item.is_carrier() || place.direction == Direction::onward);
  if (item.is_carrier() || !written_file || item.file != written_file) {
    for (const DataItem* alias : item.aliases)
      same_bytes(alias, is_viewed ? place.direction : Direction::indirect);
  }
  if (item.is_carrier() && !item.children.empty())
    same_bytes(item.children.front(), place.direction);
  if (item.parent != nullptr && item.parent->is_carrier()) same_bytes(item.parent, place.direction);
  // What came from a file is whatever else the program takes it for.
  if (place.direction == Direction::backward && inputs_.contains(item.record()))
    same_bytes(&item, Direction::onward);
  const auto flows = flows_.find(item.record());
  if (flows == flows_.end()) return found;
  for (const Flow& flow : flows->second) {
    if (written_file && flow.written_file == written_file) continue;
    for (const Flow::End end : {Flow::End::from, Flow::End::to})
      follow(place, flow, end, marks, found);
  }
  return found;
}

ByteMarks FlowGraph::marks_along(const ByteRange& range, Direction direction) const {
  ByteMarks said(std::min(length_of(range), followed_bytes_max));
  Frontier frontier;
  frontier.add({{range.item, range.first, said.size()}, 0, direction});
  while (!frontier.empty()) {
    for (const Place& place : frontier.take_nearest()) {
      const auto& [item, first, length] = place.range;
      ByteMarks marks = items_.marks_of(*item, first + length, true);
      for (const Place& next : next_to(place, marks)) {
        if (next.direction != Direction::indirect) frontier.add(next);
      }
      for (std::size_t at = first; at < marks.size(); ++at)
        said.add(place.offset + at - first, marks[at]);
    }
  }
  return said;
}

}  // namespace vse::cobol
