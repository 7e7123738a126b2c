#include "programs/idcams/records/source.h"

#include "access/vsam/catalog/manage/catalog_copy.h"
#include "programs/idcams/records/sequential.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::size_t card_bytes = 80;
constexpr std::array<std::string_view, 6> positions{"FROMKEY",   "TOKEY",      "FROMADDRESS",
                                                    "TOADDRESS", "FROMNUMBER", "TONUMBER"};

class FileSource final : public Source {
 public:
  FileSource(std::string name, std::unique_ptr<access::RecordFile> file)
      : Source(std::move(name)), file_(std::move(file)) {}
  std::size_t record_bytes_max() const override { return file_->format().record_bytes; }
  Result<> close() override { return file_->close(); }

 private:
  Result<std::optional<Bytes>> read() override { return file_->get(); }

  std::unique_ptr<access::RecordFile> file_;
};

class CardSource final : public Source {
 public:
  CardSource(Context& context, std::size_t columns)
      : Source("SYSIPT"), context_(context), card_(columns) {}
  std::size_t record_bytes_max() const override { return card_.size(); }
  Result<> close() override { return {}; }

 private:
  Result<std::optional<Bytes>> read() override {
    const auto text = TRY(context_.sysipt.read_data());
    if (!text) return std::nullopt;
    context_.task.code_page.encode_field(*text, card_);
    return Bytes(card_);
  }

  Context& context_;
  ByteVector card_;
};

class CatalogSource final : public Source {
 public:
  explicit CatalogSource(const Catalog& catalog)
      : Source(catalog.name()), records_(unload_catalog(catalog)) {}
  std::size_t record_bytes_max() const override {
    return std::ranges::max(records_, {}, &ByteVector::size).size();
  }
  Result<> close() override { return {}; }

 private:
  Result<std::optional<Bytes>> read() override {
    if (next_ == records_.size()) return std::nullopt;
    return Bytes(records_[next_++]);
  }

  std::vector<ByteVector> records_;
  std::size_t next_ = 0;
};

class ClusterSource final : public Source {
 public:
  ClusterSource(Context& context, std::unique_ptr<Acb> acb)
      : Source(acb->file().name), context_(context), acb_(std::move(acb)), rpl_(*acb_) {}

  Result<> select(const Parameter& command, bool by_address) {
    const Cluster& cluster = acb_->cluster();
    by_address = (by_address && !cluster.is_numbered()) || command.has("FROMADDRESS") ||
                 command.has("TOADDRESS");
    order_ = acb_->is_path()                      ? Order::key
             : cluster.is_numbered()              ? Order::number
             : cluster.has_index() && !by_address ? Order::key
                                                  : Order::address;
    if (order_ == Order::address && cluster.has_index()) rpl_.options.access = Access::addressed;
    const std::string_view suffix = order_ == Order::key      ? "KEY"
                                    : order_ == Order::number ? "NUMBER"
                                                              : "ADDRESS";
    for (const std::string_view keyword : positions) {
      if (command.has(keyword) && !keyword.ends_with(suffix))
        return fail(Fault::bad_request, "{} does not suit {}; use FROM{} and TO{}", keyword, name(),
                    suffix, suffix);
    }
    if (command.has("TOKEY")) last_key_ = TRY(generic_key(command["TOKEY"]));
    for (const std::string_view keyword : {"TOADDRESS", "TONUMBER"}) {
      if (command.has(keyword)) last_position_ = command[keyword].value().number;
    }
    const Parameter* from = command.find(fmt::format("FROM{}", suffix));
    return from != nullptr ? start_at(*from) : Result<>{};
  }

  Order order() const override { return order_; }
  std::uint64_t position() const override {
    return order_ == Order::number ? rpl_.record_number() : rpl_.rba();
  }
  Bytes key() const override {
    return rpl_.record().subspan(acb_->key_offset(), acb_->key_bytes());
  }
  std::size_t record_bytes_max() const override { return acb_->record_lengths().longest; }
  std::optional<std::string> catalog() const override { return acb_->file().catalog; }
  Result<> close() override { return acb_->close(); }

 private:
  // A key shorter than the file's is generic, with or without an asterisk after it.
  Result<ByteVector> generic_key(const Parameter& given) const {
    ByteVector bytes = TRY(key_of(context_, given.value()));
    if (!given.value().hex && !given.value().quoted && bytes.size() > 1 &&
        given.value().text.ends_with('*'))
      bytes.pop_back();
    if (bytes.size() > acb_->key_bytes())
      return fail(Fault::bad_request, "{} has {} bytes, and the keys of {} have {}", given.keyword,
                  bytes.size(), name(), acb_->key_bytes());
    return bytes;
  }

  Result<> start_at(const Parameter& from) {
    const ByteVector first_key = order_ == Order::key ? TRY(generic_key(from)) : ByteVector{};
    rpl_.key = first_key;
    rpl_.number = from.value().number;
    rpl_.options.generic = order_ == Order::key;
    rpl_.options.greater_or_equal = true;
    if (succeeded(rpl_.point())) return {};
    context_.report.say(message::positioning_error);
    return rpl_.error();
  }

  Result<std::optional<Bytes>> read() override {
    const Feedback feedback = rpl_.get();
    if (feedback == Feedback::end_of_data) return std::nullopt;
    if (!succeeded(feedback)) return report_request_error(context_, name(), rpl_);
    if (order_ == Order::key
            ? !last_key_.empty() && chars_of(key().first(last_key_.size())) > chars_of(last_key_)
            : position() > last_position_)
      return std::nullopt;
    return rpl_.record();
  }

  Context& context_;
  std::unique_ptr<Acb> acb_;
  Rpl rpl_;
  Order order_ = Order::key;
  ByteVector last_key_;
  std::uint64_t last_position_ = UINT64_MAX;
};

Result<std::unique_ptr<Source>> open_whole(Context& context, const Parameter& command) {
  const Parameter& operand = command.has("INFILE") ? command["INFILE"] : command["INDATASET"];
  const auto named = TRY(vsam_operand(context, command, operand));
  if (named && !named->is_catalog) {
    auto source = std::make_unique<ClusterSource>(
        context, TRY(open_cluster(context, named->file, {.password = named->password})));
    TRY(source->select(command, named->is_component));
    return source;
  }
  for (const std::string_view keyword : positions) {
    if (command.has(keyword))
      return fail(Fault::bad_request, "{} needs a cluster; a sequential file takes SKIP and COUNT",
                  keyword);
  }
  if (named) {
    CatalogAccess access(context.vsam.catalogs(), context.task);
    return std::make_unique<CatalogSource>(
        *TRY(open_catalog(access, {named->file.name, named->password}, PasswordLevel::master)));
  }
  if (operand.value().text == "SYSIPT") {
    const std::size_t columns = operand["ENVIRONMENT"]["RECORDSIZE"].number().value_or(card_bytes);
    if (columns == 0 || columns > card_bytes)
      return fail(Fault::bad_request, "a card has 1 to 80 columns");
    return std::make_unique<CardSource>(context, columns);
  }
  const SequentialFile file = sequential_file_in(context, operand, access::FileUse::input);
  return std::make_unique<FileSource>(operand.value().text, TRY(open_sequential(context, file)));
}

}  // namespace

Result<std::optional<VsamOperand>> vsam_operand(Context& context, const Parameter& command,
                                                const Parameter& operand) {
  const Value& given = operand.value();
  if (operand.keyword.ends_with("FILE")) {
    const auto label = disk_label(context, given.text);
    const bool is_unlabelled_vsam = !context.task.labels.find(given.text) &&
                                    !operand.has("ENVIRONMENT") && !given.text.starts_with("SYS");
    if (!is_unlabelled_vsam && (!label || label->code != access::DiskFileCode::vsam))
      return std::nullopt;
  }
  auto file = TRY(vsam_file(context, command, operand.keyword, given));
  VsamOperand named{std::move(file), given.password};
  if (named.password.empty()) named.password = command["CATALOG"].value().password;
  CatalogAccess access(context.vsam.catalogs(), context.task);
  named.is_catalog = std::ranges::count(TRY(access.names()), named.file.name) != 0;
  const auto catalog = access.open(named.file.catalog);
  if (named.is_catalog || !catalog) return named;
  const auto* cluster = (*catalog)->find<Cluster>(named.file.name);
  const bool may_be_sam = cluster != nullptr ? cluster->sam_format != SamFormat::none
                                             : !(*catalog)->uses_name(named.file.name);
  if (may_be_sam && operand.has("ENVIRONMENT")) return std::nullopt;
  if ((*catalog)->type_of(named.file.name) == EntryType::data &&
      operand.keyword.starts_with("IN")) {
    named.file.name = (*catalog)->owner_of_component(named.file.name)->name();
    named.is_component = true;
  }
  return named;
}

Result<std::unique_ptr<Source>> Source::open(Context& context, const Parameter& command) {
  std::unique_ptr<Source> source = TRY(open_whole(context, command));
  const std::uint64_t skipped = command["SKIP"].value().number;
  while (source->count_ < skipped) {
    if (TRY(source->next())) continue;
    context.report.say(message::positioning_error);
    return fail(Fault::bad_request, "SKIP({}) passes the end of {}, which has {} records", skipped,
                source->name_, source->count_);
  }
  if (command.has("COUNT")) source->last_ = skipped + command["COUNT"].value().number;
  return source;
}

Result<std::optional<Bytes>> Source::next() {
  if (count_ == last_) return std::nullopt;
  auto record = read();
  if (record && *record) ++count_;
  return record;
}

}  // namespace vse::idcams
