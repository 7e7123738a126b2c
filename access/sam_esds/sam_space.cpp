#include "access/sam_esds/sam_space.h"

#include "access/labels/open_dialogue.h"
#include "access/sam_esds/implicit_define.h"
#include "access/vsam/requests/rpl.h"

namespace vse::vsam {
namespace {

using access::BlockAddress;
using access::FileUse;
using access::RecordFormat;

class SamEsdsFile final : public access::BlockFile {
 public:
  SamEsdsFile(std::unique_ptr<Acb> acb, FileUse use, RecordFormat format)
      : acb_(std::move(acb)), rpl_(*acb_), use_(use), format_(format) {
    if (use == FileUse::work) next_write_ = 0;
  }

  RecordFormat format() const override { return format_; }

  Result<std::optional<Bytes>> read() override {
    if (at_end_) return std::nullopt;
    rpl_.options.intent = use_ == FileUse::input ? Intent::no_update : Intent::update;
    const Feedback feedback = rpl_.get();
    if (feedback == Feedback::end_of_data) return std::nullopt;
    if (!succeeded(feedback)) return rpl_.error();
    next_write_ = rpl_.rba() + 1;
    return rpl_.record();
  }

  Result<> write(Bytes block) override {
    if (const auto end = std::exchange(next_write_, std::nullopt)) TRY(acb_->truncate(*end));
    rpl_.options.intent = Intent::no_update;
    const Feedback feedback = rpl_.put(block);
    if (feedback == Feedback::cannot_extend || feedback == Feedback::four_gigabytes) {
      return fail(Fault::bad_request, access::OpenCondition::no_more_extents,
                  "4250I NO MORE AVAILABLE EXTENTS {} {}", acb_->file().label.filename,
                  rpl_.error().detail);
    }
    return outcome_of(feedback);
  }

  Result<> rewrite(Bytes block) override {
    rpl_.options.intent = Intent::update;
    return outcome_of(rpl_.put(block));
  }

  Result<BlockAddress> note() override { return BlockAddress{rpl_.rba()}; }

  Result<> point(std::optional<BlockAddress> address) override {
    rpl_.number = static_cast<Rba>(address.value_or(BlockAddress{0}));
    next_write_ = rpl_.number;
    const Feedback feedback = rpl_.point();
    at_end_ = !address && feedback == Feedback::invalid_rba;
    return at_end_ ? Result<>{} : outcome_of(feedback);
  }

  // VSAM chooses the volumes, so there is none to end.
  Result<> force_end_of_volume() override { return {}; }

  Result<> close(access::StepEnd end) override { return acb_->close(end); }

 private:
  Result<> outcome_of(Feedback feedback) const {
    return succeeded(feedback) ? Result<>{} : rpl_.error();
  }

  std::unique_ptr<Acb> acb_;
  Rpl rpl_;
  FileUse use_;
  RecordFormat format_;
  bool at_end_ = false;
  // Where the file ends if the next thing is a write; nothing while that is its present end.
  std::optional<Rba> next_write_;
};

enum class FormFamily { fixed, variable, undefined };

FormFamily family_of(access::RecordForm form) {
  using enum access::RecordForm;
  if (form == fixed_blocked || form == fixed_unblocked) return FormFamily::fixed;
  return form == undefined ? FormFamily::undefined : FormFamily::variable;
}

// The program's format, fitted to the cluster's.
Result<RecordFormat> agree_on_format(const FileName& file, const Cluster& cluster, FileUse use,
                                     RecordFormat format) {
  const RecordFormat defined = record_format_of(cluster);
  const auto refused = [&](std::string_view why) {
    return open_error(OpenCode::conflicting_options, file, fmt::format("{} {}", file.name, why));
  };
  if (!defined.form)
    return refused(
        "is no SAM ESDS, so a sequential file cannot open it; define it with NONINDEXED "
        "RECORDFORMAT(...)");
  if (!format.form) return defined;
  const FormFamily family = family_of(*format.form);
  const bool writes = use == FileUse::output || use == FileUse::work;
  if (family_of(*defined.form) != FormFamily::undefined &&
      (family != FormFamily::undefined || writes)) {
    if (family != family_of(*defined.form))
      return refused("has another RECORDFORMAT than the program's file");
    if (family == FormFamily::fixed && format.record_bytes != 0 &&
        format.record_bytes != defined.record_bytes) {
      return refused(fmt::format("has records of {} bytes, but the program's have {}",
                                 defined.record_bytes, format.record_bytes));
    }
    const std::uint32_t longest = format.record_bytes;
    format = defined;
    if (family == FormFamily::variable && longest != 0) format.record_bytes = longest;
  }
  if (format.record_bytes == 0) format.record_bytes = defined.record_bytes;
  if (format.block_bytes == 0 || format.block_bytes > defined.block_bytes || !writes)
    format.block_bytes = defined.block_bytes;
  if (family == FormFamily::fixed) format.block_bytes -= format.block_bytes % format.record_bytes;
  if (writes &&
      format.record_bytes + (family == FormFamily::variable ? 4 : 0) > format.block_bytes) {
    return refused(fmt::format("has a RECORDSIZE of {}, too small for the program's records",
                               defined.block_bytes));
  }
  format.record_bytes =
      std::min(format.record_bytes,
               family == FormFamily::variable ? format.block_bytes - 4 : format.record_bytes);
  return format;
}

}  // namespace

Result<std::unique_ptr<access::BlockFile>> SamSpace::open(access::Task& task,
                                                          const access::DiskLabel& label,
                                                          FileUse use, RecordFormat format) {
  FileName file = TRY(FileName::from_label(task, label));
  if (format.form == access::RecordForm::spanned_blocked ||
      format.form == access::RecordForm::spanned_unblocked) {
    return open_error(OpenCode::conflicting_options, file, "a SAM ESDS takes no spanned records",
                      Fault::unsupported);
  }
  const bool writes = use == FileUse::output || use == FileUse::work;
  file.label.at_open = writes ? label.at_open.value_or(access::OpenDisposition::new_file)
                              : access::OpenDisposition::old_file;
  if (use == FileUse::work)
    file.label.at_close = label.at_close.value_or(access::CloseDisposition::remove);
  if (writes) TRY(define_implicitly(vsam_, task, file, format));
  // A format mismatch must be detected before OPEN resets the file, or CLOSE disposes of it.
  {
    CatalogAccess access(vsam_.catalogs(), task);
    if (const auto catalog = access.open(file.catalog)) {
      const auto* cluster = (*catalog)->find<Cluster>((*catalog)->base_of(file.name));
      if (cluster != nullptr) format = TRY(agree_on_format(file, *cluster, use, format));
    }
  }
  auto acb = TRY(Acb::open(vsam_, task, file,
                           {.output = use != FileUse::input,
                            .allow_empty = true,
                            .load_mode = false,
                            .sam_blocks = true,
                            .updates_only = !writes,
                            .quiet = true}));
  if (acb->warning() != OpenCode::ok) task.console.tell(acb->warning_text());
  return std::make_unique<SamEsdsFile>(std::move(acb), use, format);
}

}  // namespace vse::vsam
