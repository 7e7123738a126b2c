#include "jcl/step/program_file.h"

#include "access/labels/label_lookup.h"
#include "access/liocs/tape/tape_unit.h"
#include "access/piocs/excp.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/requests/rpl.h"
#include "jcl/cards/operands.h"
#include "jcl/step/numbered_output.h"

namespace vse::jcl {
namespace {

using access::FileUse;
using access::RecordForm;
using access::Rewind;

class SequentialRecords final : public RecordReader, public RecordWriter {
 public:
  // `after` is what the tape does once CLOSE has left it where it was.
  SequentialRecords(std::unique_ptr<access::RecordFile> file, std::function<Result<>()> after)
      : file_(std::move(file)), after_(std::move(after)) {}

  access::RecordFormat format() const override { return file_->format(); }
  Result<std::optional<Bytes>> get() override { return file_->get(); }
  Result<> put(Bytes record) override { return file_->put(record); }
  Result<> close() override {
    TRY(file_->close());
    return after_ ? after_() : Result<>{};
  }

 private:
  std::unique_ptr<access::RecordFile> file_;
  std::function<Result<>()> after_;
};

class ClusterRecords final : public RecordReader, public RecordWriter {
 public:
  explicit ClusterRecords(std::unique_ptr<vsam::Acb> acb) : acb_(std::move(acb)), rpl_(*acb_) {}

  Result<> start_at(Bytes key) {
    rpl_.key = key;
    rpl_.options.generic = rpl_.options.greater_or_equal = true;
    return succeeded(rpl_.point()) ? Result<>{} : failure();
  }

  // Records of a numbered cluster follow its last.
  void prepare_output() {
    if (acb_->is_path()) rpl_.options.processing = vsam::Processing::direct;
    if (acb_->cluster().is_numbered()) go_to_last_number(*acb_, rpl_);
  }

  access::RecordFormat format() const override {
    const auto longest = narrow<std::uint32_t>(acb_->record_lengths().longest);
    if (acb_->cluster().average_record_bytes == longest)
      return {RecordForm::fixed_blocked, longest};
    return {RecordForm::variable_blocked, longest + access::descriptor_bytes};
  }

  Result<std::optional<Bytes>> get() override {
    const vsam::Feedback feedback = rpl_.get();
    if (succeeded(feedback)) return rpl_.record();
    if (feedback == vsam::Feedback::end_of_data) return std::nullopt;
    return failure();
  }

  Result<> put(Bytes record) override {
    ++rpl_.number;
    return succeeded(rpl_.put(record)) ? Result<>{} : failure();
  }

  Result<> close() override { return acb_->close(); }

 private:
  Error failure() const {
    const Error error = rpl_.error();
    return fail(error.fault, "{}: {}", acb_->file().name, error.detail);
  }

  std::unique_ptr<vsam::Acb> acb_;
  vsam::Rpl rpl_;
};

bool is_on_tape(const access::Task& task, const FileChoice& file) {
  const auto label = task.labels.find(file.filename);
  if (label && std::holds_alternative<access::TapeLabel>(*label)) return true;
  if (!file.unit || (label && !file.is_unlabelled)) return false;
  const auto device = access::device_of(task, *file.unit);
  return device ? (*device)->info().device_class == channel::DeviceClass::tape
                : file.is_unlabelled && !label;
}

Result<std::unique_ptr<SequentialRecords>> open_on_tape(access::Task& task, const FileChoice& file,
                                                        FileUse use) {
  if (!file.unit)
    return invalid("{} is a tape file, and its logical unit is not given", file.filename);
  const auto move = [&task, unit = *file.unit](Rewind rewind) -> Result<> {
    if (rewind == Rewind::no_rewind || !access::device_of(task, unit)) return {};
    return access::TapeUnit(task, unit)
        .control(rewind == Rewind::unload ? access::TapeControl::unload
                                          : access::TapeControl::rewind);
  };
  // A DTF has one REWIND= for both ends.
  const bool agree = (file.at_open == Rewind::no_rewind) == (file.at_close == Rewind::no_rewind);
  if (!agree) TRY(move(file.at_open));
  auto opened = TRY(access::open_tape_file(
      task, {.filename = file.filename,
             .use = use,
             .format = file.format,
             .unit = *file.unit,
             .labels = file.is_unlabelled ? access::TapeLabels::none : access::TapeLabels::standard,
             .rewind = agree ? file.at_close : Rewind::no_rewind,
             .leading_tape_mark = file.leading_tape_mark}));
  return std::make_unique<SequentialRecords>(
      std::move(opened),
      [move, last = agree ? Rewind::no_rewind : file.at_close] { return move(last); });
}

// Nothing unless the DLBL names a cluster, a SAM ESDS or a path that is defined.
Result<std::optional<vsam::Cluster>> catalog_entry_for(Step& step, const std::string& filename) {
  const auto disk = access::find_disk_label(step.task.labels, filename);
  if (!disk || disk->code != access::DiskFileCode::vsam) return std::nullopt;
  const vsam::FileName file = TRY(vsam::FileName::from_label(step.task, filename));
  vsam::CatalogAccess access(step.vsam.catalogs(), step.task);
  const vsam::Catalog* catalog = TRY(access.open(file.catalog));
  const auto* cluster = catalog->find<vsam::Cluster>(catalog->base_of(file.name));
  if (cluster == nullptr) return std::nullopt;
  return *cluster;
}

template <class Side>
Result<std::unique_ptr<Side>> open_records(Step& step, const FileChoice& file, FileUse use) {
  const bool writes = use == FileUse::output;
  const auto cluster = TRY(cluster_for(step, file.filename));
  if (!file.first_key.empty() && !cluster)
    return invalid("{} is no cluster, so it has no keys", file.filename);
  if (is_on_tape(step.task, file)) return TRY(open_on_tape(step.task, file, use));
  const auto label = access::find_disk_label(step.task.labels, file.filename);
  const bool is_managed = label && label->code == access::DiskFileCode::vsam;
  // VSAM's own OPEN says best that a cluster is missing.
  const bool is_missing =
      file.is_cluster && is_managed && !cluster && !TRY(catalog_entry_for(step, file.filename));
  if (cluster || is_missing) {
    auto records =
        std::make_unique<ClusterRecords>(TRY(vsam::Acb::open(step.vsam, step.task, file.filename,
                                                             {.output = writes,
                                                              .reset = writes && file.resets,
                                                              .password = file.password,
                                                              .allow_empty = true,
                                                              .quiet = true})));
    if (writes) records->prepare_output();
    if (!file.first_key.empty()) TRY(records->start_at(file.first_key));
    return records;
  }
  access::Dtfsd dtf{
      .filename = file.filename, .use = use, .format = file.format, .unit = file.unit};

  // Reading as spanned takes any variable records, but a SAM ESDS knows no spanning.
  if (is_managed && !writes && dtf.format.form == RecordForm::spanned_blocked)
    dtf.format.form = RecordForm::variable_blocked;
  return std::make_unique<SequentialRecords>(TRY(access::open_disk_file(step.task, dtf)), nullptr);
}

}  // namespace

Result<std::optional<vsam::Cluster>> cluster_for(Step& step, const std::string& filename) {
  auto entry = TRY(catalog_entry_for(step, filename));
  if (entry && entry->sam_format != vsam::SamFormat::none) return std::nullopt;
  return entry;
}

Result<> check_distinct(Step& step, const std::string& input, const std::string& output) {
  const auto from = vsam::FileName::from_label(step.task, input);
  const auto to = vsam::FileName::from_label(step.task, output);
  if (!from || !to || from->name != to->name || from->catalog != to->catalog) return {};
  return invalid("{} is both the input and the output", from->name);
}

Result<std::unique_ptr<RecordReader>> open_reader(Step& step, const FileChoice& file) {
  return open_records<RecordReader>(step, file, FileUse::input);
}

std::unique_ptr<RecordReader> reader_of(std::unique_ptr<access::RecordFile> file) {
  return std::make_unique<SequentialRecords>(std::move(file), nullptr);
}

Result<std::unique_ptr<RecordWriter>> open_writer(Step& step, const FileChoice& file) {
  return open_records<RecordWriter>(step, file, FileUse::output);
}

}  // namespace vse::jcl
