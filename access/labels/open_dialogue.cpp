#include "access/labels/open_dialogue.h"

#include <array>

#include "access/labels/preset_replies.h"
#include "access/piocs/excp.h"
#include "base/text.h"

namespace vse::access {
namespace {

struct OpenMessage {
  OpenCondition condition;
  std::string_view number;  // what follows the 4 and the kind's digit
  std::string_view text;
  std::string_view replies = {};  // besides CANCEL
};

constexpr auto open_messages = std::to_array<OpenMessage>({
    {OpenCondition::no_label_information, "81I", "NO LABEL INFORMATION"},
    {OpenCondition::invalid_unit, "83I", "INVALID LOGICAL UNIT"},
    {OpenCondition::invalid_function, "61I", "INVALID DLBL FUNCTION"},
    {OpenCondition::no_format_1, "01I", "NO FORMAT 1 LABEL FOUND"},
    {OpenCondition::equal_file_id, "33D", "EQUAL FILE ID IN VTOC", "DELETE"},
    {OpenCondition::extents_overlap, "40D", "EXTENT OVERLAPS ANOTHER"},
    {OpenCondition::overlap_on_vtoc, "41D", "EXTENT OVERLAP ON VTOC"},
    {OpenCondition::overlap_on_unexpired_file, "44D", "OVERLAP ON UNEXPRD FILE", "DELETE BYPASS"},
    {OpenCondition::no_more_extents, "50D", "NO MORE AVAILABLE EXTENTS"},
    {OpenCondition::wrong_pack, "55A", "WRONG PACK"},
    {OpenCondition::no_extent_for_output, "58I", "NO EXTENT FOR OUTPUT FILE"},
    {OpenCondition::invalid_extent, "59I", "INVALID EXTENT"},
    {OpenCondition::data_secured, "99D", "DATA SECURED FILE ACCESSED", "YES"},
    {OpenCondition::disk_volume_sequence, "30D", "FMT1-DLBL UNEQUAL"},
    {OpenCondition::no_vol1, "10A", "NO VOL1 LBL FOUND", "NEWTAP IGNORE"},
    {OpenCondition::volume_serial, "12A", "VOL SERIAL NO. ERROR", "NEWTAP IGNORE"},
    {OpenCondition::no_hdr1, "13D", "NO HDR1 LBL FOUND"},
    {OpenCondition::file_sequence, "14A", "FILE SEQ NO. ERROR"},
    {OpenCondition::volume_sequence, "16A", "VOLUME SEQ. NO. ERROR", "NEWTAP IGNORE"},
    {OpenCondition::file_unexpired, "19A", "FILE UNEXPIRED", "NEWTAP IGNORE"},
    {OpenCondition::header_label, "23D", "WRONG HDR1 INFORMATION", "IGNORE"},
    {OpenCondition::vol1_found, "25D", "VOL1 LBL FOUND", "NEWTAP IGNORE"},
    {OpenCondition::no_trailer_label, "30A", "EOF OR EOV INQUIRY", "EOF EOV"},
    {OpenCondition::block_count, "31D", "BLOCK COUNT ERROR", "IGNORE"},
    {OpenCondition::file_id, "32D", "ERROR IN FILE ID", "NEWTAP IGNORE"},
    {OpenCondition::mount_next_volume, "40A", "NO ALTERN DRIVE ASSIGNED", "NEWTAP"},
});

const OpenMessage& message_for(OpenCondition condition) {
  return *std::ranges::find(open_messages, condition, &OpenMessage::condition);
}

template <class Wanted>
Result<Wanted> label_of_kind(const OpenDialogue& dialogue, std::string_view statement) {
  const std::optional<Label> label = dialogue.task().labels.find(dialogue.filename());
  if (label && std::holds_alternative<Wanted>(*label)) return std::get<Wanted>(*label);
  return dialogue.cancel(
      OpenCondition::no_label_information,
      fmt::format("add // {} {},'file-id' before the EXEC", statement, dialogue.filename()));
}

}  // namespace

void OpenDialogue::set_place(LogicalUnit unit, std::string_view volser) {
  place_ = unit.is_physical() ? "" : ' ' + unit.name();
  if (const auto device = device_of(*task_, unit)) {
    place_ += (unit.is_physical() ? ' ' : '=') + to_string((*device)->cuu());
  }
  if (!volser.empty()) place_.append(" ").append(volser);
}

Result<DiskLabel> OpenDialogue::disk_label(const std::optional<DiskLabel>& given) const {
  DiskLabel label = given ? *given : TRY(label_of_kind<DiskLabel>(*this, "DLBL"));
  if (label.file_id.empty()) label.file_id = filename_;
  // Labels are padded with blanks, so trailing blanks in a file-id are not significant.
  label.file_id = std::string(trim_right(label.file_id));
  return label;
}

Result<TapeLabel> OpenDialogue::tape_label(const std::optional<TapeLabel>& given) const {
  if (given) return *given;
  return label_of_kind<TapeLabel>(*this, "TLBL");
}

Error OpenDialogue::cancel(OpenCondition condition, std::string_view detail) const {
  const OpenMessage& message = message_for(condition);
  return fail(Fault::bad_request, condition, "4{}{} {} {}{}: {}", static_cast<char>(kind_),
              message.number, message.text, filename_, place_, detail);
}

Result<std::string> OpenDialogue::ask(OpenCondition condition, std::string_view detail) const {
  constexpr int tries_max = 10;
  const std::vector<std::string_view> replies = split(message_for(condition).replies, ' ');
  const Error refusal = cancel(condition, detail);
  std::string question = refusal.detail + ". Reply ";
  for (const std::string_view reply : replies) question.append(reply).append(" or ");
  const auto* presets = dynamic_cast<const PresetReplies*>(&task_->console);
  const std::string safe_reply = presets != nullptr ? presets->safe_reply_to(condition) : "CANCEL";
  for (int tries = 0; tries < tries_max && !task_->cancelled; ++tries) {
    const std::string reply(trim(task_->console.ask(question + "CANCEL", safe_reply)));
    if (reply.empty() || reply.starts_with("CANCEL") || reply == "NO") break;
    if (std::ranges::count(replies, reply) != 0) return reply;
    task_->console.tell(fmt::format("4{}66D INVALID RESPONSE", static_cast<char>(kind_)));
  }
  return refusal;
}

void OpenDialogue::tell(std::string_view detail) const {
  task_->console.tell(fmt::format("{}{}: {}", filename_, place_, detail));
}

}  // namespace vse::access
