#include "programs/idcams/archive/objects.h"

#include "access/vsam/build/index_builder.h"
#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/store/entry_codec.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::uint32_t sam_esds_block_bytes = 16'377;
constexpr std::size_t place_bytes = 8;

}  // namespace

access::OpenedStream open_archive_file(Context& context, access::FileRequest request) {
  const bool writes = request.use == access::FileUse::output;
  const access::Medium medium = TRY(access::medium_of({context.task, context.vsam}, request));
  std::uint32_t block_bytes = writes ? request.format.block_bytes : 0;
  if (writes && block_bytes == 0 && medium == access::Medium::sam_esds)
    block_bytes = sam_esds_block_bytes;
  if (block_bytes != 0 && block_bytes < archive_block_bytes_min)
    return fail(Fault::bad_request, "BLOCKSIZE is at least {}", archive_block_bytes_min);
  request.format = {access::RecordForm::undefined, 0, block_bytes};
  return open_and_report(context, std::move(request));
}

bool has_raw_contents(const Cluster& cluster) {
  return cluster.sam_format == SamFormat::no_ci_format && cluster.is_empty() &&
         !cluster.data.extents.empty();
}

AcbOptions archive_access() {
  return {.allow_empty = true, .sam_blocks = true, .password_checked = true};
}

Result<> write_cluster(ArchiveWriter& archive, const Cluster& entry, Acb* acb) {
  TRY(archive.put(ItemKind::entry, encode_entry(entry)));
  if (acb == nullptr) return archive.put(ItemKind::end_of_records);
  Rpl reader(*acb);
  for (Feedback feedback = reader.get(); feedback != Feedback::end_of_data;
       feedback = reader.get()) {
    if (!succeeded(feedback)) return reader.error();
    TRY(entry.organisation == Organisation::ksds
            ? archive.put(ItemKind::record, reader.record())
            : archive.put(ItemKind::placed_record, reader.record(),
                          entry.is_numbered() ? reader.record_number() : reader.rba()));
  }
  return archive.put(ItemKind::end_of_records);
}

std::string cross_reference_line(const Entry& entry) {
  const auto* cluster = std::get_if<Cluster>(&entry);
  if (cluster == nullptr) return fmt::format("{:44}  PATH", name_of(entry));
  const std::string_view type = cluster->relation ? "AIX"
                                : cluster->sam_format != SamFormat::none
                                    ? "SAM ESDS"
                                    : to_string(cluster->organisation);

  return fmt::format("{:44}  {:8}  {}", cluster->name(), type, was_loaded(*cluster) ? "" : "EMPTY");
}

Result<std::optional<Entry>> read_entry(ArchiveReader& archive) {
  for (;;) {
    const ArchiveReader::Item item = TRY(archive.next());
    if (item.kind == ItemKind::end_of_archive) return std::nullopt;
    if (item.kind != ItemKind::entry) continue;
    auto entry = decode_entry(item.bytes);
    if (!entry ||
        !(std::holds_alternative<Cluster>(*entry) || std::holds_alternative<Path>(*entry)))
      return archive.damaged("a catalog entry cannot be read");
    return entry;
  }
}

Cluster StagedObjects::definition_from(const Cluster& archived) {
  Cluster cluster = archived;
  reset_cluster(cluster, false);
  cluster.temporarily_exported = false;
  cluster.data.requested_ci_bytes = archived.data.geometry.ci_bytes;
  return cluster;
}

Result<> StagedObjects::add_cluster(ArchiveReader& archive, const Cluster& definition) {
  Cluster loaded = definition;
  loaded.inhibit_update = loaded.erase = false;
  // Records that once filled the free space must fit again, where the cluster cannot grow.
  if (loaded.data.space.secondary == 0) loaded.ci_free_percent = loaded.ca_free_percent = 0;
  auto entry =
      TRY(WorkEntry::create(context_.vsam.catalogs(), context_.task, catalog_, std::move(loaded)));
  clusters_.push_back({definition, std::move(entry)});
  return load(archive, clusters_.back());
}

Result<> StagedObjects::load(ArchiveReader& archive, const Staged& staged) {
  ArchiveReader::Item item = TRY(archive.next());
  if (item.kind == ItemKind::end_of_records) return {};
  AcbOptions options = archive_access();
  options.output = true;
  const auto acb = TRY(
      Acb::open(context_.vsam, context_.task, FileName{staged.entry->name(), catalog_}, options));
  const Cluster& cluster = acb->cluster();
  Rpl writer(*acb);
  if (cluster.is_numbered()) writer.options.processing = Processing::direct;
  for (; item.kind != ItemKind::end_of_records; item = TRY(archive.next())) {
    const bool is_placed = item.kind == ItemKind::placed_record && item.bytes.size() >= place_bytes;
    if (!is_placed && item.kind != ItemKind::record)
      return archive.damaged("a cluster's records are cut short");
    writer.number = is_placed ? load_be(item.bytes, 0, place_bytes) : 0;
    if (!succeeded(writer.put(item.bytes.subspan(is_placed ? place_bytes : 0))))
      return writer.error_under(staged.definition.name());
    addresses_moved_ |= cluster.organisation == Organisation::esds && writer.rba() != writer.number;
  }
  return acb->close();
}

Result<> StagedObjects::enter(CatalogAccess& access, Catalog& catalog, const Staged& staged) {
  const Cluster& definition = staged.definition;
  Cluster cluster = *catalog.find<Cluster>(staged.entry->name());
  TRY(catalog.erase(cluster));
  TRY(check_new_name(catalog, definition.name()));
  cluster.header.name = definition.name();
  cluster.relation = definition.relation;
  cluster.inhibit_update = definition.inhibit_update;
  cluster.erase = definition.erase;
  cluster.ci_free_percent = definition.ci_free_percent;
  cluster.ca_free_percent = definition.ca_free_percent;
  const auto name_for = [&](const std::string& wanted, std::string_view suffix) {
    return wanted.empty() || catalog.uses_name(wanted)
               ? generate_name(catalog, cluster.name(), suffix)
               : wanted;
  };
  cluster.data.name = name_for(definition.data.name, "DATA");
  if (cluster.index) cluster.index->name = name_for(definition.index->name, "INDEX");
  if (cluster.relation) TRY(check_relation(access, catalog, cluster));
  // Until it is built again, such an index would point to the wrong records.
  if (cluster.relation) {
    const auto* base = catalog.find<Cluster>(cluster.relation->base);
    const bool came_alone = &staged == &clusters_.front();
    addresses_moved_ |=
        came_alone && base != nullptr && !base->has_index() && (base->spanned || base->compressed);
    if (addresses_moved_ && !cluster.is_empty()) {
      reset_cluster(cluster);
      stale_indexes_.emplace_back(cluster.name(), cluster.relation->base);
    }
  }
  return catalog.put(std::move(cluster));
}

Result<> StagedObjects::rebuild_indexes() {
  for (const auto& [index, base] : stale_indexes_) {
    AcbOptions options = archive_access();
    options.exclusive = true;
    const auto acb =
        TRY(Acb::open(context_.vsam, context_.task, FileName{base, catalog_}, options));
    TRY(vsam::build_index(context_.vsam, context_.task, *acb, FileName{index, catalog_},
                          {.password_checked = true}));
  }
  return {};
}

Result<> StagedObjects::install(const Deletion& deletion, bool keeps_dependents) {
  const std::string name =
      clusters_.empty() ? paths_.front().header.name : clusters_.front().definition.name();
  std::vector<NamedEntry> deleted;
  bool has_exit = false;
  {
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    Catalog& catalog = *TRY(access.open(catalog_));
    const auto* old = catalog.find<Cluster>(name);
    if (old != nullptr && keeps_dependents) {
      TRY(access.require_closed(catalog, name));
      access.note_emptied(catalog, *old);
      TRY(catalog.erase(*old));
    } else if (clusters_.empty() ? catalog.find<Path>(name) != nullptr : old != nullptr) {
      deleted = TRY(delete_entry(access, catalog, name, deletion));
    }
    for (const Staged& staged : clusters_) TRY(enter(access, catalog, staged));
    for (const Path& path : paths_) {
      if (!keeps_dependents || catalog.find<Path>(path.header.name) == nullptr)
        TRY(define_path(access, catalog, path));
    }
    TRY(access.commit());
    has_exit =
        !clusters_.empty() && context_.vsam.has_exit(catalog.name(), clusters_.front().definition);
  }
  report_deleted(context_.report, deleted);
  // Destroying the work entries also overwrites the space of deleted clusters that have ERASE.
  clusters_.clear();
  // OPEN passes the restored records to the cluster's redirector exit.
  if (has_exit) {
    const auto acb =
        TRY(Acb::open(context_.vsam, context_.task, FileName{name, catalog_}, archive_access()));
    TRY(acb->close());
  }
  return rebuild_indexes();
}

}  // namespace vse::idcams
