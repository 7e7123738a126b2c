#include "programs/idcams/records/source.h"

#include "jcl/step/system_units.h"
#include "programs/idcams/records/catalog_records.h"
#include "programs/idcams/records/file_operand.h"

namespace vse::idcams {
namespace {

constexpr std::array<std::string_view, 6> range_keywords{"FROMKEY",   "TOKEY",      "FROMADDRESS",
                                                         "TOADDRESS", "FROMNUMBER", "TONUMBER"};

// The cards after the command, up to /* or /*EOF.
access::OpenedStream open_data_cards(Context& context, const Parameter& operand) {
  constexpr std::size_t card_bytes = channel::unit_record::card_columns;
  const std::size_t columns = operand["ENVIRONMENT"]["RECORDSIZE"].number().value_or(card_bytes);
  if (columns == 0 || columns > card_bytes)
    return fail(Fault::bad_request, "a card has 1 to 80 columns");
  auto read_card = [&context] { return context.sysipt.read_data(); };
  return std::make_unique<jcl::SysiptStream<decltype(read_card)>>(read_card, context.task.code_page,
                                                                  columns, false);
}

access::OpenedStream open_input(Context& context, const Parameter& command,
                                const Parameter& operand, const FileOperand& named) {
  if (named.request.cluster_name && !named.is_catalog)
    return open_and_report(context, named.request);
  for (const std::string_view keyword : range_keywords) {
    if (command.has(keyword))
      return fail(Fault::bad_request, "{} needs a cluster; a sequential file takes SKIP and COUNT",
                  keyword);
  }
  if (named.is_catalog) return open_catalog_unload(context, named.as_catalog());
  if (named.name() == "SYSIPT") return open_data_cards(context, operand);
  return open_and_report(context, named.request);
}

}  // namespace

Source::Source(Context& context, std::string name, std::unique_ptr<access::RecordStream> file)
    : context_(&context),
      name_(std::move(name)),
      file_(std::move(file)),
      cluster_(file_->cluster()) {}

Result<Source> Source::open(Context& context, const Parameter& command) {
  const Parameter& operand = command.has("INFILE") ? command["INFILE"] : command["INDATASET"];
  const FileOperand named = TRY(file_operand(context, command, operand, access::FileUse::input));
  auto file = TRY(open_input(context, command, operand, named));
  Source source(context, named.name(), std::move(file));
  if (source.cluster_ != nullptr) TRY(source.select_in_cluster(command, named.is_component));
  TRY(source.skip_and_count(command));
  return source;
}

Result<> Source::select_in_cluster(const Parameter& command, bool by_address) {
  const vsam::Cluster& cluster = cluster_->acb().cluster();
  by_address = by_address || command.has("FROMADDRESS") || command.has("TOADDRESS");
  order_ = cluster_->acb().is_path()            ? Order::key
           : cluster.is_numbered()              ? Order::number
           : cluster.has_index() && !by_address ? Order::key
                                                : Order::address;
  if (order_ == Order::address && cluster.has_index()) cluster_->read_by_address();
  const std::string_view suffix = order_ == Order::key      ? "KEY"
                                  : order_ == Order::number ? "NUMBER"
                                                            : "ADDRESS";
  for (const std::string_view keyword : range_keywords) {
    if (command.has(keyword) && !keyword.ends_with(suffix))
      return fail(Fault::bad_request, "{} does not suit {}; use FROM{} and TO{}", keyword, name_,
                  suffix, suffix);
  }
  if (command.has("TOKEY")) last_key_ = TRY(generic_key(command["TOKEY"]));
  for (const std::string_view keyword : {"TOADDRESS", "TONUMBER"}) {
    if (command.has(keyword)) last_position_ = command[keyword].value().number;
  }
  has_range_end_ = command.has(fmt::format("TO{}", suffix));
  const Parameter* from = command.find(fmt::format("FROM{}", suffix));
  return from != nullptr ? start_at(*from) : Result<>{};
}

Result<> Source::start_at(const Parameter& from) {
  const ByteVector first_key = order_ == Order::key ? TRY(generic_key(from)) : ByteVector{};
  Result<> started = order_ == Order::key ? cluster_->start_at_key(first_key)
                                          : cluster_->start_at_number(from.value().number);
  if (!started) context_->report.say(message::positioning_error);
  return started;
}

// A key shorter than the file's is generic, with or without an asterisk after it.
Result<ByteVector> Source::generic_key(const Parameter& given) const {
  ByteVector bytes = TRY(key_of(*context_, given.value()));
  if (!given.value().hex && !given.value().quoted && bytes.size() > 1 &&
      given.value().text.ends_with('*'))
    bytes.pop_back();
  const std::uint32_t key_bytes = cluster_->acb().key_bytes();
  if (bytes.size() > key_bytes)
    return fail(Fault::bad_request, "{} has {} bytes, and the keys of {} have {}", given.keyword,
                bytes.size(), name_, key_bytes);
  return bytes;
}

Result<> Source::skip_and_count(const Parameter& command) {
  const std::uint64_t skipped = command["SKIP"].value().number;
  while (count_ < skipped) {
    if (TRY(next())) continue;
    context_->report.say(message::positioning_error);
    return fail(Fault::bad_request, "SKIP({}) passes the end of {}, which has {} records", skipped,
                name_, count_);
  }
  if (command.has("COUNT")) last_count_ = skipped + command["COUNT"].value().number;
  return {};
}

bool Source::is_past_range() const {
  if (order_ != Order::key) return position() > last_position_;
  return !last_key_.empty() && chars_of(key().first(last_key_.size())) > chars_of(last_key_);
}

Error Source::report_error(const Error& error) {
  return cluster_ != nullptr ? report_request_error(*context_, name_, error) : error;
}

std::uint64_t Source::position() const {
  if (cluster_ == nullptr) return count_;
  return order_ == Order::number ? cluster_->record_number() : cluster_->rba();
}

std::size_t Source::record_bytes_max() const {
  return cluster_ != nullptr ? cluster_->acb().record_lengths().longest
                             : file_->format().record_bytes;
}

bool Source::is_cluster(const vsam::FileName& file) const {
  return cluster_ != nullptr && file.name == name_ &&
         file.catalog == cluster_->acb().file().catalog;
}

}  // namespace vse::idcams
