#pragma once

#include "daemon/system/transfer/transfer.h"

namespace vse::daemon {

// Looks for the name in the catalogs, the libraries and the VTOCs, in that order. --catalog,
// --member or --volume limits the search to one of them.
Result<TransferFile> find_transfer_file(const Transfer& transfer);

// Looks only in the catalogs. Nothing if none has the name and --catalog is not given.
Result<std::optional<TransferFile>> find_cluster(const Transfer& transfer);
// Looks only in the VTOCs. Nothing if no volume has the file and --volume is not given.
Result<std::optional<TransferFile>> find_disk_file(const Transfer& transfer);

// LIB.SUBLIB.NAME.TYPE, where the last two may be generic.
Result<std::pair<access::SublibraryName, access::MemberName>> parse_member_path(
    std::string_view text);

}  // namespace vse::daemon
