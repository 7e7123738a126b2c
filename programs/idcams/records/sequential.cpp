#include "programs/idcams/records/sequential.h"

#include "access/labels/tape_labels.h"
#include "access/liocs/common/record_format.h"
#include "access/liocs/tape/tape_unit.h"

namespace vse::idcams {
namespace {

using access::FileUse;
using access::RecordForm;
using access::Rewind;

constexpr std::array<std::string_view, 8> tape_devices{"2400", "3410", "3420", "3430",
                                                       "3480", "3490", "3590", "8809"};

std::optional<RecordForm> form_in(const Parameter& format) {
  constexpr std::array forms{std::pair{"FIXUNB", RecordForm::fixed_unblocked},
                             std::pair{"FIXBLK", RecordForm::fixed_blocked},
                             std::pair{"VARUNB", RecordForm::variable_unblocked},
                             std::pair{"VARBLK", RecordForm::variable_blocked},
                             std::pair{"SPNUNB", RecordForm::spanned_unblocked},
                             std::pair{"SPNBLK", RecordForm::spanned_blocked},
                             std::pair{"UNDEF", RecordForm::undefined}};
  for (const auto& [keyword, form] : forms) {
    if (format.has(keyword)) return form;
  }
  return std::nullopt;
}

// An earlier job may have left the tape anywhere.
Result<bool> stands_before(access::Task& task, access::LogicalUnit unit,
                           const access::TapeLabel& wanted) {
  access::TapeUnit drive(task, unit);
  const std::uint32_t position = TRY(drive.position());
  const access::TapeLabelCodec codec(task.code_page);
  access::TapeFileLabel found;
  const bool at_header = TRY(drive.read()) == access::TapeUnit::ReadOutcome::block &&
                         codec.name_of(drive.block()) == "HDR1";
  if (at_header) codec.decode(drive.block(), found);
  TRY(drive.locate(position));
  return at_header && wanted.file_id.ends_with(found.file_id) &&
         wanted.file_sequence.value_or(found.file_sequence) == found.file_sequence;
}

void find_labelled_file(Context& context, const SequentialFile& file, access::LogicalUnit unit) {
  const auto label = context.task.labels.find(file.filename);
  const auto* tape = label ? std::get_if<access::TapeLabel>(&*label) : nullptr;
  if (file.use != FileUse::input || tape == nullptr || tape->file_id.empty()) return;
  // OPEN reports a drive that cannot be used.
  const auto is_there = stands_before(context.task, unit, *tape);
  if (is_there && !*is_there)
    static_cast<void>(access::TapeUnit(context.task, unit).control(access::TapeControl::rewind));
}

}  // namespace

std::optional<Rewind> rewind_in(const Parameter& given) {
  if (given.has("UNLOAD")) return Rewind::unload;
  if (given.has("REWIND")) return Rewind::rewind;
  return given.has("NOREWIND") ? std::optional(Rewind::no_rewind) : std::nullopt;
}

SequentialFile sequential_file_in(const Context& context, const Parameter& file, FileUse use) {
  const Parameter& environment = file["ENVIRONMENT"];
  const auto label = context.task.labels.find(file.value().text);
  SequentialFile described{
      .filename = environment.has("NOLABEL") ? "" : file.value().text,
      .use = use,
      .format = {form_in(environment["RECORDFORMAT"]),
                 environment["RECORDSIZE"].number().value_or(0),
                 environment["BLOCKSIZE"].number().value_or(0)},
      .is_tape = environment.has("NOLABEL") ||
                 (label ? std::holds_alternative<access::TapeLabel>(*label)
                        : std::ranges::count(tape_devices,
                                             environment["PRIMEDATADEVICE"].value().text) != 0),
      .rewind = rewind_in(environment)};
  // Decks give the longest variable record with or without its descriptor, and the block bounds it.
  access::RecordFormat& format = described.format;
  if (format.form && access::has_descriptors(*format.form) && format.record_bytes != 0) {
    const bool is_bounded = format.block_bytes != 0 && !access::is_spanned(*format.form);
    format.record_bytes = is_bounded ? 0 : format.record_bytes + access::descriptor_bytes;
  }
  return described;
}

Result<std::unique_ptr<access::RecordFile>> open_sequential(Context& context,
                                                            const SequentialFile& file) {
  const auto unit = access::LogicalUnit::programmer(file.use == FileUse::input ? 4 : 5);
  const std::string name = file.filename.empty() ? unit.name() : file.filename;
  if (file.is_tape && !file.rewind) find_labelled_file(context, file, unit);
  auto opened =
      file.is_tape
          ? access::open_tape_file(context.task,
                                   {.filename = name,
                                    .use = file.use,
                                    .format = file.format,
                                    .unit = unit,
                                    .labels = file.filename.empty() ? access::TapeLabels::none
                                                                    : access::TapeLabels::standard,
                                    .rewind = file.rewind.value_or(Rewind::no_rewind)})
          : access::open_disk_file(
                context.task,
                {.filename = name, .use = file.use, .format = file.format, .unit = unit});
  if (!opened) return report_open_error(context, name, opened.error());
  return opened;
}

}  // namespace vse::idcams
