#include "programs/idcams/records/sink.h"

#include "access/liocs/common/record_format.h"
#include "base/text.h"
#include "programs/idcams/records/catalog_records.h"
#include "programs/idcams/records/file_operand.h"

namespace vse::idcams {
namespace {

// Takes a record size that ENVIRONMENT does not give from the input's longest record.
void complete_format(access::RecordFormat& format, std::size_t longest, bool is_in_vsam_space) {
  const auto record_bytes = narrow<std::uint32_t>(longest);
  const access::RecordForm form = format.form.value_or(access::RecordForm::undefined);
  if (format.record_bytes != 0 || record_bytes == 0) return;
  if (access::is_spanned(form)) {
    format.record_bytes = record_bytes + access::descriptor_bytes;
  } else if (form == access::RecordForm::fixed_blocked ||
             (format.block_bytes == 0 &&
              (access::is_fixed(form) || (is_in_vsam_space && format.form)))) {
    format.record_bytes =
        record_bytes + (access::has_descriptors(form) ? access::descriptor_bytes : 0);
  }
}

Result<access::FileRequest> output_request(const Context& context, const Parameter& command,
                                           const Source& source, access::FileRequest request) {
  if (request.cluster_name) {
    if (source.is_cluster(*request.cluster_name))
      return fail(Fault::bad_request, "{} is both the input and the output", source.name());
    request.replaces = command.has("REPLACE");
    request.cluster.acb.reset = command.has("REUSE");
    request.cluster.continues_numbers = false;
    return request;
  }
  if (request.filename == "SYSLST") return access::system_unit_request(access::syslst);
  if (request.filename == "SYSPCH") return access::system_unit_request(access::syspch);
  complete_format(request.format, source.record_bytes_max(),
                  access::has_vsam_label(context.task, request));
  return request;
}

}  // namespace

std::string key_text(const CodePage& code_page, Bytes key) {
  const std::string text = code_page.decode(key);
  return text == code_page.decode_printable(key) ? text : fmt::format("X'{}'", to_hex(key));
}

Sink::Sink(Context& context, const Source& source, std::string name,
           std::unique_ptr<access::RecordStream> file)
    : context_(&context),
      source_(&source),
      name_(std::move(name)),
      file_(std::move(file)),
      cluster_(file_->cluster()) {}

Result<Sink> Sink::open(Context& context, const Parameter& command, const Source& source) {
  const Parameter& operand = command.has("OUTFILE") ? command["OUTFILE"] : command["OUTDATASET"];
  const FileOperand named = TRY(file_operand(context, command, operand, access::FileUse::output));
  if (named.is_catalog)
    return Sink(context, source, named.name(), open_catalog_reload(context, named.as_catalog()));
  const auto request = TRY(output_request(context, command, source, named.request));
  auto file = TRY(open_and_report(context, request));
  Sink sink(context, source, named.name(), std::move(file));
  if (sink.cluster_ != nullptr) {
    TRY(sink.prepare_cluster(request.replaces));
  } else if (request.device == access::DeviceChoice::system_unit) {
    sink.is_listing_ = request.unit == access::syslst;
    sink.is_punch_ = request.unit == access::syspch;
    if (sink.is_punch_) sink.longest_ = channel::unit_record::card_columns;
  } else {
    sink.limit_lengths_to(sink.file_->format());
  }
  return sink;
}

void Sink::limit_lengths_to(const access::RecordFormat& format) {
  const bool is_variable = access::has_descriptors(*format.form);
  longest_ = format.record_bytes - (is_variable ? access::descriptor_bytes : 0);
  shortest_ = access::is_fixed(*format.form) ? longest_ : is_variable ? 0 : 1;
}

Result<> Sink::prepare_cluster(bool replaces) {
  const vsam::Acb& acb = cluster_->acb();
  cluster_->set_replaces(replaces && !acb.is_path());
  if (!acb.cluster().is_numbered()) return {};
  keeps_numbers_ = source_->order() == Source::Order::number;
  if (keeps_numbers_ || acb.is_loading()) return {};
  return fail(Fault::bad_request,
              "{} holds records, so only another NUMBERED cluster can be merged into it", name_);
}

bool Sink::refuse_length(std::size_t length) {
  reject_length(length, is_punch_ ? 1 : shortest_, longest_);
  return false;
}

// False if the copy may go on.
Result<bool> Sink::report_error(Bytes record, const Error& error) {
  if (cluster_ == nullptr) return error;
  using vsam::Feedback;
  const auto feedback = error.condition.as<Feedback>();
  if (feedback == Feedback::invalid_length) {
    const auto [shortest, longest] = cluster_->acb().record_lengths();
    reject_length(record.size(), shortest, longest);
  } else if (feedback == Feedback::duplicate_key) {
    reject(message::duplicate_record, cluster_->key_in(record), error.detail);
  } else if (feedback == Feedback::out_of_sequence) {
    reject(message::out_of_sequence, cluster_->key_in(record),
           "its key is below the one before; sort the input first");
  } else if (feedback == Feedback::outside_key_ranges || feedback == Feedback::too_many_pointers) {
    context_->report.explain(report_request_error(*context_, name_, error));
  } else {
    return report_request_error(*context_, name_, error);
  }
  return false;
}

// The message names the record by `key`, or else as the input knows it.
void Sink::reject(const Message& message, Bytes key, std::string_view why) {
  const bool has_key = !key.empty() || source_->order() == Source::Order::key;
  Report& report = context_->report;
  report.say(message::action_error, name_);
  report.say(message, has_key
                          ? key_text(context_->task.code_page, key.empty() ? source_->key() : key)
                          : std::to_string(source_->position()));
  report.explain(why);
}

void Sink::reject_length(std::size_t length, std::size_t shortest, std::size_t longest) {
  reject(message::invalid_length, {},
         fmt::format("it has {} bytes, and those of {} have {}{}", length, name_,
                     shortest == longest ? "" : fmt::format("{} to ", shortest), longest));
}

}  // namespace vse::idcams
