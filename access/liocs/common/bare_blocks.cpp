#include "access/liocs/common/bare_blocks.h"

namespace vse::access {
namespace {

class BareBlocks final : public BlockFile {
 public:
  BareBlocks(BlockSource next_block, RecordFormat format)
      : next_block_(std::move(next_block)), format_(format) {}

  RecordFormat format() const override { return format_; }
  Result<std::optional<Bytes>> read() override { return next_block_(); }
  Result<BlockAddress> note() override { return BlockAddress{}; }
  Result<> close(StepEnd /*end*/) override { return {}; }

  Result<> write(Bytes /*block*/) override { return only_read(); }
  Result<> rewrite(Bytes /*block*/) override { return only_read(); }
  Result<> point(std::optional<BlockAddress> /*address*/) override { return only_read(); }
  Result<> force_end_of_volume() override { return only_read(); }

 private:
  static Error only_read() { return {Fault::unsupported, "this file is only read, in order"}; }

  BlockSource next_block_;
  RecordFormat format_;
};

}  // namespace

std::unique_ptr<RecordFile> records_in_blocks(BlockSource next_block, RecordFormat format,
                                              std::string filename) {
  format.form = format.form.value_or(RecordForm::undefined);
  return std::make_unique<RecordFile>(std::make_unique<BareBlocks>(std::move(next_block), format),
                                      FileUse::input, std::move(filename));
}

}  // namespace vse::access
