#pragma once

#include "access/records/open_file.h"
#include "programs/idcams/session/context.h"

// From IDCAMS' operands to requests for access::open_file().
namespace vse::idcams {

// A sequential file. A tape is read on SYS004 and written on SYS005. Without `rewind` it stays
// where it is, unless its TLBL asks for a file that does not start there.
access::FileRequest sequential_request(std::string filename, access::FileUse use,
                                       std::optional<access::Rewind> rewind);
// The same, from INFILE or OUTFILE with its ENVIRONMENT.
access::FileRequest sequential_request_in(const Parameter& operand, access::FileUse use);
std::optional<access::Rewind> rewind_in(const Parameter& given);

// What REPRO or PRINT names with INFILE, INDATASET, OUTFILE or OUTDATASET.
struct FileOperand {
  // Its `cluster_name` is set for a cluster, a path or a catalog.
  access::FileRequest request;
  bool is_catalog = false;
  // The data component was named, so the records come in the order of their addresses.
  bool is_component = false;

  // For messages.
  const std::string& name() const {
    return request.cluster_name ? request.cluster_name->name : request.filename;
  }
  CatalogChoice as_catalog() const { return {name(), request.cluster.acb.password}; }
};
Result<FileOperand> file_operand(Context& context, const Parameter& command,
                                 const Parameter& operand, access::FileUse use);

// Opens the file, and reports OPEN's warning or error.
access::OpenedStream open_and_report(Context& context, access::FileRequest request);

}  // namespace vse::idcams
