#pragma once

#include <atomic>

#include "programs/cobol/compile/options.h"
#include "programs/cobol/source/translation.h"

namespace vse::cobol {

// Gives the shared object, which is empty if the diagnostics are severe. An Error if there is no
// working GnuCOBOL.
Result<ByteVector> run_gnucobol(const Translation& translation, const Options& options,
                                const std::atomic<bool>& cancelled, Diagnostics& diagnostics);

}  // namespace vse::cobol
