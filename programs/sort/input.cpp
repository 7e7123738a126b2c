#include "programs/sort/input.h"

#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::sort {

using access::descriptor_bytes;

Result<> check_reaches(Bytes record, const Field& field) {
  if (field.end() <= record.size()) return {};
  return jcl::invalid("it has {} bytes with its descriptor word, too few for the field {},{}",
                      record.size(), field.offset + 1, field.length);
}

void describe(Buffer record) { put_be32(record, 0, record.size() << 16); }

InputItems::InputItems(const Plan& plan, const ItemForm& form, const CodePage& code_page,
                       InputCounts& counts, std::string name,
                       std::unique_ptr<access::RecordStream> file)
    : plan_(plan),
      form_(form),
      code_page_(code_page),
      counts_(counts),
      name_(std::move(name)),
      file_(std::move(file)) {
  if (plan.inrec) last_moved_ = plan.inrec->last_field();
  if (plan.allows_short_records) return;
  if (plan.condition) last_tested_ = plan.condition->last_field();
  for (const Key& key : plan.keys)
    last_sorted_ = std::ranges::max(last_sorted_, key.field, {}, &Field::end);
}

// With its descriptor word, if it is variable.
Result<Bytes> InputItems::checked(Bytes record) {
  if (!*plan_.is_variable) {
    if (record.size() == plan_.input_bytes) return record;
    // A card may have more columns than its record uses.
    if (plan_.input.is_sysipt && record.size() > plan_.input_bytes)
      return record.first(plan_.input_bytes);
    return jcl::invalid(
        "it has {} bytes, and fixed records here have {}; check the RECORD statement",
        record.size(), plan_.input_bytes);
  }
  if (descriptor_bytes + record.size() > plan_.input_bytes) {
    return jcl::invalid("it has {} bytes with its descriptor word, and RECORD LENGTH allows {}",
                        descriptor_bytes + record.size(), plan_.input_bytes);
  }
  described_.resize(descriptor_bytes);
  append(described_, record);
  describe(described_);
  return Bytes(described_);
}

Result<> InputItems::check_order(Bytes item) {
  const Bytes key = item.subspan(form_.key().offset, form_.key().length);
  if (chars_of(key) < chars_of(last_key_))
    return jcl::invalid("it is out of sequence; sort the file first");
  last_key_.assign(key.begin(), key.end());
  return {};
}

Result<Bytes> InputItems::item_for(Bytes record) {
  record = TRY(checked(record));
  if (plan_.condition) {
    TRY(check_reaches(record, last_tested_));
    if (TRY(plan_.condition->holds(record, plan_.collation)) == plan_.omits) return Bytes{};
  }
  if (plan_.inrec) {
    TRY(check_reaches(record, last_moved_));
    plan_.inrec->apply(record, code_page_, reformatted_);
    if (*plan_.is_variable) describe(reformatted_);
    record = reformatted_;
  }
  if (*plan_.is_variable) TRY(check_reaches(record, last_sorted_));
  const Bytes item = form_.item_of(record, item_);
  if (plan_.work == Plan::Work::merge) TRY(check_order(item));
  return item;
}

Result<Bytes> InputItems::next() {
  while (counts_.accepted < plan_.accepted_records_max) {
    // TRY's copy of the optional would stall the processor at every record.
    const auto read = file_->get();
    if (!read) return read.error();
    const std::optional<Bytes>& record = *read;
    if (!record) break;
    ++number_;
    if (++counts_.read <= plan_.skipped_records) continue;
    auto item = item_for(*record);
    if (!item)
      return fail(item.error().fault, "record {} of {}: {}", number_, name_, item.error().detail);
    if (item->empty()) continue;
    ++counts_.accepted;
    return item;
  }
  TRY(file_->close());
  return Bytes{};
}

}  // namespace vse::sort
