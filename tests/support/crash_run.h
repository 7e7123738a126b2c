#pragma once

#include <functional>

#include "tests/support/vsam_rig.h"

namespace vse::test {

// Runs a workload once for each write, resize and sync that it makes, failing every change from
// that one on. After each run it simulates each kind of crash, and restarts the system.
struct CrashRun {
  VsamRigOptions system{256 << 10, {{"DOSRES", 16}, {"SYSWK1", 30}}};
  std::function<void(VsamRig&)> prepare;
  // The workload. It must stop at its first failure, by returning or by throwing.
  std::function<void(VsamRig&)> work;
  // Checks the restarted system, after its catalogs, VTOCs and clusters have been found sound.
  std::function<void(VsamRig&)> check;

  // Gives the number of crash points.
  std::size_t run() const;
};

}  // namespace vse::test
