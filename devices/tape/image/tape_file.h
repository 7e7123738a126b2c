#pragma once

#include "devices/tape/image/tape_bytes.h"

namespace vse::devices {

// An uncompressed image file. Writing truncates the file and appends in large pieces.
class TapeFile final : public TapeBytes {
 public:
  TapeFile(File& file, std::uint64_t size_bytes) : file_(file), stored_bytes_(size_bytes) {}

  Result<Bytes> at(std::uint64_t offset, std::size_t length) override;

  std::uint64_t size() const { return stored_bytes_ + tail_.size(); }
  Result<> cut_at(std::uint64_t offset);
  // Bytes added here follow the rest, and reach the file at flush().
  ByteVector& tail() { return tail_; }
  // A failure loses the tail, and leaves no part of it in the file.
  Result<> flush();
  Result<> sync();

 private:
  File& file_;
  std::uint64_t stored_bytes_;
  ByteVector tail_;
  // What was last read. Copying costs less than mapping pages that are used once.
  ByteVector window_;
  std::uint64_t window_at_ = 0;
  std::size_t window_bytes_ = 0;
  bool unsynced_ = false;
};

}  // namespace vse::devices
