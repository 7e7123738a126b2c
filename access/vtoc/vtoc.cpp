#include "access/vtoc/vtoc.h"

#include "access/piocs/disk_program.h"
#include "base/national_characters.h"
#include "channel/dasd/track_gaps.h"

namespace vse::access {

Vtoc::Vtoc(Task& task, Volume volume)
    : task_(&task),
      volume_(std::move(volume)),
      group_(std::make_unique<channel::WriteGroup>(task.storage_control)),
      codec_(task.code_page, volume_.geometry) {}

Result<Vtoc> Vtoc::open(Task& task, const Volume& volume) {
  Vtoc vtoc(task, volume);
  TRY(vtoc.read_slots());
  for (std::size_t slot = 0; slot < vtoc.slots_.size(); ++slot) {
    const Dscb& dscb = vtoc.slots_[slot].dscb;
    if (format_of(dscb) != DscbFormat::file) continue;
    Entry& entry = vtoc.entries_.emplace_back(Entry{vtoc.codec_.decode_file(dscb), {slot}});
    if (const auto followed = vtoc.follow_chain(entry); !followed) {
      entry.damage = fmt::format("the label of {} on {} is damaged: {}", entry.label.file_id,
                                 volume.volser, followed.error().detail);
      vtoc.damage_.push_back(entry.damage);
    }
  }
  return vtoc;
}

Result<> Vtoc::read_track(std::uint32_t track) {
  constexpr std::size_t record_bytes = channel::dasd::Count::bytes + sizeof(Dscb);
  ByteVector records(record_bytes *
                     volume_.geometry.type->records_per_track(dscb_key_bytes, dscb_data_bytes));
  const std::uint32_t cchh = volume_.geometry.cchh(track);
  channel::Program program;
  add_search_for(program, cchh, 0);
  program.read(channel::dasd::read_multiple_count_key_data, records,
               channel::flag::suppress_length);
  const std::array extent{channel::TrackRange{track, 1}};
  TRY(execute(*task_, volume_.unit, program, extent));
  for (Bytes rest = records;
       !rest.empty() && rest[5] == dscb_key_bytes && be16(rest, 6) == dscb_data_bytes;
       rest = rest.subspan(record_bytes)) {
    Slot& slot = slots_.emplace_back(Slot{{cchh, rest[4]}});
    copy_bytes(rest.subspan(channel::dasd::Count::bytes, sizeof(Dscb)), slot.dscb);
  }
  return {};
}

Result<> Vtoc::read_slots() {
  const auto no_vtoc = [&](std::string_view why) {
    return fail(Fault::damaged, VtocCondition::missing,
                "4804I NO FORMAT 4 LABEL IN VTOC: volume {} {}", volume_.volser, why);
  };
  if (!volume_.geometry.has_cchh(volume_.vtoc_cchh))
    return no_vtoc("points to a VTOC beyond its end");
  const std::uint32_t first_track = volume_.geometry.track_at(volume_.vtoc_cchh);
  TRY(read_track(first_track));
  const auto format4 = std::ranges::find(
      slots_, RecordAddress{volume_.vtoc_cchh, volume_.vtoc_record}, &Slot::address);
  if (format4 == slots_.end() || format_of(format4->dscb) != DscbFormat::vtoc) {
    return no_vtoc("has no VTOC; `vse volume create` makes a volume that has one");
  }
  format4_slot_ = format4 - slots_.begin();
  const auto tracks = codec_.vtoc_tracks(format4->dscb);
  if (!tracks || !tracks->contains(first_track))
    return no_vtoc("has a VTOC with an impossible extent");
  tracks_ = *tracks;
  for (std::uint32_t track = first_track + 1; track < tracks_.end(); ++track)
    TRY(read_track(track));
  return {};
}

Result<> Vtoc::follow_chain(Entry& entry) const {
  for (;;) {
    const Dscb& dscb = slots_[entry.slots.back()].dscb;
    // An ISAM file has a format 2, without extents, in its chain.
    if (format_of(dscb) == DscbFormat::file || format_of(dscb) == DscbFormat::extents) {
      TRY(codec_.add_extents(dscb, entry.label));
    }
    const RecordAddress next = DscbCodec::next_of(dscb);
    if (next == RecordAddress{}) return {};
    const auto found = std::ranges::find(slots_, next, &Slot::address);
    const std::size_t slot = found - slots_.begin();
    if (found == slots_.end() || slot == format4_slot_ ||
        format_of(found->dscb) == DscbFormat::free || format_of(found->dscb) == DscbFormat::file ||
        std::ranges::count(entry.slots, slot) != 0) {
      return fail(Fault::damaged, "it chains to CCHHR {:08X}{:02X}, which is no format 3",
                  next.cchh, next.record);
    }
    entry.slots.push_back(slot);
  }
}

std::vector<FileLabel> Vtoc::files() const {
  std::vector<FileLabel> labels;
  labels.reserve(entries_.size());
  for (const Entry& entry : entries_) labels.push_back(entry.label);
  return labels;
}

const FileLabel* Vtoc::find(std::string_view file_id) const {
  for (const Entry& entry : entries_) {
    if (same_name(entry.label.file_id, file_id, task_->code_page)) return &entry.label;
  }
  return nullptr;
}

Result<> Vtoc::check_label(std::string_view file_id) const {
  Bytes found_key;
  for (const Entry& entry : entries_) {
    if (!same_name(entry.label.file_id, file_id, task_->code_page)) continue;
    if (!entry.damage.empty()) return Error{Fault::damaged, entry.damage};
    const Bytes key = Bytes(slots_[entry.slots.front()].dscb).first(dscb_key_bytes);
    // The first release could give two files the two spellings of a national character.
    if (!found_key.empty() && !same_bytes(key, found_key)) {
      return fail(Fault::bad_request,
                  "two files on {} have the name {}, in different spellings; under code page 037 "
                  "they can be told apart",
                  volume_.volser, file_id);
    }
    found_key = key;
  }
  return {};
}

std::vector<Vtoc::Entry>::iterator Vtoc::entry_for(std::string_view file_id) {
  return std::ranges::find_if(entries_, [&](const Entry& entry) {
    return same_name(entry.label.file_id, file_id, task_->code_page);
  });
}

std::vector<channel::TrackRange> Vtoc::free_space() const {
  std::vector<channel::TrackRange> used{{0, 1}, tracks_};
  for (const Entry& entry : entries_) {
    for (const FileExtent& extent : entry.label.extents) used.push_back(extent.tracks);
  }
  return channel::gaps_between({0, channel::primary_tracks(volume_.geometry)}, std::move(used));
}

std::size_t Vtoc::free_labels() const {
  return std::ranges::count(slots_, DscbFormat::free,
                            [](const Slot& slot) { return format_of(slot.dscb); });
}

void Vtoc::release(std::size_t slot) { slots_[slot] = {slots_[slot].address, {}, true}; }

Result<> Vtoc::store(const FileLabel& label) {
  if (label.extents.size() > extents_max) {
    return fail(Fault::bad_request, "{} has more than {} extents on {}", label.file_id, extents_max,
                volume_.volser);
  }
  const auto old = entry_for(label.file_id);
  std::vector<std::size_t> slots = old == entries_.end() ? std::vector<std::size_t>{} : old->slots;
  Dscb format1 = slots.empty() ? Dscb{} : slots_[slots.front()].dscb;
  std::vector<Dscb> dscbs = codec_.encode_file(label, format1);
  dscbs.insert(dscbs.begin(), format1);
  for (std::size_t slot = 0; slots.size() < dscbs.size(); ++slot) {
    if (slot == slots_.size()) {
      return fail(Fault::bad_request,
                  "4800I NO LABEL SPACE IN VTOC of {} for {}; scratch some files", volume_.volser,
                  label.file_id);
    }
    if (format_of(slots_[slot].dscb) == DscbFormat::free) slots.push_back(slot);
  }
  for (; slots.size() > dscbs.size(); slots.pop_back()) release(slots.back());
  for (std::size_t i = 0; i < dscbs.size(); ++i) {
    if (i + 1 < dscbs.size()) DscbCodec::chain(dscbs[i], slots_[slots[i + 1]].address);
    slots_[slots[i]] = {slots_[slots[i]].address, dscbs[i], true};
  }
  Entry entry{label, slots};
  (old == entries_.end() ? entries_.emplace_back() : *old) = std::move(entry);
  return {};
}

void Vtoc::scratch(std::string_view file_id) {
  const auto found = entry_for(file_id);
  if (found == entries_.end()) return;
  for (const std::size_t slot : found->slots) release(slot);
  entries_.erase(found);
}

Result<> Vtoc::write_changed_slots() {
  if (!damage_.empty())
    return fail(Fault::damaged, "{}; the VTOC is left as it is", damage_.front());
  // The format 4 and the format 5 always count as used.
  std::size_t last_used = std::min(format4_slot_ + 1, slots_.size() - 1);
  bool has_vsam_space = false;
  for (const Entry& entry : entries_) {
    last_used = std::max(last_used, entry.slots.front());
    has_vsam_space |= entry.label.organisation == Organisation::vsam;
  }
  Slot& format4 = slots_[format4_slot_];
  DscbCodec::update_format4(format4.dscb, slots_[last_used].address, free_labels(), has_vsam_space);
  format4.changed = true;

  channel::Program program;
  for (const Slot& slot : slots_) {
    if (!slot.changed) continue;
    add_search_for(program, slot.address.cchh, slot.address.record);
    program.write(channel::dasd::write_key_data, slot.dscb);
  }
  return execute_whole(*task_, volume_.unit, program, std::array{tracks_});
}

Result<> Vtoc::commit() {
  if (std::ranges::any_of(slots_, &Slot::changed)) TRY(write_changed_slots());
  return std::exchange(group_, nullptr)->commit();
}

}  // namespace vse::access
