#include "programs/cobol/source/data_movement.h"

#include "base/text.h"

namespace vse::cobol {

std::optional<ByteRange> DataMovement::range_at(At at) const {
  const DataItem* item = items_.find(at);
  if (item == nullptr || !(item->field->is_group() || item->is_carrier())) return std::nullopt;
  const At end = text_.operand_end(at);
  const At colon = text_.find({at, end}, {":"});
  if (colon == end) return ByteRange{item};
  const auto start = parse_number(text_[colon - 1].text);
  if (!start || *start == 0 || *start > item->field->length || !text_.is(colon - 2, "("))
    return std::nullopt;
  const auto length = colon + 3 == end ? parse_number(text_[colon + 1].text) : std::nullopt;
  return ByteRange{item, *start - 1,
                   std::min<std::size_t>(length.value_or(SIZE_MAX), item->field->length)};
}

bool DataMovement::is_modified(At at) const {
  const At end = text_.operand_end(at);
  return text_.find({at, end}, {":"}) < end;
}

std::string DataMovement::at_full_length(At at) const {
  const DataItem* item = items_.find(at);
  if (item == nullptr || !item->holds_its_counter() || is_modified(at)) return "";
  return fmt::format("(1:{})", item->field->length);
}

void DataMovement::receive(At at) {
  if (const std::string whole = at_full_length(at); !whole.empty())
    text_.insert_after(text_.operand_end(at) - 1, whole);
}

bool DataMovement::takes_literal(At statement, At operand) {
  if (!filled_ || filled_->item != items_.find(operand) || !follows_filling(statement))
    return false;
  std::erase_if(translator_.literal_uses, [&](const LiteralUse& use) {
    return use.at == filled_->statement + 1 && use.range.item == filled_->item;
  });
  filled_->end = text_.operand_end(operand);
  return true;
}

bool DataMovement::follows_filling(At statement) const {
  if (!filled_) return false;
  if (statement == filled_->end) return true;
  if (statement != filled_->end + 1 || !text_.is(filled_->end, ".")) return false;
  for (At at = filled_->statement; !text_.is(at, "."); --at) {
    if (text_.is_any(at, {"IF", "WHEN", "END", "INVALID", "ERROR", "OVERFLOW", "EXCEPTION", "EOP",
                          "END-OF-PAGE"}))
      return false;
  }
  return true;
}

void DataMovement::move(At at) {
  const At to = text_.operand_end(at + 1);
  if (!text_.is(to, "TO")) return;
  // These registers only tune IBM's sort.
  if (text_.is_any(to + 1, {"SORT-CORE-SIZE", "SORT-FILE-SIZE", "SORT-MODE-SIZE", "SORT-MESSAGE",
                            "SORT-CONTROL"}))
    return text_.replace({at, to + 2}, "CONTINUE");
  const DataItem* sender = items_.find(at + 1);
  const bool sends_number = sender != nullptr && sender->field->is_numeric();
  bool keeps_text = follows_filling(at) &&
                    (sender == nullptr ? text_[at + 1].prefix == '\0' && !items_.failure_of(at + 1)
                                       : sends_number);
  const DataItem* filled = nullptr;
  At next = to + 1;
  for (; const DataItem* target = items_.find(next); next = text_.operand_end(next)) {
    if (!sends_number) receive(next);
    note_flow(at + 1, next);
    note_literal(next, at + 1);
    keeps_text &= target->field->type == maps::FieldType::text ||
                  (target->field->type == maps::FieldType::zoned && !target->field->is_signed());
    if (text_.is_text(text_.skip(at + 1, {"ALL"})) && is_area(*target) &&
        !text_.is(text_.operand_end(next) - 1, ")"))
      filled = target;
  }
  if (filled != nullptr && !(keeps_text && filled->parent != nullptr)) {
    filled_ = {filled, at, next};
  } else if (keeps_text && filled_) {
    filled_->end = next;
  }
}

bool DataMovement::is_area(const DataItem& item) {
  return item.field->is_group() || item.parent == nullptr || item.parent->is_carrier() ||
         !item.aliases.empty();
}

void DataMovement::note_flow(At from_at, At to_at) {
  const auto from = range_at(from_at);
  const auto to = range_at(to_at);
  if (from && !to) note_unplaced(to_at, *from, Direction::backward);
  if (to && !from) note_unplaced(from_at, *to, Direction::onward);
  if (!from || !to || from->item == to->item) return;
  auto& flows = translator_.flows;
  if (is_area(*from->item) && is_area(*to->item)) return flows.push_back({*from, *to});
  for (const Flow::End end : {Flow::End::from, Flow::End::to})
    flows.push_back({*from, *to, {}, end});
}

void DataMovement::note_unplaced(At at, const ByteRange& other, Direction direction) {
  if (const DataItem* item = items_.find(at); item != nullptr && is_modified(at))
    translator_.unplaced_moves.push_back({item, at, other, direction});
}

void DataMovement::note_literal(At operand, At literal) {
  auto range = range_at(operand);
  const At characters = text_.skip(literal, {"ALL"});
  if (!range || !text_.is_text(characters)) return;
  // To set bytes by their place is to mean them.
  if (is_modified(operand) && literal < operand) return;
  range->length = std::min<std::size_t>(
      range->length, characters != literal ? range->item->field->length
                                           : text_[literal].text.find_last_not_of(' ') + 1);
  translator_.literal_uses.push_back({*range, literal});
}

void DataMovement::note_comparison(At at) {
  const auto range = range_at(at);
  if (!range) return;
  if (is_compared_for_order(text_, at)) translator_.comparisons.emplace(at, *range);
  const At relation = text_.skip(text_.operand_end(at), {"IS", "NOT"});
  if (text_.is_any(relation, {"=", "<", ">", "EQUAL", "GREATER", "LESS"}))
    note_literal(at, text_.skip(relation + 1, {"THAN", "OR", "=", "EQUAL", "TO"}));
  if (text_.is(at - 1, "EVALUATE") && text_.is(relation, "WHEN")) note_literal(at, relation + 1);
}

void DataMovement::search(At at) {
  if (!text_.is(at + 1, "ALL")) return;
  At next = text_.find({at, text_.period_after(at)}, {"WHEN"});
  while (text_.is_any(next, {"WHEN", "AND"})) {
    const auto key = range_at(next + 1);
    next = text_.operand_end(next + 1);
    const At sought = text_.skip(next, {"IS", "=", "EQUAL", "TO"});
    if (sought == next) continue;
    if (key && range_at(sought)) translator_.comparisons.emplace(sought, *key);
    next = text_.operand_end(sought);
  }
}

void DataMovement::note_call(At at) {
  At next = text_.operand_end(at + 1);
  if (!text_.is(next++, "USING")) return;
  for (;; next = text_.operand_end(next)) {
    next = text_.skip(next, {"BY", "REFERENCE", "CONTENT"});
    if (items_.find(next) == nullptr && text_[next].kind != Token::Kind::literal) return;
    if (const auto passed = range_at(next)) translator_.passed.push_back({*passed, next});
  }
}

}  // namespace vse::cobol
