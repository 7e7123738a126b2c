#include "programs/sort/output.h"

#include "base/decimal.h"
#include "programs/sort/input.h"

namespace vse::sort {
namespace {

class Output {
 public:
  Output(const Plan& plan, const ItemForm& form, const CodePage& code_page,
         access::RecordStream& file)
      : plan_(plan),
        form_(form),
        code_page_(code_page),
        file_(file),
        last_moved_(plan.outrec ? plan.outrec->last_field() : Field{}) {}

  // An empty item is the end.
  Result<> take(Bytes item) {
    if (!plan_.sums) return item.empty() ? Result<>{} : write(form_.record_of(item));
    if (!held_.empty()) {
      if (!item.empty() && form_.key().compare(held_.data(), item.data()) == 0) {
        if (TRY(add_to_held(form_.record_of(item)))) return {};
      }
      TRY(write(form_.record_of(Bytes(held_))));
    }
    held_.assign(item.begin(), item.end());
    return {};
  }

  OutputCounts counts;

 private:
  // Adds the SUM fields of `record` to the held one. If any would overflow, it adds none.
  Result<bool> add_to_held(Bytes record) {
    summed_ = held_;
    const Buffer totals = form_.record_of(Buffer(summed_));
    for (const Field& field : *plan_.sums) {
      const Bytes shorter = record.size() < totals.size() ? record : totals;
      if (plan_.allows_short_records && field.end() > shorter.size()) return false;
      TRY(check_reaches(shorter, field));
      const bool is_printable = plan_.sums_are_printable && field.format == Format::zoned;
      if (!field.store(TRY(field.number_in(totals)) + TRY(field.number_in(record)), totals,
                       is_printable ? unsigned_sign : plus_sign)) {
        ++counts.overflows;
        return false;
      }
    }
    std::swap(held_, summed_);
    ++counts.summed;
    return true;
  }

  Result<> write(Bytes record) {
    if (plan_.outrec) {
      TRY(check_reaches(record, last_moved_));
      plan_.outrec->apply(record, code_page_, reformatted_);
      record = reformatted_;
    }
    TRY(file_.put(*plan_.is_variable ? record.subspan(access::descriptor_bytes) : record));
    ++counts.written;
    return {};
  }

  const Plan& plan_;
  const ItemForm& form_;
  const CodePage& code_page_;
  access::RecordStream& file_;
  Field last_moved_;
  ByteVector held_;
  ByteVector summed_;
  ByteVector reformatted_;
};

}  // namespace

Result<OutputCounts> write_items(const Plan& plan, const ItemForm& form, const CodePage& code_page,
                                 ItemStream& items, access::RecordStream& file) {
  Output output(plan, form, code_page, file);
  for (bool more = true; more;) {
    const Bytes item = TRY(items.next());
    more = !item.empty();
    if (const auto taken = output.take(item); !taken) {
      return fail(taken.error().fault, taken.error().condition, "record {} of the output: {}",
                  output.counts.written + 1, taken.error().detail);
    }
  }
  TRY(file.close());
  return output.counts;
}

}  // namespace vse::sort
