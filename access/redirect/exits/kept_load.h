#pragma once

#include "access/redirect/tables/record_table.h"
#include "base/file.h"

namespace vse::redirect {

// Loaded records that were acknowledged but not stored when their database became unreachable. They
// are kept in a file:
//   VSEDKEPT | version, 1 (2) | checksum of the rest (8) | then for each record:
//   key length (1) | record length (4) | key | record
class KeptLoad {
 public:
  KeptLoad(FileSystem& files, std::string folder, std::string_view catalog,
           std::string_view cluster);

  bool exists() const { return files_.exists(path_); }

  Result<> keep(const StoredRecords& records);
  // Adds them to the table and removes the file. Those of an ESDS may get other RBAs.
  Result<> deliver(RecordTable& table, access::Task& task);
  Result<> discard() { return exists() ? files_.remove(path_) : Result<>{}; }

 private:
  Result<StoredRecords> read() const;

  FileSystem& files_;
  std::string folder_;
  std::string path_;
};

}  // namespace vse::redirect
