#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/result.h"

namespace vse {

// What shows that a file has changed.
struct FileStamp {
  enum class Place { same, deleted, replaced };  // what the file's name leads to now

  std::uint64_t size = 0;
  std::uint64_t modified = 0;  // nanoseconds since 1970
  Place place = Place::same;
  bool has_lost_view = false;  // part of a view could not be read, and showed zeros

  // The same for as long as the size and the time are, also in a copy that keeps the time.
  std::uint64_t digest(std::uint64_t seed = 0) const;
};

// The bytes of one host file. One thread at a time. Errors name the file.
class File {
 public:
  virtual ~File() = default;
  virtual const std::string& name() const = 0;
  virtual Result<std::uint64_t> size() = 0;
  virtual Result<FileStamp> stamp();
  // For a file from open_watched(): an Error, from then on, once another program has changed it.
  virtual Result<> check_unchanged() { return {}; }
  // Fills all of `into`; a file that ends early is `damaged`.
  virtual Result<> read(std::uint64_t offset, Buffer into) = 0;
  // As read(), but avoids the copy if possible. Valid until the next view() or resize().
  virtual Result<Bytes> view(std::uint64_t offset, std::size_t length);
  // True if the last view() was memory-mapped, and so stays valid after the next one.
  virtual bool view_is_mapped() const { return false; }
  // Where the hole at `offset` ends, or else `offset`. Not every hole need be known.
  virtual std::uint64_t end_of_hole(std::uint64_t offset) { return offset; }

  // A crash may lose this write, or any of its 512-byte sectors, until sync() has returned.
  // Bytes outside the written range are never harmed.
  virtual Result<> write(std::uint64_t offset, Bytes from) = 0;
  // Growing leaves a hole, which reads as zeros.
  virtual Result<> resize(std::uint64_t size_bytes) = 0;
  virtual Result<> sync() = 0;

 private:
  ByteVector viewed_;
};

enum class Durability {
  synced,
  scratch,  // sync() does nothing: for systems that are thrown away
};

enum class OpenMode {
  read,
  update,  // must exist
  create,  // must not exist
  update_or_create,
};

// The only interface to host files. Any thread may call. Once the call has returned, a create,
// rename or remove survives a crash.
class FileSystem {
 public:
  virtual ~FileSystem() = default;
  virtual Result<std::unique_ptr<File>> open(const std::string& path, OpenMode mode) = 0;
  virtual bool exists(const std::string& path) = 0;
  virtual Result<> remove(const std::string& path) = 0;
  // Replaces `to` in one step.
  virtual Result<> rename(const std::string& from, const std::string& to) = 0;
  // Makes missing parents too; a folder that exists is fine.
  virtual Result<> make_folder(const std::string& path) = 0;
  // Names, not paths, in order.
  virtual Result<std::vector<std::string>> list(const std::string& folder) = 0;
  virtual Durability durability() const { return Durability::synced; }
  // Differs after anything that can lose writes that were not synced, such as a loss of power.
  virtual std::uint64_t boot_id() const = 0;
};

FileSystem& host_files(Durability durability = Durability::synced);

Result<ByteVector> read_whole_file(FileSystem& files, const std::string& path);
// After a crash the file holds all of its old content or all of the new.
Result<> replace_whole_file(FileSystem& files, const std::string& path, Bytes content);

}  // namespace vse
