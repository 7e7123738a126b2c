#include "access/record_map/layout.h"

#include <map>
#include <set>

#include "access/record_map/field_names.h"
#include "access/record_map/field_text.h"
#include "access/record_map/tiling.h"
#include "base/text.h"

namespace vse::maps {
namespace {

// A map with more values is walked for each record, as far as the record goes.
constexpr std::uint32_t prepared_instances_max = 100'000;

std::size_t count_fields(const std::vector<Field>& fields) {
  std::size_t count = fields.size();
  for (const Field& field : fields) count += count_fields(field.children);
  return count;
}

const Node& top_of(const Node& node) {
  return node.parent == nullptr ? node : top_of(*node.parent);
}

std::vector<std::string_view> path_to(const Node& node) {
  std::vector<std::string_view> path;
  if (node.parent != nullptr) path = path_to(*node.parent);
  path.push_back(node.field->name);
  return path;
}

std::vector<const Node*> nodes_named(std::span<const Node> nodes, std::string_view name) {
  std::vector<const Node*> found;
  for (const Node& node : nodes) {
    if (same_name(node.label, name)) return {&node};
    const std::string& own = node.field->name;
    if (own.size() <= name.size() && same_name(own, name.substr(name.size() - own.size())) &&
        names_path(name, path_to(node))) {
      found.push_back(&node);
    }
  }
  return found;
}

bool is_variable_list(const Field& field) { return field.occurs && !field.occurs->counter.empty(); }

}  // namespace

class LayoutMaker {
 public:
  explicit LayoutMaker(Layout& layout) : layout_(layout), nodes_(layout.nodes_) {}

  Result<> run() {
    layout_.filled_ = TRY(tile_record(layout_.map_.fields));
    nodes_.reserve(count_fields(layout_.filled_));
    std::uint32_t variable_lists = 0;
    TRY(add_nodes(layout_.filled_, nullptr, layout_.top_nodes_, variable_lists));
    for (const Node* top : layout_.top_nodes_) {
      layout_.longest_ = std::max(layout_.longest_,
                                  top->offset + narrow<std::uint32_t>(top->field->full_length()));
    }
    label_nodes();
    for (Node& node : nodes_) {
      if (is_variable_list(*node.field)) TRY(link_counter(node));
      if (node.field->record_type) TRY(link_selector(node));
    }
    TRY(check_record_types());
    TRY(check_views());
    if (layout_.is_uniform_ && layout_.slot_count_ <= prepared_instances_max)
      layout_.uniform_instances_ = layout_.all_instances();
    return {};
  }

 private:
  // `variable_lists` counts those that come before, in the same record.
  Result<> add_nodes(const std::vector<Field>& fields, const Node* parent,
                     std::vector<const Node*>& siblings, std::uint32_t& variable_lists) {
    std::uint32_t before_area = variable_lists;
    const Node* area = nullptr;
    for (const Field& field : fields) {
      Node& node = nodes_.emplace_back(Node{.field = &field, .parent = parent});
      node.index = narrow<std::uint32_t>(nodes_.size() - 1);
      node.offset = field.offset;
      if (parent != nullptr) {
        node.lists = parent->lists;
        node.typed_area = parent->typed_area;
        node.offset += parent->offset;
        node.is_reachable = parent->is_reachable;
      }
      if (is_pad(field)) {
        nodes_[siblings.back()->index].pad = &node;
        node.typed_area = siblings.back()->typed_area;
        node.is_reachable = siblings.back()->is_reachable;
      } else if (field.redefines) {
        nodes_[area->index].redefinitions.push_back(&node);
        node.is_reachable = node.is_reachable && field.record_type;
      } else {
        area = &node;
        before_area = variable_lists;
      }
      node.area = area;
      if (field.occurs) node.lists.push_back(&node);
      if (field.record_type) node.typed_area = &node;
      node.has_fixed_place = node.lists.empty() && before_area == 0;
      variable_lists_before_.push_back(before_area);
      siblings.push_back(&node);
      std::uint32_t after = before_area;
      TRY(field.is_group() ? add_nodes(field.children, &node, node.children, after)
                           : give_slots(node));
      variable_lists = std::max(variable_lists, after + (is_variable_list(field) ? 1 : 0));
      if (is_variable_list(field) || field.record_type) layout_.is_uniform_ = false;
    }
    return {};
  }

  Result<> give_slots(Node& node) {
    node.first_slot = layout_.slot_count_;
    node.slot_count = 1;
    for (const Node* list : node.lists) node.slot_count *= list->field->occurs->most;
    layout_.slot_count_ += node.slot_count;
    if (layout_.slot_count_ <= mapped_bytes_max) return {};
    return fail(Fault::bad_request, "the map has more than {} values", mapped_bytes_max);
  }

  void label_nodes() {
    std::map<std::string, std::vector<Node*>> namesakes;
    for (Node& node : nodes_) namesakes[upper(node.field->name)].push_back(&node);
    std::set<std::string> taken;
    for (const auto& [name, nodes] : namesakes) taken.insert(name);
    for (const auto& [name, nodes] : namesakes) {
      if (!name.empty()) qualify(nodes, taken);
    }
    unsigned number = 0;
    std::ranges::stable_sort(namesakes[""], {}, [](Node* node) { return node->field->is_group(); });
    for (Node* filler : namesakes[""]) {
      do {
        filler->label = fmt::format("FILLER-{}", ++number);
      } while (!taken.insert(filler->label).second);
    }
  }

  // Qualifies each of the same-named fields with the nearest group that the others are not in.
  static void qualify(const std::vector<Node*>& namesakes, std::set<std::string>& taken) {
    std::map<std::string, unsigned> members;
    for (const Node* node : namesakes) {
      for (const Node* group = node->parent; group != nullptr; group = group->parent)
        ++members[upper(group->field->name)];
    }
    unsigned number = 0;
    for (Node* node : namesakes) {
      node->label = node->field->name;
      if (namesakes.size() == 1) return;
      const Node* group = node->parent;
      while (group != nullptr && (group->is_filler() || members[upper(group->field->name)] > 1))
        group = group->parent;
      if (group != nullptr) node->label = group->field->name + '.' + node->field->name;
      while (!taken.insert(upper(node->label)).second)
        node->label = fmt::format("{}-{}", node->field->name, ++number);
    }
  }

  // Of several with the name, those nearest to `user`.
  std::vector<const Node*> named_near(const Node& user, std::string_view name) const {
    std::vector<const Node*> all = nodes_named(nodes_, name);
    for (const Node* group = &user; group != nullptr; group = group->parent) {
      std::vector<const Node*> inside = all;
      std::erase_if(inside, [&](const Node* node) { return !node->lies_in(*group); });
      if (!inside.empty()) return inside;
    }
    return all;
  }

  // True if `field` has exactly one occurrence for each occurrence of `user`.
  static bool is_single_for(const Node& field, const Node& user) {
    return !field.field->is_group() && (field.lists.empty() || (field.lists.back() != &user &&
                                                                user.lies_in(*field.lists.back())));
  }

  Result<> link_counter(Node& list) {
    const std::string& name = list.field->occurs->counter;
    const auto found = named_near(list, name);
    if (found.size() > 1) return no_single_field(name, found.size());
    if (found.empty()) {
      layout_.has_uncounted_list_ = true;
      const Node& top = top_of(list);
      const auto end = top.field->is_group() ? top.offset + top.field->full_length()
                                             : std::uint64_t{layout_.longest_};
      list.bytes_after = narrow<std::uint32_t>(end - list.offset - list.field->full_length());
      return {};
    }
    const Field& counter = *found[0]->field;
    if (counter.precision() == 0 || counter.decimal_position != 0 ||
        !is_single_for(*found[0], list) || found[0]->offset + counter.length > list.offset) {
      return fail(Fault::bad_request, "{} depends on {}, which must be one whole number before it",
                  list.label, found[0]->label);
    }
    list.counter = found[0];
    nodes_[found[0]->index].decides = true;
    return {};
  }

  Result<> link_selector(Node& node) {
    const RecordType& type = *node.field->record_type;
    const auto found = named_near(node, type.selector);
    if (found.size() != 1) return no_single_field(type.selector, found.size());
    const Node& selector = *found[0];
    const bool is_ahead = selector.offset >= node.offset;
    if (!is_single_for(selector, node) || (is_ahead && (variable_lists_before_[selector.index] !=
                                                            variable_lists_before_[node.index] ||
                                                        selector.lists != node.lists))) {
      return fail(Fault::bad_request,
                  "{} cannot choose {}: it must be one elementary field at a known place",
                  selector.label, node.label);
    }
    if (node.offset != node.area->offset || type.values.empty()) {
      return fail(Fault::bad_request,
                  "the record type {} needs a value, and must start where {} does", node.label,
                  node.area->label);
    }
    node.selector = &selector;
    nodes_[selector.index].decides = true;
    for (const std::string& value : type.values) {
      ByteVector bytes(selector.field->length);
      const auto written = from_text(*selector.field, value, bytes, layout_.code_page_);
      if (!written) {
        return fail(Fault::bad_request, "the record type {}: {}: {}", node.label, selector.label,
                    written.error().detail);
      }
      node.selector_values.push_back(bytes);
      // Both plus signs mean the same number.
      if (selector.field->is_numeric() &&
          from_text(*selector.field, "+" + value, bytes, layout_.code_page_) &&
          bytes != node.selector_values.back()) {
        node.selector_values.push_back(bytes);
      }
    }
    return {};
  }

  Result<> check_record_types() const {
    std::map<std::tuple<const Node*, std::uint32_t, ByteVector>, const Node*> chosen;
    for (const Node& node : nodes_) {
      for (const ByteVector& value : node.selector_values) {
        const Node* first =
            chosen.try_emplace({node.area, node.selector->offset, value}, &node).first->second;
        if (first == &node) continue;
        return fail(Fault::bad_request, "{} and {} are both chosen by {} = '{}'", first->label,
                    node.label, node.selector->label,
                    printable(to_text(*node.selector->field, value, layout_.code_page_).text));
      }
    }
    return {};
  }

  Result<> check_views() const {
    for (const View& view : layout_.map_.views) {
      for (const View::Column& column : view.columns) {
        const auto node = layout_.find(column.field);
        if (node && !(*node)->field->is_group()) continue;
        return fail(Fault::bad_request, "view {}: {}", view.name,
                    node ? column.field + " is a group" : node.error().detail);
      }
    }
    return {};
  }

  Layout& layout_;
  std::vector<Node>& nodes_;
  std::vector<std::uint32_t> variable_lists_before_;  // by node
};

bool Node::lies_in(const Node& group) const {
  return this == &group || (parent != nullptr && parent->lies_in(group));
}

std::vector<std::uint32_t> Instance::subscripts() const {
  std::vector<std::uint32_t> subscripts(node->lists.size());
  std::uint32_t rest = slot - node->first_slot;
  for (std::size_t level = subscripts.size(); level-- > 0;) {
    const std::uint32_t most = node->lists[level]->field->occurs->most;
    subscripts[level] = rest % most + 1;
    rest /= most;
  }
  return subscripts;
}

std::string Instance::name() const {
  std::string text = node->label;
  char before = '(';
  for (const std::uint32_t subscript : subscripts())
    text += fmt::format("{}{}", std::exchange(before, ','), subscript);
  return node->lists.empty() ? text : text + ')';
}

Result<std::shared_ptr<const Layout>> Layout::make(RecordMap map, const CodePage& code_page) {
  std::shared_ptr<Layout> layout(new Layout(std::move(map), code_page));
  TRY(LayoutMaker(*layout).run());
  return layout;
}

Result<const Node*> Layout::find(std::string_view name) const {
  const auto found = nodes_named(nodes_, name);
  if (found.size() != 1) return no_single_field(name, found.size());
  return found[0];
}

}  // namespace vse::maps
