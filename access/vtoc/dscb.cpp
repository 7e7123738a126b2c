#include "access/vtoc/dscb.h"

#include "base/national_characters.h"

// Offsets include the 44-byte key.
//
// Format 1                                        Format 4
//    0 (44) file-id          82 (2) organisation     0 (44) X'04's     62 (4) cylinders, heads
//   45  (6) file serial      84 (1) record format   45  (5) last label 66 (2) track length
//   51  (2) volume sequence  86 (2) block size      50  (2) free count 74 (1) labels a track
//   53  (3) created          88 (2) record length   58  (1) flags      84 (1) VSAM flags
//   56  (3) expires          90 (1) key length      59  (1) extents   105 (10) the VTOC's extent
//   59  (1) extent count     93 (1) flags
//   62 (13) system code      98 (3) last TTR      Format 3
//  105 (30) three extents   101 (2) balance          0 (4) X'03's      45 (90) nine extents
//  135  (5) next label                               4 (40) 4 extents 135  (5) next label
//
// An extent is type (1), sequence (1), first CCHH (4), last CCHH (4).

namespace vse::access {
namespace {

constexpr std::size_t extent_bytes = 10;
constexpr std::size_t next_label_at = 135;
constexpr std::array<std::size_t, 3> format1_extents{105, 115, 125};
constexpr std::array<std::size_t, 13> format3_extents{4,  14, 24, 34,  45,  55, 65,
                                                      75, 85, 95, 105, 115, 125};
constexpr std::uint8_t last_volume_flag = 0x80;
constexpr std::uint8_t data_secured_flag = 0x10;
// Tells MVS that no format 5 describes the free space.
constexpr std::uint8_t vse_flag = 0x80;
constexpr std::uint8_t vsam_owner_flag = 0x80;
constexpr int first_year = 1900;

OrdinalDate decode_label_date(Bytes field) {
  return be24(field) == 0 ? OrdinalDate{} : OrdinalDate{first_year + field[0], be16(field, 1)};
}

void encode_label_date(OrdinalDate date, Buffer field) {
  field[0] = narrow<std::uint8_t>(std::clamp(date.year - first_year, 0, 255));
  put_be16(field, 1, date.day);
}

void set_flag(std::uint8_t& flags, std::uint8_t flag, bool on) {
  flags = static_cast<std::uint8_t>(on ? flags | flag : flags & ~flag);
}

}  // namespace

std::array<std::uint8_t, 5> RecordAddress::encode() const {
  std::array<std::uint8_t, 5> cchhr{};
  put_be32(cchhr, 0, cchh);
  cchhr[4] = record;
  return cchhr;
}

FileLabel DscbCodec::decode_file(const Dscb& format1) const {
  const Bytes raw = format1;
  constexpr std::uint16_t unmovable = 0x0100;
  return {.file_id = decode_name(raw.first(dscb_key_bytes), code_page_),
          .file_serial = decode_name(raw.subspan(45, 6), code_page_),
          .volume_sequence = be16(raw, 51),
          .created = decode_label_date(raw.subspan(53)),
          .expires = decode_label_date(raw.subspan(56)),
          .organisation = Organisation{static_cast<std::uint16_t>(be16(raw, 82) & ~unmovable)},
          .record_format = raw[84],
          .block_bytes = be16(raw, 86),
          .record_bytes = be16(raw, 88),
          .key_bytes = raw[90],
          .last_ttr = be24(raw, 98),
          .track_balance = be16(raw, 101),
          .last_volume = (raw[93] & last_volume_flag) != 0,
          .data_secured = (raw[93] & data_secured_flag) != 0};
}

Result<FileExtent> DscbCodec::decode_extent(Bytes field) const {
  const std::uint32_t first = be32(field, 2);
  const std::uint32_t last = be32(field, 6);
  if (!geometry_.has_cchh(first) || !geometry_.has_cchh(last) || last < first) {
    return fail(Fault::damaged, "its extent from CCHH {:08X} to {:08X} is impossible", first, last);
  }
  const std::uint32_t track = geometry_.track_at(first);
  return FileExtent{{track, geometry_.track_at(last) - track + 1}, field[0], field[1]};
}

void DscbCodec::encode_extent(const FileExtent& extent, Buffer field) const {
  field[0] = extent.type;
  field[1] = extent.sequence;
  put_be32(field, 2, geometry_.cchh(extent.tracks.first));
  put_be32(field, 6, geometry_.cchh(extent.tracks.end() - 1));
}

Result<> DscbCodec::add_extents(const Dscb& format1_or_3, FileLabel& label) const {
  using Offsets = std::span<const std::size_t>;
  const bool is_format1 = format_of(format1_or_3) == DscbFormat::file;
  for (const std::size_t at : is_format1 ? Offsets(format1_extents) : Offsets(format3_extents)) {
    if (format1_or_3[at] == 0) continue;
    label.extents.push_back(TRY(decode_extent(Bytes(format1_or_3).subspan(at))));
  }
  return {};
}

std::vector<Dscb> DscbCodec::encode_file(const FileLabel& label, Dscb& format1) const {
  const Buffer raw = format1;
  if (format_of(format1) != DscbFormat::file) {
    format1 = {};
    raw[dscb_key_bytes] = static_cast<std::uint8_t>(DscbFormat::file);
    code_page_.encode_field("IBMDOSVS", raw.subspan(62, 13));
  }
  encode_name(label.file_id, code_page_, raw.first(dscb_key_bytes));
  encode_name(label.file_serial, code_page_, raw.subspan(45, 6));
  put_be16(raw, 51, label.volume_sequence);
  encode_label_date(label.created, raw.subspan(53));
  encode_label_date(label.expires, raw.subspan(56));
  raw[59] = narrow<std::uint8_t>(label.extents.size());
  put_be16(raw, 82, static_cast<std::uint16_t>(label.organisation));
  raw[84] = label.record_format;
  put_be16(raw, 86, label.block_bytes);
  put_be16(raw, 88, label.record_bytes);
  raw[90] = label.key_bytes;
  set_flag(raw[93], last_volume_flag, label.last_volume);
  set_flag(raw[93], data_secured_flag, label.data_secured);
  put_be24(raw, 98, label.last_ttr);
  put_be16(raw, 101, label.track_balance);
  std::ranges::fill(raw.subspan(format1_extents[0]), 0);

  auto extent = label.extents.begin();
  const auto fill = [&](Dscb& dscb, std::span<const std::size_t> offsets) {
    for (const std::size_t at : offsets) {
      if (extent != label.extents.end())
        encode_extent(*extent++, Buffer(dscb).subspan(at, extent_bytes));
    }
  };
  fill(format1, format1_extents);
  std::vector<Dscb> more;
  while (extent != label.extents.end()) {
    Dscb& format3 = more.emplace_back(Dscb{3, 3, 3, 3});
    format3[dscb_key_bytes] = static_cast<std::uint8_t>(DscbFormat::extents);
    fill(format3, format3_extents);
  }
  return more;
}

RecordAddress DscbCodec::next_of(const Dscb& dscb) {
  return RecordAddress::decode(Bytes(dscb).subspan(next_label_at));
}

void DscbCodec::chain(Dscb& dscb, RecordAddress next) {
  copy_bytes(next.encode(), Buffer(dscb).subspan(next_label_at));
}

Dscb DscbCodec::new_format4(channel::TrackRange vtoc_tracks) const {
  constexpr std::uint32_t directory_key_bytes = 8;
  constexpr std::uint32_t directory_data_bytes = 256;
  const channel::DiskType& type = *geometry_.type;
  Dscb dscb{};
  std::fill_n(dscb.begin(), dscb_key_bytes, 4);
  dscb[dscb_key_bytes] = static_cast<std::uint8_t>(DscbFormat::vtoc);
  put_be16(dscb, 52, geometry_.cylinders);
  dscb[59] = 1;
  put_be16(dscb, 62, geometry_.cylinders);
  put_be16(dscb, 64, type.heads);
  put_be16(dscb, 66, type.track_capacity);
  dscb[74] = narrow<std::uint8_t>(type.records_per_track(dscb_key_bytes, dscb_data_bytes));
  dscb[75] =
      narrow<std::uint8_t>(type.records_per_track(directory_key_bytes, directory_data_bytes));
  encode_extent({vtoc_tracks}, Buffer(dscb).subspan(format1_extents[0]));
  return dscb;
}

Result<channel::TrackRange> DscbCodec::vtoc_tracks(const Dscb& format4) const {
  return TRY(decode_extent(Bytes(format4).subspan(format1_extents[0]))).tracks;
}

void DscbCodec::update_format4(Dscb& format4, RecordAddress last_used, std::size_t free_count,
                               bool has_vsam_space) {
  copy_bytes(last_used.encode(), Buffer(format4).subspan(45));
  put_be16(format4, 50, std::min<std::size_t>(free_count, 0xFFFF));
  format4[58] |= vse_flag;
  set_flag(format4[84], vsam_owner_flag, has_vsam_space);
}

}  // namespace vse::access
