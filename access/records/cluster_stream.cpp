#include "access/records/cluster_stream.h"

#include <algorithm>

namespace vse::access {
namespace {

using vsam::Feedback;
using vsam::Processing;

Result<vsam::FileName> cluster_name_of(const Task& task, const FileRequest& request) {
  if (request.cluster_name) return *request.cluster_name;
  const auto* label = request.label ? std::get_if<DiskLabel>(&*request.label) : nullptr;
  return label != nullptr ? vsam::FileName::from_label(task, *label)
                          : vsam::FileName::from_label(task, request.filename);
}

}  // namespace

ClusterStream::ClusterStream(std::unique_ptr<vsam::Acb> acb, const FileRequest& request)
    : acb_(std::move(acb)),
      rpl_(*acb_),
      takes_any_order_(request.cluster.takes_any_order),
      replaces_(request.replaces) {}

OpenedStream ClusterStream::open(const FileEnvironment& environment, const FileRequest& request) {
  if (request.use != FileUse::input && request.use != FileUse::output) {
    return fail(Fault::unsupported, "{} is a cluster, which only an ACB can open for update",
                request.filename);
  }
  vsam::AcbOptions options = request.cluster.acb;
  options.output = request.use == FileUse::output;
  options.reset = options.reset && options.output;
  if (request.replaces) options.strings = std::max(options.strings, 2U);
  const vsam::FileName name = TRY(cluster_name_of(environment.task, request));
  auto acb = TRY(vsam::Acb::open(environment.vsam, environment.task, name, options));
  std::unique_ptr<ClusterStream> stream(new ClusterStream(std::move(acb), request));
  if (options.output) stream->prepare_output(request.cluster.continues_numbers);
  if (!request.cluster.first_key.empty()) TRY(stream->start_at_key(request.cluster.first_key));
  return stream;
}

RecordFormat ClusterStream::format() const {
  const auto longest = narrow<std::uint32_t>(acb_->record_lengths().longest);
  if (acb_->cluster().average_record_bytes == longest) return {RecordForm::fixed_blocked, longest};
  return {RecordForm::variable_blocked, longest + descriptor_bytes};
}

Result<> ClusterStream::point() {
  rpl_.options.greater_or_equal = true;
  return succeeded(rpl_.point()) ? Result<>{} : rpl_.error();
}

Result<> ClusterStream::start_at_key(Bytes generic_key) {
  rpl_.key = generic_key;
  rpl_.options.generic = true;
  return point();
}

Result<> ClusterStream::start_at_number(std::uint64_t rba_or_number) {
  rpl_.number = rba_or_number;
  rpl_.options.generic = false;
  return point();
}

// Zero if the cluster is empty.
std::uint64_t ClusterStream::last_record_number() {
  const vsam::RequestOptions usual =
      std::exchange(rpl_.options, {.processing = Processing::direct,
                                   .direction = vsam::Direction::backward,
                                   .last_record = true});
  const std::uint64_t last = !acb_->is_loading() && succeeded(rpl_.get()) ? record_number() : 0;
  rpl_.options = usual;
  return last;
}

// Record numbers and the alternate keys of a path need not rise, so they take direct PUTs.
void ClusterStream::prepare_output(bool continues_numbers) {
  const bool is_numbered = acb_->cluster().is_numbered();
  if (is_numbered && continues_numbers) next_number_ = last_record_number() + 1;
  if (is_numbered || (acb_->is_path() && !takes_any_order_))
    rpl_.options.processing = Processing::direct;
}

Result<> ClusterStream::put(Bytes record) {
  rpl_.number = next_number_++;
  const Feedback feedback = rpl_.put(record);
  if (succeeded(feedback)) return {};
  return retry_put(record, feedback);
}

Result<> ClusterStream::retry_put(Bytes record, Feedback feedback) {
  if (takes_any_order_) {
    rpl_.options.processing = Processing::direct;
    if (feedback == Feedback::out_of_sequence) feedback = rpl_.put(record);
  }
  if (feedback == Feedback::duplicate_key && replaces_) return replace(record);
  return succeeded(feedback) ? Result<>{} : rpl_.error();
}

Result<> ClusterStream::replace(Bytes record) {
  if (acb_->is_loading()) TRY(acb_->temporary_close());
  vsam::Rpl& update = update_rpl_ ? *update_rpl_ : update_rpl_.emplace(*acb_);
  update.options = {.processing = Processing::direct, .intent = vsam::Intent::update};
  update.key = key_in(record);
  update.number = rpl_.number;
  Feedback feedback = update.get();
  if (succeeded(feedback)) feedback = update.put(record);
  // In these cases it was a unique alternate index that refused the record, so it stays refused.
  const bool stays_refused =
      feedback == Feedback::not_found || feedback == Feedback::keyed_request_on_esds;
  Result<> outcome = succeeded(feedback) ? Result<>{} : (stays_refused ? rpl_ : update).error();
  update.end_request();
  return outcome;
}

}  // namespace vse::access
