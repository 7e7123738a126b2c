#include "access/vsam/build/index_builder.h"

#include "access/vsam/build/pointer_sort.h"
#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/views/alternate_index.h"

namespace vse::vsam {
namespace {

Result<Cluster> index_to_build(CatalogAccess& access, const Acb& base, const FileName& file,
                               const BuildOptions& options) {
  const Catalog* catalog = TRY(access.open(file.catalog));
  const auto* path = catalog->find<Path>(file.name);
  const auto* index = catalog->find<Cluster>(path != nullptr ? path->target : file.name);
  if (index == nullptr)
    return catalog_error(CatalogCode::not_found, "catalog {} has no {}", catalog->name(),
                         file.name);
  if (base.is_path() || !index->relation || index->relation->base != base.cluster().name() ||
      catalog != TRY(access.open(base.file().catalog))) {
    return catalog_error(CatalogCode::wrong_entry_type, "{} is no alternate index over {}",
                         index->name(), base.file().name);
  }
  if (!index->is_empty() && !index->reusable) {
    return catalog_error(CatalogCode::not_empty,
                         "{} is built already; delete and define it, or ALTER it with REUSE",
                         index->name());
  }
  if (!options.password_checked)
    TRY(check_password(index->header, PasswordLevel::update, options.password,
                       &catalog->self().header));
  return *index;
}

class IndexBuilder {
 public:
  IndexBuilder(const Cluster& base, const Cluster& index, const BuildOptions& options)
      : base_(base),
        index_(index),
        options_(options),
        pointer_bytes_(base.has_index() ? base.key_bytes : AixRecord::rba_pointer_bytes) {}

  std::size_t item_bytes() const { return index_.key_bytes + pointer_bytes_; }

  Result<> extract(Acb& base, PointerSort& sort) const {
    Rpl reader(base);
    ByteVector item(item_bytes());
    const Buffer pointer = Buffer(item).last(pointer_bytes_);
    while (succeeded(reader.get())) {
      if (base_.has_index()) {
        copy_bytes(reader.record().subspan(base_.key_offset, base_.key_bytes), pointer);
      } else {
        put_be32(pointer, 0, reader.rba());
      }
      const Bytes key = alternate_key(index_, reader.record());
      copy_bytes(key, item);
      if (key.empty()) note(UnindexedRecord::Kind::no_key, key, pointer);
      if (!key.empty()) TRY(sort.add(item));
    }
    return refusal_in(reader.error()) == Feedback::end_of_data ? Result<>{} : reader.error();
  }

  Result<> load(Acb& index, PointerSort& sort) {
    Rpl writer(index);
    TRY(sort.drain([&](Bytes item) -> Result<> {
      const Bytes key = item.first(index_.key_bytes);
      if (record_ && !same_bytes(record_->key(), key)) TRY(write_record(writer));
      add_pointer(key, item.last(pointer_bytes_));
      return {};
    }));
    if (record_) TRY(write_record(writer));
    return index.close();
  }

 private:
  void note(UnindexedRecord::Kind kind, Bytes key, Bytes pointer, std::size_t count = 1) const {
    options_.on_unindexed({kind, key, pointer, !base_.has_index(), count});
  }

  void add_pointer(Bytes key, Bytes pointer) {
    if (record_ && index_.relation->unique_key)
      return note(UnindexedRecord::Kind::not_unique, key, pointer);
    if (!record_) record_.emplace(key, pointer_bytes_, base_.has_index());
    if (!record_->add(pointer, index_.record_bytes_max)) ++excess_;
  }

  Result<> write_record(Rpl& writer) {
    if (excess_ > 0)
      note(UnindexedRecord::Kind::too_many, record_->key(), record_->pointer(0),
           std::exchange(excess_, 0));
    if (!succeeded(writer.put(record_->bytes()))) return writer.error();
    record_.reset();
    return {};
  }

  const Cluster& base_;
  const Cluster& index_;
  const BuildOptions& options_;
  std::size_t pointer_bytes_;
  std::optional<AixRecord> record_;
  std::size_t excess_ = 0;
};

}  // namespace

Result<std::string> build_index(Vsam& vsam, access::Task& task, Acb& base,
                                const FileName& index_or_path, const BuildOptions& options) {
  const auto describe = [&] {
    CatalogAccess access(vsam.catalogs(), task);
    return index_to_build(access, base, index_or_path, options);
  };
  const Cluster index = TRY(describe());
  const std::string& catalog = index_or_path.catalog;
  IndexBuilder builder(base.cluster(), index, options);
  PointerSort sort(
      vsam, task,
      {catalog, options.work_volumes.empty() ? index.data.volumes : options.work_volumes},
      builder.item_bytes(), base.cluster().data.statistics.records, options.sort_bytes);
  TRY(builder.extract(base, sort));
  auto output = TRY(Acb::open(vsam, task, FileName{index.name(), catalog},
                              {.output = true, .reset = true, .password_checked = true}));
  const Result<> loaded = builder.load(*output, sort);
  if (loaded) return index.name();
  TRY(output->abandon());
  CatalogAccess access(vsam.catalogs(), task);
  TRY(reset_sphere(*TRY(access.open(catalog)), index.name()));
  TRY(access.commit());
  return loaded.error();
}

}  // namespace vse::vsam
