#pragma once

#include "access/library/names.h"
#include "daemon/system/system.h"
#include "daemon/system/transfer/staged_records.h"

namespace vse::daemon {

// What `vse put` and `vse get` are told, beside the name. Empty or zero means "not given".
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

// A cluster or path, a disk file or a library member, as a row of records.
class RecordPlace {
 public:
  virtual ~RecordPlace() = default;
  // "BANK.TRANS in catalog VSESP.USER.CATALOG"
  virtual std::string description() const = 0;
  virtual RecordLengths lengths() const = 0;
  // A cluster takes shorter records than its definition suggests.
  virtual std::uint32_t least_bytes() const { return lengths().shortest; }
  // Empty unless it is a cluster or path.
  virtual std::string catalog() const { return {}; }
  virtual bool holds_cards() const { return false; }
  // False for a disk file that only a write would make.
  virtual bool exists() const { return true; }
  virtual Result<> read(const RecordSink& sink) = 0;
  virtual Result<> write(StagedRecords& records) = 0;
};

struct Transfer {
  System& system;
  access::Task& task;
  std::string name;
  TransferOptions options;
};

using FoundPlace = Result<std::unique_ptr<RecordPlace>>;

// Looks in the catalogs, the libraries and the VTOCs, as far as the options leave it open.
FoundPlace find_record_place(Transfer& transfer);

// These give null if there is nothing of that name, and no option says that there should be.
FoundPlace find_cluster(Transfer& transfer);
FoundPlace find_member(Transfer& transfer);
FoundPlace find_disk_file(Transfer& transfer);

// LIB.SUBLIB.NAME.TYPE, where the last two may be generic.
Result<std::pair<access::SublibraryName, access::MemberName>> parse_member_path(
    std::string_view text);

}  // namespace vse::daemon
