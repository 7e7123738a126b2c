#pragma once

#include "tests/support/shell.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {

// The parts of a COBOL program. Their lines start in column 8.
struct Cobol {
  std::string name = "MAIN";
  std::string special_names;
  std::string selects;
  std::string files;
  std::string storage;
  std::string linkage;
  std::string using_list;
  std::string procedure;

  std::string source() const;
};

// The text with each line moved to column 8.
std::string in_area_a(const std::string& text);
// Compiles, links and runs. `before_exec` are job control statements.
std::string compile_link_go(const Cobol& program, const std::string& before_exec = "",
                            const std::string& exec_operands = "");
// Defines TEST.<name> and gives it a DLBL of that name.
std::string cluster(const std::string& name, const std::string& attributes);
// The DLBL and EXTENT of TEST.<name> on SYSWK2.
std::string disk_file(const std::string& name, unsigned first_track, unsigned tracks = 5);

class ProgramRig : public SystemRig {
 protected:
  // What the program displayed after "=> ". The job must end with return code 0.
  Texts said_by(const Cobol& program, const std::string& before_exec = "",
                const std::string& exec_operands = "");
  // These make a phase in PRD2.CONFIG.
  void catalog(const Cobol& program);
  void catalog_c(const std::string& name, const std::string& source,
                 const std::string& compiler = "cc -x c");
  // All its records, one after another.
  std::string hex_of(const std::string& name, Query query = {});
};

}  // namespace vse::test
