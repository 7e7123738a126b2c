#include "jcl/step/system_files.h"

#include <utility>
#include "base/padding.h"

namespace vse::jcl {
namespace {

bool same_device(const access::Assignment& left, const access::Assignment& right) {
  return left.state == right.state && left.cuu == right.cuu;
}

}  // namespace

Result<access::DeviceIndependentFile*> SystemFiles::file(access::LogicalUnit unit) {
  Slot& slot = slots_.at(unit.code);
  if (slot.file) return slot.file.get();
  slot.assignment = task_.assignments.find(unit);
  const Slot& partner = slots_.at(unit.code ^ 1U);
  if (partner.file && partner.file->on_tape_or_disk() &&
      same_device(partner.assignment, slot.assignment) &&
      (unit <= access::sysipt || task_.devices.find(slot.assignment.cuu)->info().device_class ==
                                     channel::DeviceClass::tape)) {
    slot.file = partner.file;
  }
  if (!slot.file) slot.file = TRY(access::DeviceIndependentFile::open(task_, unit));
  return slot.file.get();
}

Result<> SystemFiles::close(access::LogicalUnit unit) {
  Slot& slot = slots_.at(unit.code);
  const auto closing = std::exchange(slot.file, nullptr);
  if (closing.use_count() != 1) return {};
  if (!closing->on_tape_or_disk()) return closing->close();
  // CLOSE must write the labels to the file's own device, even if the unit has been reassigned.
  const access::Assignments current = task_.assignments;
  task_.assignments.assign_temporary(unit, slot.assignment);
  auto closed = closing->close();
  task_.assignments = current;
  return closed;
}

Result<> SystemFiles::close_reassigned() {
  Result<> outcome;
  for (access::LogicalUnit unit = access::sysrdr; has(unit); ++unit.code) {
    if (same_device(slots_.at(unit.code).assignment, task_.assignments.find(unit))) continue;
    if (auto closed = close(unit); !closed) outcome = std::move(closed);
  }
  return outcome;
}

Result<> SystemListing::put(Bytes text) {
  record_.assign(1, lines_on_page_++ == 0 ? access::asa::new_page : access::asa::next_line);
  append(record_, text);
  return TRY(files_.file(access::syslst))->put(record_);
}

Result<> SystemListing::print(std::string_view line) {
  const ByteVector encoded = code_page_.encode_lossy(line);
  Bytes rest = without_padding(encoded);
  do {
    if (std::exchange(page_is_due_, false) || lines_on_page_ >= lines_per_page_) {
      lines_on_page_ = 0;
      ++pages_in_step_;
      for (const std::string& text :
           heading_ ? heading_(pages_in_step_) : std::vector<std::string>{}) {
        const ByteVector heading = code_page_.encode_lossy(text);
        TRY(put(Bytes(heading).first(std::min(heading.size(), line_columns))));
      }
    }
    const std::size_t length = std::min(rest.size(), line_columns);
    TRY(put(rest.first(length)));
    rest = rest.subspan(length);
  } while (!rest.empty());
  return {};
}

void SystemListing::begin_step() {
  pages_in_step_ = 0;
  page_is_due_ = true;
}

void SystemListing::end_step() {
  heading_ = nullptr;
  page_is_due_ = false;
}

Result<> SystemPunch::punch(Bytes card) {
  constexpr std::uint8_t first_stacker = 0xE5;  // V
  ByteVector record{first_stacker};
  append(record, card);
  return TRY(files_.file(access::syspch))->put(record);
}

}  // namespace vse::jcl
