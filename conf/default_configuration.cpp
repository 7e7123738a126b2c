#include "conf/configuration.h"

namespace vse::conf {

std::string_view default_configuration() {
  return R"(# A vsed system. Changes take effect at the next start.
version: 1
code_page: 037

# Add `create: true` to have a missing image made as an empty volume, or `read_only: true`.
disks:
  - {address: 140, volser: DOSRES, type: 3390-3, image: volumes/DOSRES.ckd}
  - {address: 141, volser: SYSWK1, type: 3390-3, image: volumes/SYSWK1.ckd}
  - {address: 142, volser: SYSWK2, type: 3390-3, image: volumes/SYSWK2.ckd}
tapes: [180, 181, 182, 183, 480, 481, 482, 483]
readers: [00C, FEC]
punches: [00D, FED]
printers: [00E, FEE]
console: 01F

partitions:
  - {name: BG, classes: 0A}
  - {name: F2, classes: 2C}
  - {name: F3, classes: 3C}
  - {name: F4, classes: 4C}
  - {name: F5, classes: 5C}

standard_labels: |
  // DLBL IJSYSCT,'VSAM.MASTER.CATALOG',,VSAM
  // DLBL VSESPUC,'VSESP.USER.CATALOG',,VSAM
  // DLBL IJSYSRS,'VSE.SYSRES.LIBRARY',,VSAM,CAT=IJSYSCT
  // DLBL PRD1,'VSE.PRD1.LIBRARY',,VSAM,CAT=IJSYSCT
  // DLBL PRD2,'VSE.PRD2.LIBRARY',,VSAM,CAT=IJSYSCT

# Searched after a job's own LIBDEF chains.
library_search: [PRD2.CONFIG, PRD1.BASE, IJSYSRS.SYSLIB]

# Any address but loopback needs a certificate, a private_key and users.
network:
  address: 127.0.0.1
  reader_port: 3505
  console_port: 3270

# Without users, anyone who can reach the ports may submit jobs and use the console.
# `vse credential NAME` writes a line for this list.
users:

# Clusters that live in SQL tables, or whose changes are captured, as in
#   - {cluster: BANK.*, owner: redirector}
redirect:

limits:
  deck_cards: 1000000
  output_lines: 10000000
  step_seconds: 86400
  connections: 256
  idle_seconds: 600
  console_idle_seconds: 86400
  kept_jobs: 10000
  generated_jobs: 10000
  job_generations: 1000
  stop_seconds: 5
  buffer_megabytes: 1024
  program_megabytes: 2048
)";
}

}  // namespace vse::conf
