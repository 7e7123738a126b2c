#pragma once

#include "access/record_map/record_map.h"
#include "daemon/system/request/request.h"
#include "daemon/system/transfer/transfer.h"

namespace vse::daemon {

constexpr std::size_t copybook_bytes_max = 4 << 20;

// In any encoding that a deck may have, with the record types that the request's `type` gives.
Result<maps::RecordMap> map_of_copybook(const ByteSource& copybook, const Request& request);

// CSV and JSON Lines. The map is the file's, or the first `copybook-bytes` of the request's body.
Result<Guesses> read_mapped_records(Transfer& transfer, const TransferFile& file,
                                    const HostFormat& format, Request& request,
                                    const RecordSink& sink);
Result<> write_mapped_records(Transfer& transfer, const TransferFile& file,
                              const HostFormat& format, Request& request, const ByteSink& sink);

}  // namespace vse::daemon
