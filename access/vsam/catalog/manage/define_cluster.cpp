#include "access/vsam/catalog/manage/define_cluster.h"

#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/cluster_sizes.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/format/aix_record.h"
#include "access/vtoc/vtoc.h"

namespace vse::vsam {
namespace {

Result<> complete_volumes(CatalogAccess& access, const Catalog& catalog, Cluster& cluster) {
  if (const Cluster* model = default_model(catalog, cluster);
      model != nullptr && cluster.data.volumes.empty()) {
    cluster.data.volumes = model->data.volumes;
  }
  if (cluster.data.volumes.empty()) {
    return catalog_error(CatalogCode::missing_parameter,
                         "{} needs VOLUMES, as catalog {} has no default model for it",
                         cluster.name(), catalog.name());
  }
  if (cluster.index && cluster.index->volumes.empty())
    cluster.index->volumes = cluster.data.volumes;
  for (Component* component : cluster.components())
    component->device_type = TRY(device_type_of(access, catalog, *component));
  return {};
}

Result<> check_given_extents(access::Task& task, const Cluster& cluster,
                             const Component& component) {
  for (const Extent& given : component.extents) {
    FreeSpace taken;
    taken.add(given.tracks);
    const access::Volume volume = TRY(access::find_volume(task, given.volser));
    const auto gaps = TRY(access::Vtoc::open(task, volume)).free_space();
    for (const channel::TrackRange gap : gaps) taken.remove(gap);
    std::size_t users = 0;
    for (const Component* any : cluster.components()) {
      users += std::ranges::count_if(any->extents, [&](const Extent& other) {
        return other.volser == given.volser && other.tracks.overlaps(given.tracks);
      });
    }
    if (!taken.ranges().empty() || users > 1 ||
        std::ranges::count(component.volumes, given.volser) == 0) {
      return catalog_error(
          CatalogCode::no_space,
          "the EXTENT from track {} of {} is not free, or not on the VOLUMES of {}",
          given.tracks.first, given.volser, component.name);
    }
  }
  return {};
}

Result<> allocate_primary_space(CatalogAccess& access, Catalog& catalog, Cluster& cluster) {
  for (Component* component : cluster.components()) {
    for (Extent& given : component->extents)
      given.tracks.count -= given.tracks.count % component->geometry.tracks_per_ca;
    TRY(check_given_extents(access.task(), cluster, *component));
    std::erase_if(component->extents, [](const Extent& given) { return given.tracks.count == 0; });
    const std::size_t ranges =
        component == &cluster.data ? std::max<std::size_t>(cluster.key_ranges.size(), 1) : 1;
    for (std::uint32_t range = component->extents.empty() ? 0 : 1; range < ranges; ++range) {
      TRY(add_extents(access, catalog, cluster, *component, range));
    }
  }
  return {};
}

}  // namespace

Result<> check_relation(CatalogAccess& access, const Catalog& catalog, const Cluster& aix) {
  if (aix.name().starts_with("DEFAULT.MODEL.")) return {};
  const std::string& name = aix.relation->base;
  const auto* base = catalog.find<Cluster>(name);
  if (base == nullptr)
    return catalog_error(CatalogCode::not_found, "the base cluster {} is not in catalog {}", name,
                         catalog.name());
  const bool is_plain_esds = base->organisation == Organisation::esds &&
                             base->sam_format == SamFormat::none && !base->extra_large;
  if (base->relation || (base->organisation != Organisation::ksds && !is_plain_esds)) {
    return catalog_error(CatalogCode::wrong_entry_type,
                         "{} can have no alternate index: that needs a KSDS, or an ESDS without "
                         "RECORDFORMAT and EXTRALARGEDATASET",
                         name);
  }
  if (std::uint64_t{aix.relation->key_offset} + aix.key_bytes > base->record_bytes_max) {
    return catalog_error(CatalogCode::bad_sizes,
                         "the alternate key ends beyond the longest record of {}", name);
  }
  const std::size_t least = AixRecord::header_bytes + aix.key_bytes +
                            (base->has_index() ? base->key_bytes : AixRecord::rba_pointer_bytes);
  if (aix.record_bytes_max < least) {
    return catalog_error(
        CatalogCode::bad_sizes,
        "{} needs a RECORDSIZE of at least {}: 5, the alternate key and one pointer", aix.name(),
        least);
  }
  return access.require_closed(catalog, name);
}

const Cluster* default_model(const Catalog& catalog, const Cluster& kind) {
  const std::string_view suffix = kind.relation                        ? "AIX"
                                  : kind.sam_format != SamFormat::none ? "ESDS.SAM"
                                  : kind.is_unformatted()              ? "ESDS"
                                                          : to_string(kind.organisation);
  return catalog.find<Cluster>(fmt::format("DEFAULT.MODEL.{}", suffix));
}

Cluster attributes_of(Cluster model) {
  reset_cluster(model, false);
  model.header.name.clear();
  model.implicit = model.inhibit_update = model.temporarily_exported = false;
  for (Component* component : model.components()) component->name.clear();
  return model;
}

Result<std::string> device_type_of(CatalogAccess& access, const Catalog& catalog,
                                   const Component& component) {
  if (component.volumes.size() > volumes_max)
    return catalog_error(CatalogCode::inconsistent, "a component has at most {} volumes",
                         volumes_max);
  std::string common;
  for (const std::string& volser : component.volumes) {
    std::string type;
    if (component.unique) {
      const auto volume = access::find_volume(access.task(), volser);
      if (!volume)
        return catalog_error(CatalogCode::volume_not_online, "{}", volume.error().detail);
      type = volume->geometry.type->name;
    } else if (const auto* owned = catalog.find<OwnedVolume>(volser)) {
      type = owned->device_type;
    } else {
      std::string others;
      for (const auto& [name, volume] : catalog.all<OwnedVolume>()) others += ' ' + name;
      return catalog_error(CatalogCode::volume_not_owned,
                           "catalog {} has no space on volume {}; use DEFINE SPACE, or one of:{}",
                           catalog.name(), volser, others);
    }
    if (!common.empty() && type != common) {
      return catalog_error(CatalogCode::inconsistent,
                           "the volumes of a component must be of one type, but {} is a {}", volser,
                           type);
    }
    common = type;
  }
  return common;
}

Result<const Cluster*> create_cluster(CatalogAccess& access, Catalog& catalog, Cluster cluster) {
  TRY(complete_attributes(cluster));
  if (!cluster.has_index()) cluster.index.reset();
  if (cluster.has_index() && !cluster.index)
    cluster.index = Component{.unique = cluster.data.unique};
  if (cluster.data.name.empty()) cluster.data.name = generate_name(catalog, cluster.name(), "DATA");
  if (cluster.index && cluster.index->name.empty())
    cluster.index->name = generate_name(catalog, cluster.name(), "INDEX");
  TRY(complete_volumes(access, catalog, cluster));
  TRY(lay_out_cluster(cluster));
  if (!cluster.no_allocation) TRY(allocate_primary_space(access, catalog, cluster));
  if (cluster.header.created == OrdinalDate{})
    cluster.header.created = access.task().clock.now().date();
  const std::string name = cluster.name();
  TRY(catalog.put(std::move(cluster)));
  return catalog.find<Cluster>(name);
}

Result<const Cluster*> define_cluster(CatalogAccess& access, Catalog& catalog, Cluster cluster) {
  std::set<std::string> names{cluster.name()};
  TRY(check_new_name(catalog, cluster.name()));
  for (const Component* component : cluster.components()) {
    if (component->name.empty()) continue;
    TRY(check_new_name(catalog, component->name));
    if (!names.insert(component->name).second) {
      return catalog_error(
          CatalogCode::duplicate_name,
          "the cluster and its components need different names, but {} is given twice",
          component->name);
    }
  }
  TRY(complete_attributes(cluster));
  if (cluster.relation) TRY(check_relation(access, catalog, cluster));
  return create_cluster(access, catalog, std::move(cluster));
}

Result<> define_path(CatalogAccess& access, Catalog& catalog, Path path) {
  TRY(check_new_name(catalog, path.header.name));
  if (catalog.find<Cluster>(path.target) == nullptr) {
    return catalog_error(CatalogCode::not_found,
                         "{} is no cluster or alternate index in catalog {}", path.target,
                         catalog.name());
  }
  path.header.created = access.task().clock.now().date();
  return catalog.put(std::move(path));
}

}  // namespace vse::vsam
