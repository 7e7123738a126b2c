#include "programs/utilities/vtoc_listing.h"

#include "access/liocs/common/record_format.h"
#include "base/text.h"
#include "jcl/messages/time_text.h"

namespace vse::utilities {
namespace {

std::string_view organisation_text(access::Organisation organisation) {
  using enum access::Organisation;
  for (const auto& [each, text] : {std::pair{vsam, "VSAM"},
                                   {partitioned, "PO"},
                                   {direct, "DAM"},
                                   {sequential, "SAM"},
                                   {isam, "ISAM"}}) {
    if (each == organisation) return text;
  }
  return "UNDEF";
}

std::string extent_text(const channel::DiskGeometry& geometry, channel::TrackRange tracks) {
  const std::uint32_t heads = geometry.type->heads;
  const std::uint32_t last = tracks.end() - 1;
  return fmt::format("{:5} {:2}  {:5} {:2}  {:>14}", tracks.first / heads, tracks.first % heads,
                     last / heads, last % heads, fmt::format("{},{}", tracks.first, tracks.count));
}

}  // namespace

std::vector<std::string> vtoc_listing(const access::Vtoc& vtoc) {
  const access::Volume& volume = vtoc.volume();
  const auto line = [&](std::string_view name, channel::TrackRange tracks,
                        std::string_view rest = {}) {
    return std::string(
        trim_right(fmt::format("{:44}  {}  {}", name, extent_text(volume.geometry, tracks), rest)));
  };
  std::vector<std::string> lines{
      fmt::format("VOLUME {} ON {}, A {} OF {} CYLINDERS", volume.volser, to_string(volume.cuu),
                  volume.geometry.type->name, volume.geometry.cylinders),
      {},
      fmt::format("{:44}  {:>8}  {:>8}  {:>14}  TYPE  CREATED  EXPIRES  SERIAL SEQ FORMAT",
                  "FILE-ID", "FROM C H", "TO C H", "TRACK,TRACKS"),
      line("*** VTOC ***", vtoc.tracks())};
  std::vector<access::FileLabel> files = vtoc.files();
  std::ranges::sort(files, {}, &access::FileLabel::file_id);
  for (const access::FileLabel& file : files) {
    const auto form = access::form_from_recfm(file.record_format);
    const std::string facts = fmt::format(
        "{:5} {} {} {:6} {:3} {}", organisation_text(file.organisation),
        jcl::day_text(file.created), jcl::day_text(file.expires), file.file_serial,
        file.volume_sequence,
        form ? fmt::format("{} {}/{}", letters_of(*form), file.record_bytes, file.block_bytes)
             : "");
    if (file.extents.empty()) lines.push_back(fmt::format("{:82}{}", file.file_id, facts));
    for (const access::FileExtent& extent : file.extents) {
      const bool is_first = &extent == &file.extents.front();
      lines.push_back(line(is_first ? file.file_id : "", extent.tracks, is_first ? facts : ""));
    }
  }
  for (const channel::TrackRange gap : vtoc.free_space())
    lines.push_back(line("*** FREE ***", gap));
  for (const std::string& damage : vtoc.damage()) lines.push_back("*** DAMAGED: " + damage);
  lines.emplace_back();
  lines.push_back(
      fmt::format("{} FILES, AND ROOM FOR {} MORE LABELS", files.size(), vtoc.free_labels()));
  return lines;
}

}  // namespace vse::utilities
