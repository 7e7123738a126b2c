#pragma once

#include <array>

#include "access/unit_record/device_independent_file.h"
#include "jcl/step/step.h"

namespace vse::jcl {

// SYSRDR, SYSIPT, SYSPCH and SYSLST, which stay open from step to step.
class SystemFiles {
 public:
  explicit SystemFiles(access::Task& task) : task_(task) {}

  static bool has(access::LogicalUnit unit) { return unit <= access::syslst; }
  // Opens the file if need be. SYSRDR and SYSIPT are one file while they are on one device, and so
  // are SYSLST and SYSPCH on one tape.
  Result<access::DeviceIndependentFile*> file(access::LogicalUnit unit);
  Result<> close(access::LogicalUnit unit);
  // Closes each file whose unit has been assigned elsewhere since it was opened.
  Result<> close_reassigned();

 private:
  struct Slot {
    std::shared_ptr<access::DeviceIndependentFile> file;
    access::Assignment assignment;
  };
  access::Task& task_;
  std::array<Slot, 4> slots_;
};

class SystemListing final : public Listing {
 public:
  SystemListing(SystemFiles& files, const CodePage& code_page)
      : files_(files), code_page_(code_page) {}

  void set_heading(Heading heading) override { heading_ = std::move(heading); }
  Result<> print(std::string_view line) override;
  void new_page() override { page_is_due_ = true; }

  void set_lines_per_page(unsigned lines) { lines_per_page_ = lines; }
  void begin_step();
  void end_step();

 private:
  Result<> put(Bytes text);

  SystemFiles& files_;
  const CodePage& code_page_;
  Heading heading_;
  unsigned lines_per_page_ = 56;
  unsigned lines_on_page_ = 0;
  unsigned pages_in_step_ = 0;
  bool page_is_due_ = true;
  ByteVector record_;
};

class SystemPunch final : public CardOutput {
 public:
  explicit SystemPunch(SystemFiles& files) : files_(files) {}
  Result<> punch(Bytes card) override;

 private:
  SystemFiles& files_;
};

}  // namespace vse::jcl
