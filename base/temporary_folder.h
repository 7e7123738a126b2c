#pragma once

#include <string>

#include "base/result.h"

namespace vse {

// $TMPDIR as an absolute path, or /tmp.
std::string temporary_root();

// A new, private folder in temporary_root(). The destructor removes it with its contents.
class TemporaryFolder {
 public:
  // The folder's name starts with `prefix`.
  static Result<TemporaryFolder> make(std::string_view prefix);
  TemporaryFolder(TemporaryFolder&& other) noexcept : path_(std::exchange(other.path_, {})) {}
  ~TemporaryFolder() { remove(); }

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + '/' + name; }
  // Removes the folder early.
  void remove() const;
  // Leaves the folder on disk, and gives its path.
  std::string release() { return std::exchange(path_, {}); }

 private:
  explicit TemporaryFolder(std::string path) : path_(std::move(path)) {}

  std::string path_;
};

}  // namespace vse
