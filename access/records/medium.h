#pragma once

#include "access/records/file_environment.h"

namespace vse::access {

enum class Medium {
  disk,
  sam_esds,
  tape,
  cluster,
  member,
  reader,
  punch,
  printer,
  system_unit,
  ignored,
};

// Where the file is. The first of these that applies decides:
//
//  1. The request names a member, a cluster or a system unit directly.
//  2. With DeviceChoice::by_unit: the unit is IGN, or is a device other than a disk.
//     With DeviceChoice::by_label: the file is said to be unlabelled, and its unit is a tape.
//  3. The file is a cluster, as ClusterChoice says.
//  4. The program says tape or disk. With DeviceChoice::by_unit, what is left is on disk.
//  5. A TLBL means tape, and a DLBL disk.
//  6. Without a label, the program's default. With DeviceChoice::by_label that is tape if the unit
//     is a tape, or if it has no device and the file is said to be unlabelled; otherwise disk.
//
// A disk file whose DLBL says VSAM is a SAM ESDS. The OPEN of a disk or tape file has its own test
// for IGN, because an EXTENT may name another unit than the program does.
//
// It fails only if step 3 needs a catalog that cannot be opened.
Result<Medium> medium_of(const FileEnvironment& environment, const FileRequest& request);

// The request's own label, or else job control's for its filename.
std::optional<Label> label_of(const Task& task, const FileRequest& request);
bool has_vsam_label(const Task& task, const FileRequest& request);

// The catalog entry, if the DLBL names a cluster or path that is no SAM ESDS. For a path, its base.
Result<std::optional<vsam::Cluster>> defined_cluster(const FileEnvironment& environment,
                                                     const std::string& filename);

// Fails if both filenames name one cluster. Its share options might let a copy read its own output.
Result<> check_distinct(const Task& task, const std::string& input, const std::string& output);

}  // namespace vse::access
