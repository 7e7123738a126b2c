#include "access/liocs/sequential_file.h"

#include "access/labels/open_dialogue.h"
#include "access/liocs/disk/disk_blocks.h"
#include "access/liocs/tape/tape_blocks.h"

namespace vse::access {
namespace {

class IgnoredBlocks final : public BlockFile {
 public:
  explicit IgnoredBlocks(const RecordFormat& format) : format_(format) {}
  RecordFormat format() const override { return format_; }
  Result<std::optional<Bytes>> read() override { return std::nullopt; }
  Result<> write(Bytes /*block*/) override { return {}; }
  Result<> rewrite(Bytes /*block*/) override { return {}; }
  Result<BlockAddress> note() override { return BlockAddress{}; }
  Result<> point(std::optional<BlockAddress> /*address*/) override { return {}; }
  Result<> force_end_of_volume() override { return {}; }
  Result<> control(TapeControl /*operation*/) override { return {}; }
  Result<> close(StepEnd /*end*/) override { return {}; }

 private:
  RecordFormat format_;
};

bool is_ignored(const Task& task, std::optional<LogicalUnit> unit) {
  return unit && task.assignments.find(*unit).state == Assignment::State::ignored;
}

Result<std::unique_ptr<RecordFile>> open_ignored(const std::string& filename, FileUse use,
                                                 const RecordFormat& wanted) {
  const bool writes = use == FileUse::output || use == FileUse::work;
  const RecordFormat format =
      TRY(output_format(filename, writes ? wanted : RecordFormat{}, tape_block_sizes));
  return std::make_unique<RecordFile>(std::make_unique<IgnoredBlocks>(format), use, filename);
}

}  // namespace

Result<std::unique_ptr<RecordFile>> open_disk_file(Task& task, const Dtfsd& dtf) {
  const OpenKind kind = dtf.use == FileUse::work     ? OpenKind::work
                        : dtf.use == FileUse::output ? OpenKind::disk_output
                                                     : OpenKind::disk_input;
  const OpenDialogue dialogue(task, kind, dtf.filename);
  const auto label = dialogue.disk_label(dtf.label);
  const bool extent_names_unit = label && !label->extents.empty() && label->extents.front().unit;
  if (is_ignored(task, extent_names_unit ? label->extents.front().unit : dtf.unit)) {
    return open_ignored(dtf.filename, dtf.use, dtf.format);
  }
  if (!label) return label.error();
  std::unique_ptr<BlockFile> blocks;
  if (label->code != DiskFileCode::vsam) {
    blocks = TRY(open_disk_blocks(dialogue, dtf, *label));
  } else if (task.managed_space != nullptr) {
    blocks = TRY(task.managed_space->open(task, *label, dtf.use, dtf.format));
  } else {
    return dialogue.cancel(OpenCondition::invalid_function,
                           "sequential files in VSAM space are not supported here");
  }
  return std::make_unique<RecordFile>(std::move(blocks), dtf.use, dtf.filename);
}

Result<std::unique_ptr<RecordFile>> open_tape_file(Task& task, const Dtfmt& dtf) {
  if (is_ignored(task, dtf.unit)) return open_ignored(dtf.filename, dtf.use, dtf.format);
  auto blocks = TRY(open_tape_blocks(OpenDialogue(task, OpenKind::tape, dtf.filename), dtf));
  return std::make_unique<RecordFile>(std::move(blocks), dtf.use, dtf.filename, dtf.direction);
}

}  // namespace vse::access
