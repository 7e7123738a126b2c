#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "base/file.h"

namespace vse::test {

// An in-memory file system of sparse files that can simulate a power failure or a full disk at any
// write.
class MemoryFiles final : public FileSystem {
 public:
  MemoryFiles();
  ~MemoryFiles() override;

  Result<std::unique_ptr<File>> open(const std::string& path, OpenMode mode) override;
  bool exists(const std::string& path) override;
  Result<> remove(const std::string& path) override;
  Result<> rename(const std::string& from, const std::string& to) override;
  Result<> make_folder(const std::string& path) override;
  Result<std::vector<std::string>> list(const std::string& folder) override;
  std::uint64_t boot_id() const override;

  // Inverts `bits` of one byte as a failing disk would, so that the file's time stays the same.
  void decay(const std::string& path, std::uint64_t offset, std::uint8_t bits);
  // The offsets of the bytes that are not zero.
  std::vector<std::uint64_t> places_of_data(const std::string& path) const;

  // Writes, resizes and syncs so far.
  std::size_t changes() const;
  // From change number `change` on, each fails, until restart() or stop_failing().
  void fail_from(std::size_t change);
  void stop_failing();

  enum class Loss {
    none,  // the process was killed; what it wrote is still not synced
    all,   // power loss: no unsynced write survives
    some,  // power loss: each is kept, dropped or torn by sectors
  };
  void restart(Loss loss, unsigned seed);
  // Files with the same content, all of it synced.
  std::unique_ptr<MemoryFiles> copy() const;

 private:
  struct Content;
  class Handle;
  Result<> count_change(const std::string& path);

  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Content>> files_;
  std::uint64_t boot_id_ = 0;
  std::size_t changes_ = 0;
  std::size_t failing_from_ = SIZE_MAX;
};

}  // namespace vse::test
