#pragma once

#include <memory>

#include "access/vtoc/volume.h"

namespace vse::access {

// Marks a disk file as open, so that no other OPEN deletes it or writes it at the same time.
// Readers may share a file with each other and with one updater. Any thread may make claims.
class FileClaim {
 public:
  enum class Purpose { read, update, replace };

  // The error names the partition that holds the file.
  static Result<std::unique_ptr<FileClaim>> make(const Task& task, const Volume& volume,
                                                 std::string_view file_id, Purpose purpose);
  FileClaim(const FileClaim&) = delete;
  FileClaim& operator=(const FileClaim&) = delete;
  ~FileClaim();

 private:
  FileClaim(const Task& task, const Volume& volume, std::string_view file_id, Purpose purpose);
  bool conflicts_with(const FileClaim& other) const;

  // Identifies the disk: a subchannel is shared by all tasks of one system, and by no other system.
  const channel::Subchannel* disk_;
  std::string file_id_;
  Purpose purpose_;
  std::string partition_;
};

}  // namespace vse::access
