#pragma once

#include <optional>
#include <string>

#include "access/library/names.h"
#include "access/liocs/common/dtf.h"
#include "access/unit_record/card_file.h"
#include "access/vsam/open/acb.h"

namespace vse::access {

// What the program says about the device. medium_of() has the rule that uses it.
enum class DeviceChoice {
  by_label,       // SORT, DITTO: a TLBL or a DLBL decides, and without a label the unit
  by_unit,        // COBOL, C: the device that the unit is assigned to decides
  label_or_disk,  // IDCAMS: a label decides, and without one the file is on disk
  label_or_tape,  // the same, with a PRIMEDATADEVICE that is a tape
  disk,           // DTFSD
  tape,           // DTFMT
  system_unit,    // a utility's SYSIPT, SYSLST or SYSPCH, shared with its commands and its listing
};

// When the file is opened as a VSAM cluster, and not as a sequential file.
enum class ClusterChoice {
  never,
  if_defined,       // the DLBL says VSAM, and the catalog has a cluster or path that is no SAM ESDS
  unless_sam_esds,  // the same, and also if the catalog lacks it, so that none is defined
                    // implicitly
  always,
};

// Where OPEN moves the tape before it reads or writes the labels.
enum class TapeStart {
  rewind,
  stay,
  // Input is rewound only if its TLBL names another file than the one at which the tape stands.
  stay_if_at_file,
};

struct TapeOptions {
  TapeLabels labels = TapeLabels::standard;
  TapeStart at_open = TapeStart::rewind;  // a tape that is read backward always stays
  Rewind at_close = Rewind::rewind;
  Direction direction = Direction::forward;
  bool leading_tape_mark = false;  // TPMARK=YES, for unlabelled output at the load point
};

struct ClusterOptions {
  // `output` is set from the request's use, and `reset` is ignored for input.
  vsam::AcbOptions acb = {.allow_empty = true, .quiet = true};
  // Reading starts at this generic key, or at the next higher one.
  ByteVector first_key;
  // PUT takes keys in any order, and inserts sequentially for as long as they rise.
  bool takes_any_order = false;
  // In a numbered cluster PUT continues after the last record. If false, it starts at number 1.
  bool continues_numbers = true;
};

struct MemberChoice {
  SublibraryName sublibrary;
  MemberName name;
  bool has_data = false;  // for output: CATALOG with DATA=YES
};

// A file that a program wants to open. Options for a medium that the file is not on are ignored.
struct FileRequest {
  std::string filename;  // of its DLBL or TLBL, and its name in messages
  std::optional<LogicalUnit> unit;
  FileUse use = FileUse::input;
  DeviceChoice device = DeviceChoice::by_label;
  ClusterChoice as_cluster = ClusterChoice::if_defined;

  // Each of these names the file directly, so that job control's labels are not searched.
  std::optional<Label> label;
  std::optional<vsam::FileName> cluster_name;
  std::optional<MemberChoice> member;

  RecordFormat format;  // a cluster and a member have their own
  FormatCheck check_format;
  // A spanned `format` for input means "any variable records", so it also reads a SAM ESDS.
  bool may_be_unspanned = false;
  ControlCharacter control = ControlCharacter::none;
  // Output goes after the records of a labelled tape file or a SAM ESDS.
  bool extends = false;
  // Output replaces a member of the same name, or a cluster's record with the same key or number.
  bool replaces = false;
  TapeOptions tape;
  ClusterOptions cluster;
};

// SYSIPT up to /*, SYSLST or SYSPCH, as a utility uses them.
inline FileRequest system_unit_request(LogicalUnit unit) {
  return {.filename = unit.name(),
          .unit = unit,
          .use = unit <= sysipt ? FileUse::input : FileUse::output,
          .device = DeviceChoice::system_unit};
}

}  // namespace vse::access
