#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/watched_file.h"
#include "devices/tape/image/tape_file.h"
#include "devices/tape/image/tape_format.h"

namespace vse::devices {

enum class TapeMode {
  read,
  write,    // keeps what the tape holds
  scratch,  // empties it
};

// A tape and its position. It knows nothing of commands or status. An Error leaves the position
// where it was. One thread at a time.
class Reel {
 public:
  // The content decides the format: AWS, HET or FakeTape, bare or in a gzip or zip file. Only bare
  // AWS and HET can be written; blocks are compressed if the file's name ends in .het.
  static Result<std::unique_ptr<Reel>> open(std::unique_ptr<File> file, TapeMode mode);
  // Unless it is to be read, a missing file becomes an empty tape. In mode `write`, a file that
  // cannot be written is file protected.
  static Result<std::unique_ptr<Reel>> open(FileSystem& files, const std::string& path,
                                            TapeMode mode);

  // For a reel at its load point. If another program has changed its file, gives a reel with the
  // new content to use in its place; otherwise null.
  Result<std::unique_ptr<Reel>> reopen_if_changed();

  const std::string& name() const { return file_->name(); }
  // Why the tape cannot be written, if it cannot.
  const std::optional<Error>& protection() const { return protection_; }
  // The blocks and tape marks between the load point and here.
  std::size_t position() const { return starts_.size() - 1; }
  // The bytes of the image before here.
  std::uint64_t offset() const { return starts_.back(); }
  // Puts the end-of-tape marker this far from the load point. Otherwise the tape has no end.
  void set_capacity(std::uint64_t bytes) { capacity_ = bytes; }
  bool is_past_end_marker() const { return offset() >= capacity_; }
  bool is_full() const;

  // Each moves past the item that it returns. `nothing` means blank tape, or going backward, the
  // load point.
  Result<TapeItem> read_forward(TapeFormat::Want want = TapeFormat::Want::content);
  Result<TapeItem> read_backward(TapeFormat::Want want = TapeFormat::Want::content);
  void rewind() { starts_.resize(1); }

  // Each first truncates the tape at the current position. A damaged image is never written to.
  Result<> write_block(Bytes block);
  Result<> write_tape_mark() { return write_block({}); }
  Result<> erase_to_end();
  // Hands what was written to the file, and with sync() makes it safe against a crash.
  Result<> flush();
  Result<> sync();

 private:
  explicit Reel(std::unique_ptr<File> file) : file_(std::move(file)) {}
  Result<> recognise();
  Result<TapeFormat::Decoded> decode(std::uint64_t offset, TapeFormat::Want want);
  Result<> check_whole();

  std::unique_ptr<File> file_;
  FileSystem* files_ = nullptr;  // null unless it was opened by its path
  TapeMode mode_ = TapeMode::read;
  CheckTimer check_timer_;
  std::optional<TapeFile> bare_;
  std::unique_ptr<TapeBytes> unwrapped_;
  std::unique_ptr<TapeFormat> format_;
  std::optional<Error> protection_;
  bool compresses_ = false;
  bool checked_ = false;
  std::uint64_t capacity_ = UINT64_MAX;
  // Where each item so far starts, and last, where the next one does.
  std::vector<std::uint64_t> starts_{0};
  // The length of the image's last chunk, while only writing has happened since it was known.
  std::optional<std::uint16_t> last_chunk_bytes_;
};

}  // namespace vse::devices
