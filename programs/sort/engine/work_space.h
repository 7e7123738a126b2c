#pragma once

#include <deque>

#include "access/labels/disk_space.h"
#include "access/vsam/catalog/manage/work_entries.h"

namespace vse::sort {

// Each track holds one record of the greatest length.
struct WorkExtent {
  access::Volume volume;
  channel::TrackRange tracks;

  std::uint32_t track_bytes() const { return volume.geometry.type->data_bytes_max; }
};

// The tracks that hold one sorted run of items.
struct Run {
  std::vector<WorkExtent> extents;
  std::uint64_t bytes = 0;
};

struct WorkOptions {
  // The filenames of work files, with their units. Those that have no DLBL are passed over.
  std::vector<std::pair<std::string, access::LogicalUnit>> files;
  bool erases = false;
};

// Disk space for runs: the job's work files, and after them whatever VSAM space is free.
// Nothing is opened until a run needs it.
class WorkSpace {
 public:
  WorkSpace(access::Task& task, vsam::Catalogs& catalogs, WorkOptions options)
      : task_(task), catalogs_(catalogs), options_(std::move(options)) {}
  WorkSpace(const WorkSpace&) = delete;
  WorkSpace& operator=(const WorkSpace&) = delete;
  ~WorkSpace();

  Result<Run> take(std::uint64_t bytes);
  void give_back(const Run& run);
  // Erases the tracks if asked, and deletes the files.
  Result<> release();
  std::uint64_t tracks_taken() const;

 private:
  Result<bool> add_from_files();
  Result<> add_from_catalogs(std::uint64_t bytes);

  access::Task& task_;
  vsam::Catalogs& catalogs_;
  WorkOptions options_;
  std::size_t next_file_ = 0;
  std::deque<access::DiskSpace> files_;
  std::vector<std::unique_ptr<vsam::WorkEntry>> entries_;
  std::uint64_t catalog_bytes_ = 0;
  std::deque<WorkExtent> free_;
  std::vector<WorkExtent> taken_;
};

}  // namespace vse::sort
