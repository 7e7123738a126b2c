#pragma once

#include <utility>

#include "access/records/open_file.h"
#include "jcl/step/step.h"

namespace vse::jcl {

// What access::open_file() needs in a step, with the step's SYSIPT, SYSLST and SYSPCH.
access::FileEnvironment file_environment(Step& step);

// Cards of SYSIPT as EBCDIC records of `columns` bytes. `read_card` is called like
// CardInput::read().
template <class ReadCard>
class SysiptStream final : public access::RecordStream {
 public:
  // With `owns_data`, the first /* is the end for good, and CLOSE skips the cards before it.
  SysiptStream(ReadCard read_card, const CodePage& code_page, std::size_t columns, bool owns_data)
      : read_card_(std::move(read_card)),
        code_page_(code_page),
        card_(columns),
        owns_data_(owns_data) {}

  access::RecordFormat format() const override {
    const auto columns = narrow<std::uint32_t>(card_.size());
    return {access::RecordForm::fixed_unblocked, columns, columns};
  }

  Result<std::optional<Bytes>> get() override {
    if (has_ended_) return std::nullopt;
    const std::optional<std::string> text = TRY(read_card_());
    has_ended_ = !text && owns_data_;
    if (!text) return std::nullopt;
    code_page_.encode_field(*text, card_);
    return Bytes(card_);
  }

 private:
  Result<> finish(access::StepEnd /*end*/) override {
    while (owns_data_ && !has_ended_) TRY(get());
    return {};
  }

  ReadCard read_card_;
  const CodePage& code_page_;
  ByteVector card_;
  bool owns_data_;
  bool has_ended_ = false;
};

}  // namespace vse::jcl
