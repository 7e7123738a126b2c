#pragma once

#include "jcl/step/step.h"
#include "tests/support/results.h"
#include "tests/support/vsam_rig.h"

namespace vse::test {

struct StepResult {
  unsigned code = 0;
  jcl::StepOutcome::Kind ending{};
  std::string listing;
};

// Runs a built-in program on the rig's task. A line of `cards` that starts with /* ends the data.
StepResult run_step(VsamRig& rig, std::string_view program, std::string_view cards,
                    std::string parm = {});

// The tape on drive 180 is both SYS004 and SYS005.
class IdcamsTest : public testing::Test {
 protected:
  IdcamsTest() { start(); }
  // Another system, which has only the tape of the one before.
  void move_to_new_system();

  // Give the listing; another return code fails the test.
  std::string idcams(std::string_view cards, unsigned expected = 0) {
    return run("IDCAMS", cards, expected);
  }
  std::string run(std::string_view program, std::string_view cards, unsigned expected = 0,
                  std::string parm = {});

  void dlbl(const std::string& filename, const std::string& file_id,
            const std::string& catalog_filename = {});
  // 30 tracks of SYSWK2.
  void disk_file(const std::string& filename, std::uint32_t first_track = 150);
  void tlbl(const std::string& filename) {
    rig->labels.add(access::TapeLabel{.filename = filename});
  }
  void rewind();

  // Defines a KSDS with keys of four digits, and loads it. Record n is card(n).
  void make_ksds(const std::string& name, const std::vector<int>& keys, std::string_view more = {});
  static std::string card(int key, std::string_view text = {});
  static Records cards(const std::vector<int>& keys);
  // The free tracks of the master catalog, and the labels on the volumes.
  std::string space();

  MemoryFiles files;
  std::optional<VsamRig> rig;

 private:
  void start(const std::string& folder = ".");
};

}  // namespace vse::test
