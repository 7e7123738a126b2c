#include "devices/tape/image/tape_file.h"

#include <tuple>

#include "base/watched_file.h"

namespace vse::devices {

Result<Bytes> TapeFile::at(std::uint64_t offset, std::size_t length) {
  TRY(flush());
  if (offset >= stored_bytes_) return Bytes();
  constexpr std::uint64_t ahead_bytes = 256 << 10;
  const std::uint64_t end = offset + std::min<std::uint64_t>(length, stored_bytes_ - offset);
  if (offset < window_at_ || end > window_at_ + window_bytes_) {
    const bool goes_back = offset < window_at_;
    window_at_ = goes_back ? offset - std::min(offset, ahead_bytes) : offset;
    const std::size_t bytes =
        std::min(stored_bytes_, end + (goes_back ? ahead_bytes / 4 : ahead_bytes)) - window_at_;
    window_bytes_ = 0;
    if (window_.size() < bytes) window_.resize(bytes);
    TRY(file_.read(window_at_, Buffer(window_).first(bytes)));
    window_bytes_ = bytes;
  }
  return Bytes(window_).subspan(offset - window_at_, end - offset);
}

Result<> TapeFile::cut_at(std::uint64_t offset) {
  if (offset == size()) return {};
  TRY(flush());
  unsynced_ = true;
  window_bytes_ = 0;
  TRY(file_.resize(offset));
  stored_bytes_ = offset;
  return {};
}

Result<> TapeFile::flush() {
  if (tail_.empty()) return {};
  unsynced_ = true;
  auto written = file_.write(stored_bytes_, tail_);
  if (written) {
    stored_bytes_ += tail_.size();
  } else {
    std::ignore = file_.resize(stored_bytes_);
  }
  tail_.clear();
  return written;
}

Result<> TapeFile::sync() {
  TRY(flush());
  if (!unsynced_) return {};
  Result<> synced = file_.sync();
  // Writes to a file that is no longer ours are reported once; they can never be synced.
  unsynced_ = !synced && !synced.error().condition.is(FileCondition::changed_elsewhere);
  return synced;
}

}  // namespace vse::devices
