#pragma once

#include "base/temporary_folder.h"

namespace vse::test {

// A TemporaryFolder that a fixture can hold as a plain member. A failure ends the test program.
struct ScratchFolder : TemporaryFolder {
  ScratchFolder() : TemporaryFolder(*make("vsed")) {}
};

}  // namespace vse::test
