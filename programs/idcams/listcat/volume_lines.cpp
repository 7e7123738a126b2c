#include "base/text.h"
#include "programs/idcams/listcat/entry_lines.h"

namespace vse::idcams {
namespace {

using namespace vsam;

// Calls `visit` with each extent on the volume and its first RBA.
template <class Visit>
void for_extents_on(const Component& component, const std::string& volser, const Visit& visit) {
  Rba first = 0;
  for (const Extent& extent : component.extents) {
    if (extent.volser == volser) visit(extent, first);
    first += component.cas_in(extent) * component.geometry.ca_bytes();
  }
}

std::uint32_t tracks_shared(channel::TrackRange one, channel::TrackRange other) {
  return one.overlaps(other) ? std::min(one.end(), other.end()) - std::max(one.first, other.first)
                             : 0;
}

}  // namespace

void EntryLines::allocation(const Component& component) {
  const bool in_cylinders =
      component.space.unit == SpaceUnit::cylinders && component.space.primary != 0;
  const std::uint32_t unit =
      in_cylinders ? channel::find_disk_type(component.device_type)->heads : 1;
  group("ALLOCATION");
  row({item("SPACE-TYPE", in_cylinders ? "CYLINDER" : "TRACK"),
       item("HI-ALLOC-RBA", component.high_allocated_rba())});
  row({item("SPACE-PRI", component.primary_tracks / unit),
       item("HI-USED-RBA", component.high_used_rba())});
  row({item("SPACE-SEC", component.secondary_tracks / unit)});
}

void EntryLines::volumes(const Cluster& cluster, const Component& component) {
  if (detail_ == Detail::volume) group("VOLUMES");
  for (const std::string& volser : component.volumes) {
    if (detail_ == Detail::volume) {
      row({item("VOLSER", volser), device_type_item(component.device_type)});
    } else {
      extents_on(cluster, component, volser);
    }
  }
}

void EntryLines::extents_on(const Cluster& cluster, const Component& component,
                            const std::string& volser) {
  const CiGeometry& geometry = component.geometry;
  Rba allocated = 0;
  Rba used = 0;
  std::size_t count = 0;
  for_extents_on(component, volser, [&](const Extent& extent, Rba first) {
    allocated = first + component.cas_in(extent) * geometry.ca_bytes();
    if (extent.used_cas != 0)
      used = std::min(first + extent.used_cas * geometry.ca_bytes(), component.high_used_rba());
    ++count;
  });
  const bool is_prime = count != 0 && component.extents.front().volser == volser;
  group("VOLUME");
  row({item("VOLSER", volser), item("PHYREC-SIZE", geometry.block_bytes),
       item("HI-ALLOC-RBA", allocated), item("EXTENT-NUMBER", count)});
  row({device_type_item(component.device_type), item("PHYRECS/TRK", geometry.blocks_per_track),
       item("HI-USED-RBA", used), item("USECLASS-PRI", cluster.tuning.use_class)});
  row({item("VOLFLAG", count == 0 ? "CANDIDATE"
                       : is_prime ? "PRIME"
                                  : "OVERFLOW"),
       item("TRACKS/CA", geometry.tracks_per_ca)});
  if (count != 0) row({"EXTENTS:"});
  for_extents_on(component, volser, [&](const Extent& extent, Rba first) {
    if (&component == &cluster.data && !cluster.key_ranges.empty()) {
      row({"LOW-KEY------" + to_hex(cluster.key_ranges.at(extent.key_range).low)});
      row({"HIGH-KEY-----" + to_hex(cluster.key_ranges.at(extent.key_range).high)});
    }
    row({cchh_item("LOW-CCHH", component.device_type, extent.tracks.first), item("LOW-RBA", first),
         item("TRACKS", extent.tracks.count)});
    row({cchh_item("HIGH-CCHH", component.device_type, extent.tracks.end() - 1),
         item("HIGH-RBA", first + component.cas_in(extent) * geometry.ca_bytes() - 1)});
  });
}

void EntryLines::volume(const OwnedVolume& volume) {
  title("VOLUME", volume.header.name);
  history(volume.header);
  if (detail_ < Detail::volume) return;
  group("CHARACTERISTICS");
  row({device_type_item(volume.device_type), item("DATASPCS-ON-VOL", volume.spaces.size()),
       item("VOLFLAG", volume.spaces.empty() ? "CANDIDATE" : "PRIME")});
  if (detail_ < Detail::allocation) return;
  for (const DataSpace& space : volume.spaces) data_space(volume, space);
}

void EntryLines::data_space(const OwnedVolume& volume, const DataSpace& space) {
  const std::string& volser = volume.header.name;
  std::vector<std::string> directory;
  const auto add_to_directory = [&](const Cluster& cluster) {
    for (const Component* component : cluster.components()) {
      std::size_t extents = 0;
      std::uint32_t tracks = 0;
      for_extents_on(*component, volser, [&](const Extent& extent, Rba) {
        for (const channel::TrackRange own : space.extents) {
          extents += own.overlaps(extent.tracks) ? 1 : 0;
          tracks += tracks_shared(own, extent.tracks);
        }
      });
      if (extents != 0)
        directory.push_back(fmt::format("DSN----{:46}{}     {}", component->name,
                                        item("EXTENTS", extents), item("TRACKS", tracks)));
    }
  };
  add_to_directory(catalog_.self());
  for (const auto& [name, cluster] : catalog_.all<Cluster>()) add_to_directory(cluster);
  group("DATASPACE");
  row({item("DATASETS", directory.size()), item("EXTENTS", space.extents.size()),
       item("CLASS", space.space_class)});
  row({"FORMAT-1-LABEL: " + space.label});
  row({"EXTENT-DESCRIPTOR:"});
  for (const channel::TrackRange extent : space.extents) {
    std::uint32_t free = 0;
    for (const channel::TrackRange gap : catalog_.free_tracks(volser))
      free += tracks_shared(gap, extent);
    row({item("TRACKS-TOTAL", extent.count),
         cchh_item("BEG-CCHH", volume.device_type, extent.first),
         item("TRACKS-USED", extent.count - free)});
  }
  if (!directory.empty()) row({"DATASET-DIRECTORY:"});
  for (const std::string& line : directory) row({line}, 9);
}

}  // namespace vse::idcams
