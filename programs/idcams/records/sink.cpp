#include "programs/idcams/records/sink.h"

#include "access/liocs/common/record_format.h"
#include "access/vsam/catalog/manage/catalog_copy.h"
#include "base/text.h"
#include "programs/idcams/records/sequential.h"

namespace vse::idcams {
namespace {

using namespace vsam;

// Says which record of the input a message is about.
class Rejections {
 public:
  Rejections(Context& context, const Source& source, std::string output)
      : context_(context), source_(source), output_(std::move(output)) {}

  bool reject(const Message& message, Bytes key, std::string_view why) const {
    const bool has_key = !key.empty() || source_.order() == Source::Order::key;
    context_.report.say(message::action_error, output_);
    context_.report.say(
        message, has_key ? key_text(context_.task.code_page, key.empty() ? source_.key() : key)
                         : std::to_string(source_.position()));
    context_.report.explain(why);
    return false;
  }
  bool reject_length(std::size_t length, std::size_t shortest, std::size_t longest) const {
    return reject(message::invalid_length, {},
                  fmt::format("it has {} bytes, and those of {} have {}{}", length, output_,
                              shortest == longest ? "" : fmt::format("{} to ", shortest), longest));
  }

 private:
  Context& context_;
  const Source& source_;
  std::string output_;
};

class FileSink final : public Sink {
 public:
  FileSink(Rejections rejections, std::unique_ptr<access::RecordFile> file)
      : rejections_(std::move(rejections)), file_(std::move(file)) {
    const access::RecordFormat& format = file_->format();
    const bool is_variable = access::has_descriptors(*format.form);
    longest_ = format.record_bytes - (is_variable ? access::descriptor_bytes : 0);
    shortest_ = access::is_fixed(*format.form) ? longest_ : is_variable ? 0 : 1;
  }

  Result<bool> put(Bytes record) override {
    if (record.size() < shortest_ || record.size() > longest_)
      return rejections_.reject_length(record.size(), shortest_, longest_);
    TRY(file_->put(record));
    return true;
  }
  Result<> close() override { return file_->close(); }

 private:
  Rejections rejections_;
  std::unique_ptr<access::RecordFile> file_;
  std::size_t shortest_ = 0;
  std::size_t longest_ = 0;
};

class SystemUnitSink final : public Sink {
 public:
  SystemUnitSink(Rejections rejections, Context& context, bool punches)
      : rejections_(std::move(rejections)), context_(context), punches_(punches) {}

  Result<bool> put(Bytes record) override {
    constexpr std::size_t punch_columns = 80;
    if (punches_ && record.size() > punch_columns)
      return rejections_.reject_length(record.size(), 1, punch_columns);
    if (!punches_) context_.report.line(context_.task.code_page.decode_printable(record));
    TRY(punches_ ? context_.step.syspch.punch(record) : context_.report.flush());
    return true;
  }
  Result<> close() override { return {}; }

 private:
  Rejections rejections_;
  Context& context_;
  bool punches_;
};

class CatalogSink final : public Sink {
 public:
  CatalogSink(Context& context, CatalogChoice catalog)
      : context_(context), catalog_(std::move(catalog)) {}

  Result<bool> put(Bytes record) override {
    constexpr std::size_t bytes_max = 1 << 30;
    if ((bytes_ += record.size()) > bytes_max)
      return fail(Fault::bad_request, "the input is too large to be an unloaded catalog");
    records_.push_back(to_vector(record));
    return true;
  }

  Result<> close() override {
    context_.report.say(message::catalog_reloaded);
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    Catalog* catalog = TRY(open_catalog(access, catalog_, PasswordLevel::master));
    const std::vector<std::string> left_out = TRY(reload_catalog(access, *catalog, records_));
    for (const std::string& why : left_out) {
      context_.report.say(message::not_reloaded);
      context_.report.explain(why);
    }
    return access.commit();
  }

 private:
  Context& context_;
  CatalogChoice catalog_;
  std::vector<ByteVector> records_;
  std::size_t bytes_ = 0;
};

class ClusterSink final : public Sink {
 public:
  ClusterSink(Context& context, const Source& source, std::unique_ptr<Acb> acb, bool replaces)
      : rejections_(context, source, acb->file().name),
        context_(context),
        source_(source),
        acb_(std::move(acb)),
        rpl_(*acb_),
        replaces_(replaces) {
    const Cluster& cluster = acb_->cluster();
    // Numbers, and a path's records, come in any order.
    if (cluster.is_numbered() || acb_->is_path()) rpl_.options.processing = Processing::direct;
  }

  Result<> check_input() const {
    if (!acb_->cluster().is_numbered() || acb_->is_loading() ||
        source_.order() == Source::Order::number)
      return {};
    return fail(Fault::bad_request,
                "{} holds records, so only another NUMBERED cluster can be merged into it",
                acb_->file().name);
  }

  Result<bool> put(Bytes record) override {
    rpl_.number = source_.order() == Source::Order::number ? source_.position() : rpl_.number + 1;
    Feedback feedback = rpl_.put(record);
    if (feedback == Feedback::duplicate_key && replaces_ && !acb_->is_path())
      feedback = TRY(replace(record));
    if (succeeded(feedback)) return true;
    if (feedback == Feedback::invalid_length) return reject_length(record);
    if (feedback == Feedback::duplicate_key)
      return rejections_.reject(message::duplicate_record, key_in(record), rpl_.error().detail);
    if (feedback == Feedback::out_of_sequence)
      return rejections_.reject(message::out_of_sequence, key_in(record),
                                "its key is below the one before; sort the input first");
    if (feedback != Feedback::outside_key_ranges && feedback != Feedback::too_many_pointers)
      return report_request_error(context_, acb_->file().name, rpl_);
    context_.report.explain(report_request_error(context_, acb_->file().name, rpl_));
    return false;
  }

  Result<> close() override { return acb_->close(); }

 private:
  Bytes key_in(Bytes record) const { return record.subspan(acb_->key_offset(), acb_->key_bytes()); }

  bool reject_length(Bytes record) const {
    const auto [shortest, longest] = acb_->record_lengths();
    return rejections_.reject_length(record.size(), shortest, longest);
  }

  // A key that is not there was refused by a unique alternate index, and stays refused.
  Result<Feedback> replace(Bytes record) {
    if (acb_->is_loading()) TRY(acb_->temporary_close());
    Rpl old(*acb_);
    old.options = {.processing = Processing::direct, .intent = Intent::update};
    old.key = key_in(record);
    old.number = rpl_.number;
    if (old.get() == Feedback::not_found) return Feedback::duplicate_key;
    const Feedback replaced = old.put(record);
    if (succeeded(replaced) || replaced == Feedback::duplicate_key) return replaced;
    return report_request_error(context_, acb_->file().name, old);
  }

  Rejections rejections_;
  Context& context_;
  const Source& source_;
  std::unique_ptr<Acb> acb_;
  Rpl rpl_;
  bool replaces_;
};

// What the command leaves open is made to suit the input.
void suit_format(access::RecordFormat& format, std::size_t longest, bool is_managed) {
  const auto record_bytes = narrow<std::uint32_t>(longest);
  const access::RecordForm form = format.form.value_or(access::RecordForm::undefined);
  if (format.record_bytes != 0 || record_bytes == 0) return;
  if (access::is_spanned(form)) {
    format.record_bytes = record_bytes + access::descriptor_bytes;
  } else if (form == access::RecordForm::fixed_blocked ||
             (format.block_bytes == 0 && (access::is_fixed(form) || (is_managed && format.form)))) {
    format.record_bytes =
        record_bytes + (access::has_descriptors(form) ? access::descriptor_bytes : 0);
  }
}

}  // namespace

std::string key_text(const CodePage& code_page, Bytes key) {
  const std::string text = code_page.decode(key);
  return text == code_page.decode_printable(key) ? text : fmt::format("X'{}'", to_hex(key));
}

Result<std::unique_ptr<Sink>> Sink::open(Context& context, const Parameter& command,
                                         const Source& source) {
  const Parameter& operand = command.has("OUTFILE") ? command["OUTFILE"] : command["OUTDATASET"];
  const auto named = TRY(vsam_operand(context, command, operand));
  if (named && named->is_catalog)
    return std::make_unique<CatalogSink>(context, CatalogChoice{named->file.name, named->password});
  if (named) {
    if (named->file.name == source.name() && named->file.catalog == source.catalog())
      return fail(Fault::bad_request, "{} is both the input and the output", source.name());
    const AcbOptions options{
        .output = true, .reset = command.has("REUSE"), .strings = 2, .password = named->password};
    auto sink = std::make_unique<ClusterSink>(
        context, source, TRY(open_cluster(context, named->file, options)), command.has("REPLACE"));
    TRY(sink->check_input());
    return sink;
  }
  const std::string& name = operand.value().text;
  Rejections rejections(context, source, name);
  if (name == "SYSLST" || name == "SYSPCH")
    return std::make_unique<SystemUnitSink>(std::move(rejections), context, name == "SYSPCH");
  SequentialFile file = sequential_file_in(context, operand, access::FileUse::output);
  const auto label = disk_label(context, name);
  suit_format(file.format, source.record_bytes_max(),
              label && label->code == access::DiskFileCode::vsam);
  return std::make_unique<FileSink>(std::move(rejections), TRY(open_sequential(context, file)));
}

}  // namespace vse::idcams
