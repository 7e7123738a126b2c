#include "daemon/system/explain.h"

#include <algorithm>

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"
#include "programs/idcams/report/messages.h"

namespace vse::jcl {
namespace {

struct Explanation {
  std::string_view id;  // without the last letter; n stands for any digit
  std::string_view text;
};

// The messages of the supervisor and the access methods. The first row that fits applies.
constexpr auto io_explanations = std::to_array<Explanation>({
    {"0P08", "The device is not ready, as a drive without a tape is. Mount one, then reply."},
    {"0P10", "The device failed: the host could not read or write its image. The cause follows."},
    {"0P11", "The data could not be read. `vse volume check` and `vse tape map` find damage."},
    {"0P17", "The tape or volume is read-only, or the track is outside the file's extents."},
    {"0P18", "The device does not know the command, or not at that place in a channel program."},
    {"0P19", "The device ended with a unit check that has no other message. See the sense bytes."},
    {"0P21", "A search found no such record on the track."},
    {"0P24", "The channel program is malformed: a bad address, count, flag or TIC."},
    {"0P25", "The channel program would store into storage that it may only read."},
    {"0P29", "The tape was moved backward at its load point."},
    {"0P71", "The logical unit has no device. Add an ASSGN statement."},
    {"0P73", "An I/O error that the program does not accept ended the job."},
    {"4110", "The tape has no VOL1 label. NEWTAP reads another; IGNORE goes on with this one."},
    {"4112", "The tape is not the volume that TLBL names. NEWTAP reads another; IGNORE takes it."},
    {"4113", "The tape does not stand before a file's HDR1 label. Check MTC and the TLBL."},
    {"4114", "The tape has no file with the sequence number that TLBL gives."},
    {"4116", "The tape is not the next volume of the file. NEWTAP reads another; IGNORE takes it."},
    {"4119", "Writing would destroy an unexpired file. NEWTAP takes another tape; IGNORE writes."},
    {"4123", "HDR1 differs from the TLBL's date, generation or version. IGNORE reads the file."},
    {"4125", "Unlabelled output would destroy a VOL1. NEWTAP takes another tape; IGNORE writes."},
    {"4130",
     "The tape ended without a trailer label. EOF ends the file; EOV reads another volume."},
    {"4131", "The trailer's block count is not the number of blocks read. IGNORE goes on."},
    {"4132", "The tape holds another file than TLBL names. NEWTAP reads another; IGNORE takes it."},
    {"4140", "The file goes on on another volume. Mount it on the same drive, and reply NEWTAP."},
    {"4228", "VSAM could not open or close the file. The code in X'..' and its cause follow."},
    {"4A37", "A catalog request failed while VSAM opened the file. The cause follows."},
    {"4n00", "The VTOC has no room for another label. Delete a file, or use another volume."},
    {"4n01", "The volume has no file with the DLBL's file-id. LVTOC lists the files."},
    {"4n04", "The VTOC has no format-4 label, so the volume cannot be used."},
    {"4n06", "The disk has no VOL1 label. `vse volume create` makes a labelled one."},
    {"4n30", "The EXTENT statements do not name the file's volumes in their order."},
    {"4n33", "An unexpired file has this file-id already. DELETE replaces it; CANCEL keeps it."},
    {"4n40", "Two extents of the file share tracks. Correct the EXTENT statements."},
    {"4n41", "The extent covers track 0 or the VTOC. Choose other tracks."},
    {"4n44", "An unexpired file is in the way. DELETE removes it; BYPASS skips the extent."},
    {"4n50", "The file has no more space. Give it more tracks, or another EXTENT."},
    {"4n55", "The unit is assigned to another volume than the EXTENT names."},
    {"4n58", "A new file's EXTENT must give the first track and the number of tracks."},
    {"4n59", "The extent is not on the volume, or is of a type that is not supported."},
    {"4n61", "The DLBL's code (SD, DA or VSAM) does not suit the file or the program."},
    {"4n66", "The reply is not one of those that the message lists."},
    {"4n81", "No DLBL or TLBL has the filename. The first label after an EXEC drops earlier ones."},
    {"4n83", "The file's logical unit is unassigned, or has the wrong kind of device."},
    {"4n99", "The file was created with DSF. YES lets the job open it."},
});

bool id_fits(std::string_view pattern, std::string_view id) {
  if (id.size() == pattern.size() + 1 && id.back() >= 'A') id.remove_suffix(1);
  return std::ranges::equal(pattern, id, [](char wanted, char given) {
    return wanted == given || (wanted == 'n' && given >= '0' && given <= '9');
  });
}

// The message's text, with dots for what varies.
std::string outline_of(std::string_view text) {
  std::string outline(text);
  for (std::size_t open = 0; (open = outline.find('{')) != std::string::npos;) {
    outline.replace(open, outline.find('}', open) - open + 1, "...");
  }
  return outline;
}

std::vector<std::string> wrapped(std::initializer_list<std::string> paragraphs) {
  constexpr std::size_t width = 70;
  std::vector<std::string> lines;
  for (const std::string& paragraph : paragraphs) {
    lines.emplace_back();
    for (const std::string_view word : split(paragraph, ' ')) {
      if (lines.back().size() + word.size() >= width) lines.emplace_back();
      lines.back().append(lines.back().empty() ? "" : " ").append(word);
    }
  }
  return lines;
}

}  // namespace

Result<std::vector<std::string>> explain_message(std::string_view id) {
  for (const MessageRow& row : message_table()) {
    if (!id_fits(row.id.substr(0, row.id.size() - 1), id)) continue;
    return wrapped(
        {fmt::format("{} {}", row.id, outline_of(row.text)), std::string(row.explanation)});
  }
  for (const idcams::Message& row : idcams::all_messages()) {
    if (!id_fits(row.id.substr(0, row.id.size() - 1), id)) continue;
    return wrapped({fmt::format("{} {}", row.id, outline_of(row.text)), std::string(row.meaning)});
  }
  for (const Explanation& row : io_explanations) {
    if (id_fits(row.id, id)) return wrapped({fmt::format("{}: {}", id, row.text)});
  }
  return invalid("no message here has the number '{}'; write it as in EXPLAIN 1S78I", id);
}

}  // namespace vse::jcl
