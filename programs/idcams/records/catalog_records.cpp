#include "programs/idcams/records/catalog_records.h"

#include "access/vsam/catalog/manage/catalog_copy.h"

namespace vse::idcams {
namespace {

class CatalogUnload final : public access::RecordStream {
 public:
  explicit CatalogUnload(const vsam::Catalog& catalog) : records_(vsam::unload_catalog(catalog)) {}

  access::RecordFormat format() const override {
    return {access::RecordForm::undefined,
            narrow<std::uint32_t>(std::ranges::max(records_, {}, &ByteVector::size).size())};
  }

  Result<std::optional<Bytes>> get() override {
    if (next_ == records_.size()) return std::nullopt;
    return Bytes(records_[next_++]);
  }

 private:
  std::vector<ByteVector> records_;
  std::size_t next_ = 0;
};

class CatalogReload final : public access::RecordStream {
 public:
  CatalogReload(Context& context, CatalogChoice catalog)
      : context_(context), catalog_(std::move(catalog)) {}

  Result<> put(Bytes record) override {
    constexpr std::size_t bytes_max = 1 << 30;
    if ((bytes_ += record.size()) > bytes_max)
      return fail(Fault::bad_request, "the input is too large to be an unloaded catalog");
    records_.push_back(to_vector(record));
    return {};
  }

 private:
  Result<> finish(access::StepEnd end) override {
    if (end != access::StepEnd::normal) return {};
    context_.report.say(message::catalog_reloaded);
    vsam::CatalogAccess catalogs(context_.vsam.catalogs(), context_.task);
    vsam::Catalog* catalog = TRY(open_catalog(catalogs, catalog_, vsam::PasswordLevel::master));
    const std::vector<std::string> left_out =
        TRY(vsam::reload_catalog(catalogs, *catalog, records_));
    for (const std::string& why : left_out) {
      context_.report.say(message::not_reloaded);
      context_.report.explain(why);
    }
    return catalogs.commit();
  }

  Context& context_;
  CatalogChoice catalog_;
  std::vector<ByteVector> records_;
  std::size_t bytes_ = 0;
};

}  // namespace

access::OpenedStream open_catalog_unload(Context& context, const CatalogChoice& catalog) {
  vsam::CatalogAccess catalogs(context.vsam.catalogs(), context.task);
  return std::make_unique<CatalogUnload>(
      *TRY(open_catalog(catalogs, catalog, vsam::PasswordLevel::master)));
}

std::unique_ptr<access::RecordStream> open_catalog_reload(Context& context, CatalogChoice catalog) {
  return std::make_unique<CatalogReload>(context, std::move(catalog));
}

}  // namespace vse::idcams
