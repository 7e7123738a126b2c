#pragma once

#include <functional>
#include <vector>

#include "access/labels/label_information.h"
#include "access/piocs/task.h"

namespace vse::vsam {
class CatalogAccess;
class Vsam;
}  // namespace vse::vsam

namespace vse::access {

// The tracks that hold a library, in order.
struct LibrarySpace {
  struct Extent {
    LogicalUnit unit;
    channel::DiskGeometry geometry;
    channel::TrackRange tracks;
  };
  std::vector<Extent> extents;
  // Takes a secondary allocation, and returns all the extents. Unset if the space cannot grow.
  std::function<Result<std::vector<Extent>>()> grow;
};

// In these, the label is a library's DLBL: of a VSAM cluster, or of extents in a VTOC.

// The result has no extents until claim_library_space() has been called.
Result<LibrarySpace> find_library_space(vsam::CatalogAccess& access, const DiskLabel& label);
// Enters the extents in the VTOC, or defines the cluster if it is missing. It may ask the operator,
// so call it outside any LibraryAccess.
Result<> claim_library_space(Task& task, vsam::Vsam& vsam, const DiskLabel& label);
// Takes the extents out of the VTOC. A cluster stays, for IDCAMS to delete.
Result<> release_library_space(Task& task, const DiskLabel& label);

}  // namespace vse::access
