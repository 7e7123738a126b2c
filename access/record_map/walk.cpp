#include "access/record_map/field_text.h"
#include "access/record_map/layout.h"
#include "base/text.h"

namespace vse::maps {
namespace {

// Where a walk stands: the offset, and which occurrence of the enclosing lists this is.
struct Place {
  std::uint32_t offset = 0;
  std::uint32_t occurrence = 0;
};

Instance instance_at(const Node& node, Place place) {
  return {&node, node.first_slot + place.occurrence, place.offset, node.field->length};
}

bool is_value_of(const Node& typed, Bytes selector) {
  return std::ranges::any_of(typed.selector_values,
                             [&](const ByteVector& value) { return same_bytes(value, selector); });
}

// Goes through the fields of one record in order. Each function returns the offset after it.
class FieldWalk {
 public:
  FieldWalk(const Layout& layout, Undecided undecided) : layout_(layout), undecided_(undecided) {}
  virtual ~FieldWalk() = default;

  Result<std::uint32_t> run() {
    std::uint32_t end = 0;
    if (!visit_all(layout_.top_nodes(), end, 0)) return *error_;
    return end;
  }

 protected:
  // As far as it is known.
  virtual Bytes record() const = 0;
  virtual std::optional<std::uint32_t> record_length() const = 0;
  virtual bool take(const Instance& instance) = 0;
  virtual bool is_chosen(const Node& typed, Place place) {
    const auto selector = value_of(selector_of(typed, place));
    return selector && is_value_of(typed, *selector);
  }
  virtual bool finish_type(const Node& /*typed*/, Place /*place*/) { return true; }
  virtual Error no_type(const Node& area, Place place) {
    const Instance selector = selector_of(area, place);
    return lacks_type(selector, value_of(selector));
  }

  Error lacks_type(const Instance& selector, std::optional<Bytes> value) const {
    if (!value) return fail(Fault::bad_request, "{}: the record ends before it", selector.name());
    return fail(Fault::bad_request, "{}: the map has no record type for '{}'", selector.name(),
                shown(selector, *value));
  }

  std::string shown(const Instance& instance, Bytes value) const {
    const std::string text = to_text(instance.field(), value, layout_.code_page()).text;
    return printable(text) == text ? text : hex_literal(value);
  }

  bool stop(Error error) {
    error_ = std::move(error);
    return false;
  }

  Instance selector_of(const Node& typed, Place place) const {
    const Node& selector = *typed.selector;
    if (selector.offset < typed.offset) return latest(selector);
    return instance_at(selector, {place.offset + selector.offset - typed.offset, place.occurrence});
  }

  std::optional<Bytes> value_of(const Instance& instance) const {
    if (instance.offset + instance.length > record().size()) return std::nullopt;
    return instance.in(record());
  }

  bool is_past_end(std::uint32_t offset) const {
    const auto length = record_length();
    return length && offset >= *length;
  }

 private:
  Instance latest(const Node& node) const {
    for (const Instance& seen : deciders_) {
      if (seen.node == &node) return seen;
    }
    return instance_at(node, {node.offset, 0});
  }

  bool visit_all(std::span<const Node* const> nodes, std::uint32_t& offset,
                 std::uint32_t occurrence) {
    for (const Node* node : nodes) {
      if (node->area != node) continue;
      const bool is_plain = node->redefinitions.empty() && node->selector == nullptr;
      if (!(is_plain ? visit(*node, offset, occurrence) : visit_area(*node, offset, occurrence)))
        return false;
    }
    return true;
  }

  bool visit_area(const Node& area, std::uint32_t& offset, std::uint32_t occurrence) {
    const Place start{offset, occurrence};
    if (is_past_end(offset)) return visit_padded(area, offset, occurrence);
    const Node* chosen = area.selector != nullptr && is_chosen(area, start) ? &area : nullptr;
    for (const Node* other : area.redefinitions) {
      if (chosen == nullptr && other->selector != nullptr && is_chosen(*other, start))
        chosen = other;
    }
    if (chosen != nullptr)
      return visit_padded(*chosen, offset, occurrence) && finish_type(*chosen, start);
    if (area.selector != nullptr) return stop(no_type(area, start));
    if (undecided_ == Undecided::first) return visit_padded(area, offset, occurrence);
    if (!visit(area, offset, occurrence)) return false;
    if (area.pad != nullptr) offset += area.pad->field->length;
    for (const Node* other : area.redefinitions) {
      std::uint32_t other_offset = start.offset + other->offset - area.offset;
      if (other->selector == nullptr && !visit(*other, other_offset, occurrence)) return false;
      offset = std::max(offset, other_offset);
    }
    return true;
  }

  bool visit_padded(const Node& node, std::uint32_t& offset, std::uint32_t occurrence) {
    return visit(node, offset, occurrence) &&
           (node.pad == nullptr || visit(*node.pad, offset, occurrence));
  }

  bool visit(const Node& node, std::uint32_t& offset, std::uint32_t occurrence) {
    const auto& occurs = node.field->occurs;
    if (!occurs) return visit_one(node, offset, occurrence);
    std::uint32_t count = occurs->most;
    if (!occurs->counter.empty() && !count_entries(node, offset, count)) return false;
    for (std::uint32_t entry = 0; entry < count; ++entry) {
      // Entries of one length need not be visited to be passed.
      if (layout_.is_uniform() && is_past_end(offset)) {
        offset += (count - entry) * node.field->length;
        break;
      }
      if (!visit_one(node, offset, occurrence * occurs->most + entry)) return false;
    }
    return true;
  }

  bool visit_one(const Node& node, std::uint32_t& offset, std::uint32_t occurrence) {
    if (!node.children.empty()) return visit_all(node.children, offset, occurrence);
    Instance instance = instance_at(node, {offset, occurrence});
    offset += instance.length;
    if (node.decides && !node.has_fixed_place) {
      std::erase_if(deciders_, [&](const Instance& seen) { return seen.node == &node; });
      deciders_.push_back(instance);
    }
    if (const auto length = record_length()) {
      if (instance.offset >= *length) return true;
      instance.length = std::min(instance.length, *length - instance.offset);
    }
    return take(instance);
  }

  bool count_entries(const Node& list, std::uint32_t offset, std::uint32_t& count) {
    const Occurs& occurs = *list.field->occurs;
    if (list.counter == nullptr) {
      if (const auto length = record_length()) {
        const std::uint32_t room = *length - std::min(*length, offset + list.bytes_after);
        count = std::min(room / list.field->length, occurs.most);
      }
      return true;
    }
    const Instance counter = latest(*list.counter);
    const auto bytes = value_of(counter);
    const auto value = bytes ? to_count(counter.field(), *bytes) : occurs.least;
    if (!value || *value > occurs.most) {
      return stop(fail(Fault::bad_request, "{}: {} is no count for {}, which occurs {} to {} times",
                       counter.name(), shown(counter, *bytes), list.label, occurs.least,
                       occurs.most));
    }
    count = narrow<std::uint32_t>(*value);
    return true;
  }

  const Layout& layout_;
  Undecided undecided_;
  // The last seen of the counters and selectors that have no fixed place.
  std::vector<Instance> deciders_;
  std::optional<Error> error_;
};

class ReadingWalk final : public FieldWalk {
 public:
  ReadingWalk(const Layout& layout, Undecided undecided, Bytes record,
              std::vector<Instance>& instances)
      : FieldWalk(layout, undecided), record_(record), instances_(instances) {}

 private:
  Bytes record() const override { return record_; }
  std::optional<std::uint32_t> record_length() const override {
    return narrow<std::uint32_t>(record_.size());
  }
  bool take(const Instance& instance) override {
    instances_.push_back(instance);
    return true;
  }

  Bytes record_;
  std::vector<Instance>& instances_;
};

class BuildingWalk final : public FieldWalk {
 public:
  BuildingWalk(const Layout& layout, ByteVector& record, const Layout::Filler& fill,
               std::optional<std::uint32_t> length)
      : FieldWalk(layout, Undecided::first), record_(record), fill_(fill), length_(length) {}

 private:
  Bytes record() const override { return record_; }
  std::optional<std::uint32_t> record_length() const override { return length_; }

  bool take(const Instance& instance) override {
    record_.resize(instance.offset + instance.length, ebcdic_blank);
    const auto filled = fill_(instance, Buffer(record_).subspan(instance.offset));
    return filled ? true : stop(filled.error());
  }

  // If the selector is not written yet, the filler is asked for it, or failing that for the type's
  // own fields at that offset.
  bool is_chosen(const Node& typed, Place place) override {
    const Instance selector = selector_of(typed, place);
    if (selector.offset < place.offset) return FieldWalk::is_chosen(typed, place);
    ByteVector value(selector.length, ebcdic_blank);
    if (!fill_(selector, value) || !is_value_of(typed, value)) {
      if (value != ByteVector(value.size(), ebcdic_blank)) unknown_ = lacks_type(selector, value);
      std::ranges::fill(value, ebcdic_blank);
      if (selector.node->lies_in(typed) || !ask_overlapping(typed, typed, place, value) ||
          !is_value_of(typed, value)) {
        return false;
      }
    }
    promised_.push_back(std::move(value));
    return true;
  }

  bool ask_overlapping(const Node& node, const Node& typed, Place place, Buffer value) {
    const std::uint32_t first = std::max(node.offset, typed.selector->offset);
    const auto end = std::min<std::size_t>(node.offset + node.field->length,
                                           typed.selector->offset + value.size());
    if (first >= end || node.field->occurs) return false;
    if (node.field->is_group()) {
      bool any = false;
      for (const Node* child : node.children)
        any = (child->area == child && ask_overlapping(*child, typed, place, value)) || any;
      return any;
    }
    ByteVector bytes(node.field->length, ebcdic_blank);
    place.offset += node.offset - typed.offset;
    if (!fill_(instance_at(node, place), bytes)) return false;
    copy_bytes(Bytes(bytes).subspan(first - node.offset, end - first),
               value.subspan(first - typed.selector->offset));
    return true;
  }

  // The record must read back as the type that it was built as.
  bool finish_type(const Node& typed, Place place) override {
    const Instance selector = selector_of(typed, place);
    if (selector.offset < place.offset) return true;
    const ByteVector promised = std::move(promised_.back());
    promised_.pop_back();
    const auto written = value_of(selector);
    if (!written || is_value_of(typed, *written)) return true;
    if (!same_bytes(*written, ByteVector(written->size(), ebcdic_blank))) {
      return stop(fail(Fault::bad_request, "{}: the fields of {} put '{}' in its place",
                       selector.name(), typed.label, shown(selector, *written)));
    }
    copy_bytes(promised, Buffer(record_).subspan(selector.offset));
    return true;
  }

  Error no_type(const Node& area, Place place) override {
    const Instance selector = selector_of(area, place);
    if (selector.offset < place.offset) return FieldWalk::no_type(area, place);
    return unknown_.value_or(lacks_type(selector, ByteVector(selector.length, ebcdic_blank)));
  }

  ByteVector& record_;
  const Layout::Filler& fill_;
  std::optional<std::uint32_t> length_;
  // The selectors that chose the types now being built, before they were written.
  std::vector<ByteVector> promised_;
  std::optional<Error> unknown_;
};

void add_every_instance(const Node& node, Place place, std::vector<Instance>& instances) {
  if (!node.is_reachable) return;
  const std::uint32_t count = node.field->occurs ? node.field->occurs->most : 1;
  for (std::uint32_t entry = 0; entry < count; ++entry) {
    const Place here{place.offset + node.field->offset + entry * node.field->length,
                     place.occurrence * count + entry};
    if (node.children.empty()) instances.push_back(instance_at(node, here));
    for (const Node* child : node.children) add_every_instance(*child, here, instances);
  }
}

}  // namespace

std::vector<Instance> Layout::all_instances() const {
  std::vector<Instance> instances;
  for (const Node* node : top_nodes_) add_every_instance(*node, {}, instances);
  return instances;
}

Result<std::uint32_t> Layout::walk(Bytes record, std::vector<Instance>& instances,
                                   Undecided undecided) const {
  if (undecided == Undecided::first && !uniform_instances_.empty()) {
    const std::uint32_t end = uniform_instances_.back().offset + uniform_instances_.back().length;
    if (record.size() >= end) {
      instances = uniform_instances_;
      return end;
    }
  }
  instances.clear();
  return ReadingWalk(*this, undecided, record, instances).run();
}

Result<std::uint32_t> Layout::build(ByteVector& record, const Filler& fill,
                                    std::optional<std::uint32_t> length) const {
  record.clear();
  const std::uint32_t end = TRY(BuildingWalk(*this, record, fill, length).run());
  record.resize(length.value_or(end), ebcdic_blank);
  return end;
}

}  // namespace vse::maps
