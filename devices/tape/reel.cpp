#include "devices/tape/reel.h"

#include "base/memory_reserve.h"
#include "base/text.h"
#include "channel/halt.h"
#include "devices/tape/image/aws.h"
#include "devices/tape/image/faketape.h"

namespace vse::devices {
namespace {

// Room after the end-of-tape marker, for buffered blocks and the trailer labels.
constexpr std::uint64_t bytes_after_end_marker = 4 << 20;
constexpr std::size_t unflushed_bytes_max = 1 << 20;

}  // namespace

Result<std::unique_ptr<Reel>> Reel::open(std::unique_ptr<File> file, TapeMode mode) {
  std::unique_ptr<Reel> reel(new Reel(std::move(file)));
  TRY(reel->recognise());
  if (mode == TapeMode::read) {
    reel->protection_ = fail(Fault::bad_request, "{} is mounted for reading only", reel->name());
  }
  if (mode == TapeMode::scratch) {
    reel->checked_ = true;
    TRY(reel->erase_to_end());
  }
  return reel;
}

Result<std::unique_ptr<Reel>> Reel::open(FileSystem& files, const std::string& path,
                                         TapeMode mode) {
  auto file = open_watched(files, path,
                           mode == TapeMode::read ? OpenMode::read : OpenMode::update_or_create,
                           "rewind the tape, or mount it again");
  if (!file && (mode != TapeMode::write || !files.exists(path))) return file.error();
  const auto refusal = file ? std::nullopt : std::optional(file.error());
  auto reel = TRY(refusal ? open(files, path, TapeMode::read) : open(*std::move(file), mode));
  if (refusal) reel->protection_ = refusal;
  reel->files_ = &files;
  reel->mode_ = mode == TapeMode::read ? mode : TapeMode::write;
  return reel;
}

Result<std::unique_ptr<Reel>> Reel::reopen_if_changed() {
  assert(position() == 0);
  const Result<> unchanged = file_->check_unchanged();
  if (unchanged) return nullptr;
  if (files_ == nullptr || !files_->exists(name())) return unchanged.error();
  auto reel = TRY(open(*files_, name(), mode_));
  reel->capacity_ = capacity_;
  return reel;
}

Result<> Reel::recognise() {
  const auto read_only_because = [&](std::string_view kind) {
    protection_ = fail(Fault::unsupported,
                       "{} is {}, which is only read; 'vse tape copy' makes an AWS image of it",
                       name(), kind);
  };
  unwrapped_ = TRY(unwrap_archive(*file_));
  if (unwrapped_) {
    read_only_because("a compressed archive");
  } else {
    bare_.emplace(*file_, TRY(file_->size()));
  }
  TapeBytes& bytes = unwrapped_ ? *unwrapped_ : *bare_;
  const Bytes start = TRY(bytes.at(0, faketape::header_bytes));
  if (faketape::is_first_header(start)) {
    format_ = faketape::make_format(name());
    read_only_because("a FakeTape image");
  } else if (start.empty() || aws::is_first_header(start)) {
    format_ = aws::make_format(name());
    compresses_ = upper(name()).ends_with(".HET");
  } else {
    return fail(Fault::damaged,
                "{} is not a tape image: there is no AWS, HET or FakeTape header at offset 0",
                name());
  }
  return {};
}

bool Reel::is_full() const {
  return is_past_end_marker() && offset() - capacity_ >= bytes_after_end_marker;
}

Result<TapeFormat::Decoded> Reel::decode(std::uint64_t offset, TapeFormat::Want want) {
  TRY(channel::check_not_halted());
  TRY(flush());
  last_chunk_bytes_.reset();
  auto decoded = format_->decode(unwrapped_ ? *unwrapped_ : *bare_, offset, want);
  // Every file and every group of labels ends with a tape mark, so none is read unchecked.
  if (!decoded || decoded->item.kind != TapeItem::Kind::block || check_timer_.is_due())
    TRY(file_->check_unchanged());
  if (!decoded && decoded.error().fault == Fault::damaged && !protection_) {
    protection_ = fail(Fault::damaged,
                       "{}. A damaged tape is not written to; 'vse tape copy' saves what precedes "
                       "the damage",
                       decoded.error().detail);
  }
  return decoded;
}

Result<TapeItem> Reel::read_forward(TapeFormat::Want want) {
  const TapeFormat::Decoded decoded = TRY(decode(offset(), want));
  if (decoded.item.kind != TapeItem::Kind::nothing) starts_.push_back(decoded.end);
  return decoded.item;
}

Result<TapeItem> Reel::read_backward(TapeFormat::Want want) {
  if (position() == 0) return TapeItem{};
  const TapeFormat::Decoded decoded = TRY(decode(starts_[position() - 1], want));
  starts_.pop_back();
  return decoded.item;
}

Result<> Reel::check_whole() {
  for (std::uint64_t at = 0; at < bare_->size();) {
    const auto decoded = decode(at, TapeFormat::Want::content);
    if (!decoded) return protection_.value_or(decoded.error());
    at = decoded->end;
  }
  checked_ = true;
  return {};
}

Result<> Reel::erase_to_end() {
  if (protection_) return *protection_;
  if (!checked_) TRY(check_whole());
  return bare_->cut_at(offset());
}

Result<> Reel::write_block(Bytes block) {
  assert(block.size() <= tape_block_bytes_max);
  TRY(erase_to_end());
  std::uint16_t previous_bytes = 0;
  if (position() > 0) {
    previous_bytes =
        last_chunk_bytes_
            ? *last_chunk_bytes_
            : TRY(decode(starts_[position() - 1], TapeFormat::Want::extent)).last_chunk_bytes;
  }
  // Half a block in the tail would be written with the next.
  const MemoryShield shield;
  last_chunk_bytes_ = aws::encode(block, compresses_, previous_bytes, bare_->tail());
  starts_.push_back(bare_->size());
  return bare_->tail().size() >= unflushed_bytes_max ? flush() : Result<>{};
}

Result<> Reel::flush() {
  if (!bare_ || bare_->tail().empty()) return {};
  auto flushed = bare_->flush();
  if (flushed && check_timer_.is_due()) flushed = file_->check_unchanged();
  if (!flushed) {
    while (offset() > bare_->size()) starts_.pop_back();
    last_chunk_bytes_.reset();
  }
  return flushed;
}

Result<> Reel::sync() {
  TRY(flush());
  return bare_ ? bare_->sync() : Result<>{};
}

}  // namespace vse::devices
