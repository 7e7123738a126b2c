#pragma once

#include "access/records/file_environment.h"
#include "access/vtoc/volume.h"
#include "daemon/system/forms/record_forms.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// The options of `vse put` and `vse get`. Empty or zero means "not given".
struct TransferOptions {
  HostForm form = HostForm::text;
  std::string catalog;
  std::string volume;
  std::string password;
  bool is_member = false;
  std::uint32_t record_bytes = 0;
  std::uint32_t block_bytes = 0;
  std::optional<channel::TrackRange> extent;
  bool replace = false;
  bool has_data = false;
};

struct Transfer {
  System& system;
  access::Task& task;
  std::string name;
  TransferOptions options;

  access::FileEnvironment environment() const { return {task, system.vsam()}; }
};

// The cluster, path, member or disk file that a transfer's name was found to be.
struct TransferFile {
  // Opens it for input.
  access::FileRequest request;
  // "BANK.TRANS in catalog VSESP.USER.CATALOG"
  std::string description;
  RecordLengths lengths;
  // The shortest record that it takes. A cluster takes shorter ones than `lengths` suggests.
  std::uint32_t least_bytes = 0;

  // A disk file's first volume, and how many volumes have a part of it: none, if it is to be made.
  std::optional<access::Volume> volume;
  std::size_t volume_count = 0;

  bool exists() const { return !volume || volume_count != 0; }
  bool holds_cards() const { return request.member.has_value(); }
  // Empty unless it is a cluster or path.
  std::string catalog() const { return request.cluster_name ? request.cluster_name->catalog : ""; }
};

}  // namespace vse::daemon
