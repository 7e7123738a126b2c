#include "access/unit_record/card_file.h"

#include "access/labels/open_dialogue.h"
#include "access/liocs/common/record_condition.h"
#include "access/piocs/excp.h"

namespace vse::access {

namespace ur = channel::unit_record;

bool ends_card_file(Bytes card) {
  constexpr std::uint8_t slash = 0x61;
  constexpr std::uint8_t asterisk = 0x5C;
  constexpr std::uint8_t ampersand = 0x50;
  return card.size() >= 2 && card[0] == slash && (card[1] == asterisk || card[1] == ampersand);
}

Result<bool> open_unit_record(const Task& task, LogicalUnit unit, channel::DeviceClass wanted) {
  if (task.assignments.find(unit).state == Assignment::State::ignored) return true;
  const channel::Subchannel* device = TRY(device_of(task, unit));
  if (device->info().device_class == wanted) return false;
  const std::string_view kind = wanted == channel::DeviceClass::reader    ? "READER"
                                : wanted == channel::DeviceClass::punch   ? "PUNCH"
                                : wanted == channel::DeviceClass::printer ? "PRINTER"
                                                                          : "SYSLOG";
  return fail(Fault::bad_request, OpenCondition::invalid_unit,
              "4883I INVALID LOGICAL UNIT {0}={1}: the device is a {2}; use // ASSGN {0},{3}",
              unit.name(), to_string(device->cuu()), device->info().type, kind);
}

Result<CardFile> CardFile::open_input(Task& task, LogicalUnit unit) {
  const bool ignored = TRY(open_unit_record(task, unit, channel::DeviceClass::reader));
  return CardFile(task, unit, ControlCharacter::none, ignored);
}

Result<CardFile> CardFile::open_output(Task& task, LogicalUnit unit, ControlCharacter control) {
  const bool ignored = TRY(open_unit_record(task, unit, channel::DeviceClass::punch));
  return CardFile(task, unit, control, ignored);
}

Result<std::optional<Bytes>> CardFile::get_any() {
  if (ignored_) return std::nullopt;
  program_.clear();
  program_.read(ur::read_card, card_);
  const Posted posted = TRY(execute(*task_, unit_, program_));
  if (posted.ccb.csw().unit_exception()) return std::nullopt;
  return Bytes(card_);
}

Result<std::optional<Bytes>> CardFile::get() {
  const auto card = TRY(get_any());
  if (card && ends_card_file(*card)) return std::nullopt;
  return card;
}

Result<> CardFile::put(Bytes record) {
  if (ignored_) return {};
  std::uint8_t command = ur::punch_card;
  if (control_ != ControlCharacter::none && !record.empty()) {
    constexpr std::uint8_t asa_second_stacker = 0xE6;  // W
    if (control_ == ControlCharacter::machine) command = record[0];
    if (control_ == ControlCharacter::asa && record[0] == asa_second_stacker) command |= 0x40;
    record = record.subspan(1);
  }
  if (record.size() > card_.size()) {
    return fail(Fault::bad_request, RecordCondition::wrong_length,
                "a record of {} bytes does not fit a card on {}", record.size(), unit_.name());
  }
  card_.fill(ebcdic_blank);
  copy_bytes(record, card_);
  program_.clear();
  program_.write(command, card_);
  TRY(execute(*task_, unit_, program_));
  return {};
}

}  // namespace vse::access
