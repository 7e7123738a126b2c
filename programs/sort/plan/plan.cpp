#include "programs/sort/plan/plan.h"

#include "base/text.h"
#include "jcl/cards/operands.h"

namespace vse::sort {
namespace {

using access::descriptor_bytes;
using access::RecordForm;
using jcl::invalid;

std::string item_or(const std::vector<std::string>& items, std::size_t index,
                    const std::string& otherwise) {
  return index < items.size() && !items[index].empty() ? items[index] : otherwise;
}

access::LogicalUnit unit_or(std::string_view digits, std::uint32_t otherwise) {
  return access::LogicalUnit::programmer(
      narrow<unsigned>(parse_number(digits).value_or(otherwise)));
}

// `place` is 0 for the output.
access::FileRequest file_at(const Plan& plan, std::size_t place, const FileOptions& options,
                            const std::string& name, std::string_view unit) {
  access::FileRequest file{.filename = item_or(plan.filenames, place, name),
                           .unit = unit_or(unit, narrow<std::uint32_t>(place + 1)),
                           .use = place == 0 ? access::FileUse::output : access::FileUse::input};
  if (options.organisation) file.as_cluster = access::ClusterChoice::unless_sam_esds;
  file.cluster.acb.reset = options.resets;
  if (item_or(plan.labels, place, "S") == "U") {
    file.tape.labels = access::TapeLabels::none;
    file.tape.leading_tape_mark = place == 0 && options.leading_tape_mark;
  }
  if (options.at_open == access::Rewind::no_rewind) file.tape.at_open = access::TapeStart::stay;
  file.tape.at_close = options.at_close;
  return file;
}

Result<> check_within(const Field& field, std::uint32_t record_bytes, std::string_view statement) {
  if (field.end() <= record_bytes) return {};
  return invalid("{}: the field {},{} ends past byte {}, where the record does", statement,
                 field.offset + 1, field.length, record_bytes);
}

// Gives the longest record that it makes.
Result<std::uint32_t> fit_reformat(const Plan& plan, const std::optional<Reformat>& reformat,
                                   std::uint32_t record_bytes, std::string_view statement) {
  if (!reformat) return record_bytes;
  TRY(check_within(reformat->last_field(), record_bytes, statement));
  const Reformat::Move first = reformat->moves.empty() ? Reformat::Move{} : reformat->moves[0];
  if (*plan.is_variable && (first.to != 0 || first.from.offset != 0 || first.as_hex ||
                            first.from.length < descriptor_bytes)) {
    return invalid("{}: a variable record must start with 1,4, its descriptor word", statement);
  }
  if (!*plan.is_variable && reformat->rest_from)
    return invalid("{}: only variable records can have a position without a length", statement);
  const std::uint32_t longest = reformat->longest_from(record_bytes);
  if (longest <= record_bytes_max) return longest;
  return invalid("{}: a record may have {} bytes at most", statement, record_bytes_max);
}

Result<> fit_sums(const Plan& plan, std::uint32_t record_bytes) {
  if (plan.work == Plan::Work::copy) return invalid("SUM needs the keys of a SORT or MERGE");
  for (const Field& sum : *plan.sums) {
    TRY(check_within(sum, record_bytes, "SUM"));
    const auto overlaps = [&](const Field& other) { return &other != &sum && sum.overlaps(other); };
    if (std::ranges::any_of(plan.keys, overlaps, &Key::field) ||
        std::ranges::any_of(*plan.sums, overlaps) ||
        (*plan.is_variable && sum.offset < descriptor_bytes)) {
      return invalid("SUM: the field {} overlaps a key, another sum or the descriptor word",
                     sum.text());
    }
  }
  return {};
}

}  // namespace

Field Plan::collated(Field field) const {
  if (characters_alternate && field.format == Format::character) field.format = Format::alternate;
  return field;
}

access::FileRequest Plan::input_file(std::uint32_t index) const {
  access::FileRequest file = file_at(*this, index + 1, input, fmt::format("SORTIN{}", index + 1),
                                     item_or(input_units, index, ""));
  file.may_be_unspanned = true;
  // Whatever their blocking, these forms read them.
  if (is_variable)
    file.format.form = *is_variable ? RecordForm::spanned_blocked : RecordForm::fixed_blocked;
  file.format.record_bytes = input_bytes;
  file.format.block_bytes = input.block_bytes;
  return file;
}

std::string Plan::output_filename() const { return item_or(filenames, 0, "SORTOUT"); }

access::FileRequest Plan::output_file() const {
  access::FileRequest file = file_at(*this, 0, output, output_filename(), output_unit);
  const std::uint32_t least = output_bytes + (*is_variable ? descriptor_bytes : 0);
  const std::uint32_t block_bytes = output.block_bytes != 0 ? output.block_bytes : least;
  const RecordForm form = output.is_spanned      ? RecordForm::spanned_blocked
                          : *is_variable         ? RecordForm::variable_blocked
                          : block_bytes == least ? RecordForm::fixed_unblocked
                                                 : RecordForm::fixed_blocked;
  file.format = {form, output_bytes, output.is_spanned ? output.block_bytes : block_bytes};
  // A label's maximum record length may exceed what a block, and so any real record, can hold.
  if (form == RecordForm::variable_blocked) {
    file.format.block_bytes = std::min(block_bytes, access::variable_block_bytes_max);
    file.format.record_bytes =
        block_bytes < least ? 0
                            : std::min(output_bytes, file.format.block_bytes - descriptor_bytes);
  }
  return file;
}

std::vector<std::pair<std::string, access::LogicalUnit>> Plan::work_files() const {
  std::vector<std::pair<std::string, access::LogicalUnit>> files;
  const std::string prefix = item_or(filenames, input_count + 1, work_name).substr(0, 4);
  for (std::uint32_t index = 0; index < work_file_count; ++index) {
    files.emplace_back(fmt::format("{}WK{}", prefix, index + 1),
                       unit_or(item_or(work_units, index, ""), input_count + 2 + index));
  }
  return files;
}

Result<> fit_to_records(Plan& plan) {
  if (plan.input_bytes > record_bytes_max)
    return invalid("a record may have {} bytes at most", record_bytes_max);
  if (*plan.is_variable && plan.input_bytes <= descriptor_bytes)
    return invalid("RECORD: the length of a variable record includes its 4-byte descriptor word");
  if (plan.output.is_spanned && !*plan.is_variable) return invalid("OUTFIL: SPAN needs TYPE=V");
  if (plan.condition)
    TRY(check_within(plan.condition->last_field(), plan.input_bytes,
                     plan.omits ? "OMIT" : "INCLUDE"));
  const std::uint32_t sorted_bytes = TRY(fit_reformat(plan, plan.inrec, plan.input_bytes, "INREC"));
  for (const Key& key : plan.keys)
    TRY(check_within(key.field, sorted_bytes, plan.work == Plan::Work::merge ? "MERGE" : "SORT"));
  if (plan.sums) TRY(fit_sums(plan, sorted_bytes));
  const std::uint32_t made_bytes = TRY(fit_reformat(plan, plan.outrec, sorted_bytes, "OUTREC"));
  if (plan.output_bytes == 0) plan.output_bytes = made_bytes;
  if (*plan.is_variable || plan.output_bytes == made_bytes) return {};
  return invalid("RECORD: the third length is {}, and the output records have {} bytes",
                 plan.output_bytes, made_bytes);
}

}  // namespace vse::sort
