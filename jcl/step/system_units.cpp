#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "jcl/step/program_file.h"

namespace vse::jcl {
namespace {

class SysiptRecords final : public RecordReader {
 public:
  explicit SysiptRecords(Step& step) : step_(step) {}
  access::RecordFormat format() const override {
    return {access::RecordForm::fixed_unblocked, card_columns, card_columns};
  }
  Result<std::optional<Bytes>> get() override {
    const auto text = has_ended_ ? std::nullopt : TRY(step_.sysipt.read());
    has_ended_ = !text;
    if (has_ended_) return std::nullopt;
    step_.task.code_page.encode_field(*text, card_);
    return Bytes(card_);
  }
  Result<> close() override {
    while (TRY(get())) {
    }
    return {};
  }

 private:
  Step& step_;
  std::array<std::uint8_t, card_columns> card_{};
  bool has_ended_ = false;
};

class SyslstRecords final : public RecordWriter {
 public:
  explicit SyslstRecords(Step& step) : step_(step) {}
  Result<> put(Bytes record) override {
    return step_.syslst.print(step_.task.code_page.decode_printable(record));
  }
  Result<> close() override { return {}; }

 private:
  Step& step_;
};

class SyspchRecords final : public RecordWriter {
 public:
  explicit SyspchRecords(Step& step) : step_(step) {}
  Result<> put(Bytes record) override {
    if (record.size() <= card_columns) return step_.syspch.punch(record);
    return invalid("a record of {} bytes does not fit on a card", record.size());
  }
  Result<> close() override { return {}; }

 private:
  Step& step_;
};

}  // namespace

std::unique_ptr<RecordReader> card_reader(Step& step) {
  return std::make_unique<SysiptRecords>(step);
}
std::unique_ptr<RecordWriter> line_printer(Step& step) {
  return std::make_unique<SyslstRecords>(step);
}
std::unique_ptr<RecordWriter> card_punch(Step& step) {
  return std::make_unique<SyspchRecords>(step);
}

}  // namespace vse::jcl
