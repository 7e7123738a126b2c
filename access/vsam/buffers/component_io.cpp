#include "access/vsam/buffers/component_io.h"

#include "access/piocs/disk_program.h"

namespace vse::vsam {

namespace dasd = channel::dasd;

ComponentIo::ComponentIo(RequestContext& context, Component& component, Extender extender)
    : context_(context),
      component_(component),
      extender_(std::move(extender)),
      cis_per_ca_(component.geometry.cis_per_ca()) {
  for (const Extent& extent : component.extents)
    provided_cis_ += std::uint64_t{extent.used_cas} * cis_per_ca_;
}

Result<> ComponentIo::find_volumes() {
  for (std::size_t index = placements_.size(); index < component_.extents.size(); ++index) {
    const Extent& extent = component_.extents[index];
    Placement placement{{}, 0, extent.used_cas, extent.used_cas};
    if (index > 0) {
      placement.volume = placements_.back().volume;
      placement.first_ca =
          placements_.back().first_ca + component_.cas_in(component_.extents[index - 1]);
    }
    if (placement.volume.volser != extent.volser) {
      placement.volume = TRY(access::find_volume(*context_.task, extent.volser));
    }
    const channel::DiskGeometry disk = placement.volume.geometry;
    if (disk.type->name != component_.device_type || extent.tracks.end() > disk.tracks()) {
      return fail(Fault::damaged, "volume {} is not the {} that {} was allocated on", extent.volser,
                  component_.device_type, component_.name);
    }
    placements_.push_back(std::move(placement));
  }
  return {};
}

std::size_t ComponentIo::extent_of(CaNumber ca) const {
  return std::ranges::upper_bound(placements_, ca, {}, &Placement::first_ca) - placements_.begin() -
         1;
}

bool ComponentIo::is_used(CaNumber ca) const {
  if (placements_.empty()) return false;
  const std::size_t index = extent_of(ca);
  return ca - placements_[index].first_ca < component_.extents[index].used_cas;
}

bool ComponentIo::is_formatted(CaNumber ca) const {
  const Placement& placement = placements_[extent_of(ca)];
  return ca - placement.first_ca < placement.formatted_cas;
}

bool ComponentIo::is_settled(CaNumber ca) const {
  const Placement& placement = placements_[extent_of(ca)];
  return ca - placement.first_ca < placement.settled_cas;
}

bool ComponentIo::is_read_only() const {
  return std::ranges::any_of(placements_,
                             [](const Placement& placement) { return placement.volume.read_only; });
}

Result<> ComponentIo::check_volumes() const {
  const access::CancelShield shield(*context_.task);
  const access::Volume* checked = nullptr;
  for (const Placement& placement : placements_) {
    if (checked != nullptr && checked->cuu == placement.volume.cuu) continue;
    checked = &placement.volume;
    TRY(access::check_unchanged(*context_.task, *checked));
  }
  return {};
}

Result<CaNumber> ComponentIo::allocate_ca(std::uint32_t key_range) {
  for (std::size_t index = 0;; ++index) {
    if (index == component_.extents.size()) TRY(extender_(key_range));
    TRY(find_volumes());
    Extent& extent = component_.extents[index];
    if (extent.key_range == key_range && extent.used_cas < component_.cas_in(extent)) {
      provided_cis_ += cis_per_ca_;
      return placements_[index].first_ca + extent.used_cas++;
    }
  }
}

Result<> ComponentIo::provide_cis(std::uint64_t count) {
  // All space is allocated first, so that a refusal leaves no CAs to be formatted.
  while (provided_cis_ < count && std::uint64_t{component_.allocated_cas()} * cis_per_ca_ < count)
    TRY(extender_(0));
  while (provided_cis_ < count) TRY(allocate_ca());
  return {};
}

std::vector<CaNumber> ComponentIo::unformatted_cas() const {
  std::vector<CaNumber> cas;
  for (std::size_t index = 0; index < placements_.size(); ++index) {
    for (CaNumber ca = placements_[index].formatted_cas; ca < component_.extents[index].used_cas;
         ++ca) {
      cas.push_back(placements_[index].first_ca + ca);
    }
  }
  return cas;
}

void ComponentIo::settle() {
  for (Placement& placement : placements_) placement.settled_cas = placement.formatted_cas;
}

Result<> ComponentIo::format(std::span<const CiBuffer> cis) {
  const CaNumber ca = ca_of(cis.front().ci);
  Placement& placement = placements_[extent_of(ca)];
  assert(cis.size() == cis_per_ca_ && ca == placement.first_ca + placement.formatted_cas);
  TRY(transfer(cis, Action::format));
  ++placement.formatted_cas;
  return {};
}

void ComponentIo::add_data(const Block& block, Action action, std::uint8_t command) {
  if (action == Action::read) {
    program_.read(command, block.bytes);
    return;
  }
  if (action == Action::format) {
    const dasd::Count count{block.cchh, block.record, 0, narrow<std::uint16_t>(block.bytes.size())};
    program_.send(command, count.encode(), channel::flag::chain_data);
  }
  program_.write(command, block.bytes);
}

// A Locate Record for each run of blocks.
void ComponentIo::add_located(Action action) {
  const std::uint8_t mask = action == Action::read     ? dasd::mask::inhibit_writes
                            : action == Action::update ? dasd::mask::permit_updates_only
                                                       : dasd::mask::permit_format_writes;
  program_.send(dasd::define_extent,
                dasd::define_extent_argument(mask, blocks_.front().cchh, blocks_.back().cchh));
  for (std::size_t first = 0, end = 0; first < blocks_.size(); first = end) {
    end = first + 1;
    while (end < blocks_.size() && blocks_[end].follows && end - first < dasd::locate::records_max)
      ++end;
    const Block& start = blocks_[first];
    const auto locate = [&](std::uint8_t operation, int record, std::size_t transfer_bytes) {
      program_.send(dasd::locate_record,
                    dasd::locate_record_argument(operation, narrow<std::uint8_t>(end - first),
                                                 start.cchh, narrow<std::uint8_t>(record),
                                                 narrow<std::uint16_t>(transfer_bytes)));
    };
    if (action == Action::read) locate(dasd::locate::read_data, start.record, 0);
    if (action == Action::update)
      locate(dasd::locate::write_data, start.record, start.bytes.size());
    if (action == Action::format) locate(dasd::locate::format_write, start.record - 1, 0);
    for (std::size_t index = first; index < end; ++index) {
      const bool next_track = index > first && blocks_[index].record == 1;
      add_data(blocks_[index], action,
               action == Action::read     ? dasd::read_data | dasd::multitrack
               : action == Action::update ? dasd::write_update_data
               : next_track               ? dasd::write_count_key_data_next_track
                                          : dasd::write_count_key_data);
    }
  }
}

// For disks older than ECKD: a search for each track, and for each block that is updated.
void ComponentIo::add_searched(Action action) {
  for (const Block& block : blocks_) {
    if (!block.follows || block.record == 1 || action == Action::update) {
      access::add_search_for(
          program_, block.cchh,
          narrow<std::uint8_t>(block.record - (action == Action::format ? 1 : 0)));
    }
    add_data(block, action,
             action == Action::read     ? dasd::read_data
             : action == Action::update ? dasd::write_data
                                        : dasd::write_count_key_data);
  }
}

Result<> ComponentIo::transfer(std::span<const CiBuffer> cis, Action action) {
  const CiGeometry& layout = geometry();
  const CaNumber ca = ca_of(cis.front().ci);
  const std::size_t index = extent_of(ca);
  const access::Volume& volume = placements_[index].volume;
  const std::array tracks{
      channel::TrackRange{component_.extents[index].tracks.first +
                              (ca - placements_[index].first_ca) * layout.tracks_per_ca,
                          layout.tracks_per_ca}};
  const std::uint32_t blocks_per_ci = layout.blocks_per_ci();
  blocks_.clear();
  std::uint32_t next = UINT32_MAX;
  for (const auto [ci, bytes] : cis) {
    for (std::uint32_t part = 0; part < blocks_per_ci; ++part) {
      const std::uint32_t block = (ci - ca * cis_per_ca_) * blocks_per_ci + part;
      blocks_.push_back({volume.geometry.cchh(tracks[0].first + block / layout.blocks_per_track),
                         narrow<std::uint8_t>(block % layout.blocks_per_track + 1),
                         {bytes + part * layout.block_bytes, layout.block_bytes},
                         block == std::exchange(next, block + 1)});
    }
  }
  program_.clear();
  volume.geometry.type->eckd ? add_located(action) : add_searched(action);
  ++component_.statistics.excps;
  auto done = access::execute_whole(*context_.task, volume.unit, program_, tracks);
  if (done || done.error().fault == Fault::cancelled) return done;
  return fail(done.error().fault, "{} at RBA {} on {}: {}", component_.name,
              Rba{cis.front().ci} * layout.ci_bytes, volume.volser, done.error().detail);
}

}  // namespace vse::vsam
