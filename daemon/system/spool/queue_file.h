#pragma once

#include <map>
#include <optional>

#include "base/file.h"

namespace vse::daemon {

// Values by key, in a file that only grows until it is rewritten. One thread at a time.
//
// File:    "VSEDSPOL" | version (4) | zeros (4) | batches
// Batch:   length of changes (4) | their checksum, seeded with the batch's offset (8) | changes
// Change:  length of key (1) | key | length of value (4), or X'FFFFFFFF' to remove | value
//
// Each batch is synced before the next is begun, so only the last can be torn. An empty batch
// follows the last one as soon as that is synced, and is overwritten by the next. So a bad batch is
// torn if no sound one follows it, and is damaged otherwise.
class QueueFile {
 public:
  struct Change {
    std::string key;
    std::optional<std::string> value;  // nothing removes the key
  };

  // Creates the file if need be.
  static Result<QueueFile> open(FileSystem& files, const std::string& path);

  struct Salvage {
    ByteVector sound_file;        // without the damaged batches
    std::uint64_t bad_bytes = 0;  // a torn last batch does not count
  };
  static Salvage salvage(Bytes file);

  // All of the changes survive a crash once this has returned, and never only some of them.
  Result<> commit(const std::vector<Change>& changes);
  Result<std::string> get(const std::string& key);
  std::vector<std::string> keys(std::string_view prefix) const;

 private:
  struct Place {
    std::uint64_t offset;
    std::uint32_t bytes;
    std::uint64_t checksum;
  };
  QueueFile(FileSystem& files, std::string path) : files_(&files), path_(std::move(path)) {}
  Result<> open_file();
  Result<> load();
  void mark_end();
  Result<> apply(Bytes changes, std::uint64_t offset);
  Result<> append_batch(const std::vector<Change>& changes);
  Result<> rewrite();

  FileSystem* files_;
  std::string path_;
  std::unique_ptr<File> file_;
  std::uint64_t end_ = 0;
  std::uint64_t live_bytes_ = 0;
  std::map<std::string, Place, std::less<>> places_;
  std::optional<Error> broken_;
};

}  // namespace vse::daemon
