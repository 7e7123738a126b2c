#include "access/liocs/tape/tape_blocks.h"

#include "access/liocs/tape/tape_volumes.h"

namespace vse::access {
namespace {

constexpr std::size_t gathered_bytes_max = 256 << 10;
constexpr std::size_t gathered_blocks_max = 1024;

class TapeBlocks final : public BlockFile {
 public:
  TapeBlocks(const OpenDialogue& dialogue, const Dtfmt& dtf)
      : task_(dialogue.task()), dtf_(dtf), volumes_(dialogue, dtf), drive_(volumes_.drive()) {}

  Result<> open() {
    if (dtf_.use == FileUse::update || (is_backward() && dtf_.use != FileUse::input)) {
      return fail(Fault::bad_request,
                  "file {} is on tape, which cannot be updated or written backward", dtf_.filename);
    }
    std::uint64_t old_blocks = 0;
    if (dtf_.use == FileUse::input) {
      TRY(is_backward() ? volumes_.open_backward() : volumes_.open_input());
      if (dtf_.check_format) TRY(dtf_.check_format(volumes_.labelled_format()));
      format_ = TRY(input_format(dtf_.filename, dtf_.format, volumes_.labelled_format()));
    } else {
      format_ = TRY(output_format(dtf_.filename, dtf_.format, tape_block_sizes));
      old_blocks = TRY(volumes_.open_output(format_));
      writing_ = true;
    }
    if (is_backward() && is_spanned(*format_.form)) {
      return fail(Fault::unsupported, "the spanned records of file {} cannot be read backward",
                  dtf_.filename);
    }
    TRY(start_volume());
    blocks_ = old_blocks;
    data_position_ -= static_cast<std::uint32_t>(old_blocks);
    volumes_.report_open(data_position_, format_);
    return {};
  }

  RecordFormat format() const override { return format_; }

  Result<std::optional<Bytes>> read() override {
    if (writing_) {
      TRY(end_file());
      TRY(drive_.control(TapeControl::backspace_block));
    }
    while (!ended_) {
      const auto met = TRY(is_backward() ? drive_.read_backward() : drive_.read());
      if (met == TapeUnit::ReadOutcome::block) {
        ++blocks_;
        return drive_.block();
      }
      ended_ = true;
      const auto count = counts_blocks_ ? std::optional(blocks_) : std::nullopt;
      if (is_backward()) {
        TRY(volumes_.read_header_backward(count));
      } else if (dtf_.use == FileUse::work) {
        // A PUT may follow, and must replace the tape mark.
        if (met == TapeUnit::ReadOutcome::tape_mark)
          TRY(drive_.control(TapeControl::backspace_block));
      } else if (TRY(volumes_.read_trailer(count))) {
        TRY(change_volume());
      }
    }
    return std::nullopt;
  }

  Result<> write(Bytes block) override {
    if (failure_) return *failure_;
    writing_ = true;
    append(gathered_, block);
    lengths_.push_back(block.size());
    const bool is_enough =
        gathered_.size() >= gathered_bytes_max || lengths_.size() >= gathered_blocks_max;
    return is_enough ? flush() : Result<>{};
  }

  Result<> rewrite(Bytes /*block*/) override {
    return fail(Fault::bad_request, "file {} is on tape, which cannot be updated", dtf_.filename);
  }

  // The volume's number, and how many blocks of the file on it lead up to and with this one.
  Result<BlockAddress> note() override {
    TRY(flush());
    return BlockAddress{volume_ << 40 | blocks_};
  }

  Result<> point(std::optional<BlockAddress> address) override {
    if (writing_) TRY(end_file());
    const auto number = static_cast<std::uint64_t>(address.value_or(BlockAddress{1}));
    const std::uint64_t block = number - (volume_ << 40) - 1;
    if (block > channel::tape::block_number_bits) {
      return fail(Fault::bad_request,
                  "POINT on file {} names no block that this volume's drive can locate",
                  dtf_.filename);
    }
    TRY(drive_.locate(narrow<std::uint32_t>(data_position_ + block)));
    blocks_ = block;
    ended_ = false;
    return {};
  }

  Result<> force_end_of_volume() override {
    if (is_backward()) {
      return fail(Fault::bad_request, "FEOV on file {}, which is read backward", dtf_.filename);
    }
    if (writing_) {
      TRY(flush());
      TRY(volumes_.write_trailer(TapeVolumes::Ending::volume, blocks_));
    } else if (volumes_.is_labelled()) {
      if (!ended_) TRY(drive_.skip_file());
      if (std::exchange(ended_, true) || !TRY(volumes_.read_trailer(std::nullopt))) return {};
    }
    return change_volume();
  }

  Result<> control(TapeControl operation) override {
    TRY(flush());
    TRY(drive_.control(operation));
    if (operation == TapeControl::erase_gap) return {};
    // CLOSE must not write a trailer over what follows the new position, unless a PUT comes first.
    if (operation != TapeControl::write_tape_mark) writing_ = false;
    if (operation == TapeControl::backspace_block && blocks_ > 0) --blocks_;
    if (operation == TapeControl::forward_space_block) ++blocks_;
    counts_blocks_ = ended_ = false;
    return {};
  }

  Result<> close(StepEnd end) override {
    const CancelShield shield(task_);
    // Without a trailer, part of a file cannot pass for the whole of it.
    if (writing_) TRY(end == StepEnd::normal ? end_file() : flush());
    return volumes_.close();
  }

 private:
  bool is_backward() const { return dtf_.direction == Direction::backward; }

  Result<> start_volume() {
    data_position_ = TRY(drive_.position());
    blocks_ = 0;
    ended_ = false;
    counts_blocks_ = true;
    return {};
  }

  // A tape that was refused may still be mounted, and must get neither blocks nor a trailer.
  Result<> change_volume() {
    if (const auto opened = volumes_.next_volume(); !opened) return *(failure_ = opened.error());
    ++volume_;
    TRY(start_volume());
    volumes_.report_open(data_position_, format_);
    return {};
  }

  // The volume is changed only when another block comes, so that no volume is left empty.
  Result<> write_blocks(std::span<const Bytes> blocks) {
    while (!blocks.empty()) {
      if (std::exchange(is_past_marker_, false) && blocks_ > 0 && dtf_.use == FileUse::output) {
        TRY(volumes_.write_trailer(TapeVolumes::Ending::volume, blocks_));
        TRY(change_volume());
      }
      const std::optional<std::size_t> stopped = TRY(drive_.write(blocks));
      is_past_marker_ = stopped.has_value();
      blocks_ += stopped.value_or(blocks.size());
      blocks = blocks.subspan(stopped.value_or(blocks.size()));
    }
    return {};
  }

  // Once a block is lost, no CLOSE may make the file look whole.
  Result<> flush() {
    if (failure_) return *failure_;
    std::vector<Bytes> blocks;
    Bytes rest = gathered_;
    for (const std::size_t length : lengths_) {
      blocks.push_back(rest.first(length));
      rest = rest.subspan(length);
    }
    auto written = write_blocks(blocks);
    if (!written) failure_ = written.error();
    gathered_.clear();
    lengths_.clear();
    return written;
  }

  Result<> end_file() {
    TRY(flush());
    writing_ = false;
    ended_ = true;
    return volumes_.write_trailer(TapeVolumes::Ending::file, blocks_);
  }

  Task& task_;
  Dtfmt dtf_;
  TapeVolumes volumes_;
  TapeUnit& drive_;
  RecordFormat format_;

  std::uint64_t volume_ = 0;
  std::uint32_t data_position_ = 0;
  std::uint64_t blocks_ = 0;   // read or written on this volume
  bool counts_blocks_ = true;  // until CNTRL moves the tape
  bool ended_ = false;

  bool writing_ = false;  // the file ends here, and has no trailer yet
  bool is_past_marker_ = false;
  ByteVector gathered_;
  std::vector<std::size_t> lengths_;
  std::optional<Error> failure_;
};

}  // namespace

Result<std::unique_ptr<BlockFile>> open_tape_blocks(const OpenDialogue& dialogue,
                                                    const Dtfmt& dtf) {
  auto blocks = std::make_unique<TapeBlocks>(dialogue, dtf);
  TRY(blocks->open());
  return blocks;
}

}  // namespace vse::access
