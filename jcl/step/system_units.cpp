#include "jcl/step/system_units.h"

#include "access/liocs/common/record_condition.h"
#include "jcl/step/system_files.h"

namespace vse::jcl {
namespace {

using access::ControlCharacter;

// A utility's records as lines of its listing, under the listing's page headings.
class ListingStream final : public access::RecordStream {
 public:
  explicit ListingStream(Step& step) : step_(step) {}
  Result<> put(Bytes record) override {
    return step_.syslst.print(step_.task.code_page.decode_printable(record));
  }

 private:
  Step& step_;
};

// A utility's records as cards on SYSPCH.
class SyspchStream final : public access::RecordStream {
 public:
  explicit SyspchStream(Step& step) : step_(step) {}
  Result<> put(Bytes record) override {
    if (record.size() <= channel::unit_record::card_columns) return step_.syspch.punch(record);
    return fail(Fault::bad_request, access::RecordCondition::wrong_length,
                "a record of {} bytes does not fit on a card", record.size());
  }

 private:
  Step& step_;
};

// A user program's SYSLST or SYSPCH on a tape or disk. Each record there starts with an ASA control
// character; `control` is put in front of records that have none.
class SystemFileStream final : public access::RecordStream {
 public:
  SystemFileStream(access::DeviceIndependentFile& file, std::optional<std::uint8_t> control)
      : file_(file), control_(control) {}

  Result<> put(Bytes record) override {
    if (!control_) return file_.put(record);
    record_.assign(1, *control_);
    append(record_, record);
    return file_.put(record_);
  }

 private:
  access::DeviceIndependentFile& file_;
  std::optional<std::uint8_t> control_;
  ByteVector record_;
};

access::OpenedStream open_system_file(Step& step, access::LogicalUnit unit,
                                      ControlCharacter control) {
  constexpr std::uint8_t first_stacker = 0xE5;  // V
  if (control == ControlCharacter::machine) {
    return fail(Fault::unsupported,
                "{} on tape or disk takes only lines that advance before printing", unit.name());
  }
  std::optional<std::uint8_t> added;
  if (control == ControlCharacter::none)
    added = unit == access::syslst ? access::asa::next_line : first_stacker;
  return std::make_unique<SystemFileStream>(*TRY(step.system_files.file(unit)), added);
}

access::OpenedStream open_system_unit(Step& step, access::LogicalUnit unit,
                                      const access::FileRequest& request) {
  assert(SystemFiles::has(unit));
  const bool is_for_utility = request.device == access::DeviceChoice::system_unit;
  if (unit <= access::sysipt) {
    auto read_card = [&step] { return step.sysipt.read(); };
    return std::make_unique<SysiptStream<decltype(read_card)>>(
        read_card, step.task.code_page, channel::unit_record::card_columns, is_for_utility);
  }
  if (!is_for_utility) return open_system_file(step, unit, request.control);
  if (unit == access::syslst) return std::make_unique<ListingStream>(step);
  return std::make_unique<SyspchStream>(step);
}

}  // namespace

access::FileEnvironment file_environment(Step& step) {
  const auto open = [&step](access::LogicalUnit unit, const access::FileRequest& request) {
    return open_system_unit(step, unit, request);
  };
  return {step.task, step.vsam, open};
}

}  // namespace vse::jcl
