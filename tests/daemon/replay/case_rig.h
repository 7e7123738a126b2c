#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {

using ::testing::AllOf;

// Cases in a real folder, and the real commands.
class CaseRig : public DaemonRig {
 protected:
  // Its output; any other exit status fails the test.
  std::string ends_with(int status, const std::string& command) {
    const ShellOutcome outcome = run_shell(folder_, "unset VSE_SYSTEM; " + command);
    EXPECT_EQ(outcome.status, status) << command << '\n' << outcome.output;
    return outcome.output;
  }
  std::string ok(const std::string& command) { return ends_with(0, command); }
  std::string fails(const std::string& command) { return ends_with(1, command); }
  std::string refused(const std::string& command) { return ends_with(2, command); }

  // Writes the cards to a labelled tape.
  void make_tape(const std::string& path, const std::string& label, const std::string& cards) {
    write(path, "");
    write("make-tape", "// JOB MAKE\n" + to_tape(label, cards) + "/&\n");
    ok("vse run make-tape --tape 181=" + path + " && rm make-tape");
  }

  static std::string to_tape(const std::string& label, const std::string& cards) {
    return fmt::format(
        "// ASSGN SYS005,181\n// TLBL OUT,{}\n// EXEC IDCAMS\n REPRO INFILE(SYSIPT) -\n"
        " OUTFILE(OUT ENV(RECFM(FIXBLK) RECSZ(80) BLKSZ(800) PDEV(2400)))\n{}/*\n",
        label, cards);
  }

  static std::string print_tape(const std::string& label, const std::string& drive = "181") {
    return fmt::format(
        "// ASSGN SYS004,{}\n// TLBL IN,{}\n// EXEC IDCAMS\n"
        " PRINT INFILE(IN ENV(RECFM(FIXBLK) RECSZ(80) PDEV(2400))) CHARACTER\n/*\n",
        drive, label);
  }

  // A job that loads the cards into the KSDS T.KEYED, whose key is their first four columns.
  static std::string load_job(const std::string& cards) {
    return "// JOB LOAD\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n// EXEC IDCAMS\n"
           " DEFINE CLUSTER (NAME(T.KEYED) KEYS(4 0) RECORDSIZE(80 80) TRACKS(5 5))\n"
           " REPRO INFILE(SYSIPT) OUTDATASET(T.KEYED)\n" +
           cards + "/*\n/&\n";
  }

  static inline const std::string item_copybook =
      "       01  ITEM.\n           05  ITEM-ID   PIC X(4).\n           05  AMOUNT    PIC "
      "9(3)V99.\n"
      "           05  STAMP     PIC X(4).\n           05  FILLER    PIC X(67).\n";
  static inline const std::string example = VSED_SOURCE_DIR "/examples/nightly";
};

}  // namespace vse::test
