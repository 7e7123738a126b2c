#pragma once

#include "programs/cobol/compile/options.h"
#include "programs/native/phase/phase.h"

namespace vse::cobol {

struct Compilation {
  Options options;
  std::vector<SourceLine> lines;
  Diagnostics diagnostics;  // in the order of their lines
  std::optional<native::Module> module;
};

// COPY searches `copy_chain`. `more_options` come before those of the source's CBL cards.
Result<Compilation> compile(access::Task& task, vsam::Vsam& vsam,
                            const std::vector<access::SublibraryName>& copy_chain,
                            const Lines& source, const Options& defaults,
                            std::string_view more_options);

// I, W, E or S.
char letter_of(Severity severity);

}  // namespace vse::cobol
