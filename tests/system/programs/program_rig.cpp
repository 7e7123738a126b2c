#include "tests/system/programs/program_rig.h"

#include "base/text.h"

namespace vse::test {

std::string in_area_a(const std::string& text) {
  std::string cards;
  for (const std::string_view line : split(text, '\n')) {
    if (!trim(line).empty()) cards += fmt::format("       {}\n", trim(line));
  }
  return cards;
}

std::string Cobol::source() const {
  const auto part = [](const char* header, const std::string& text) {
    return text.empty() ? "" : header + ('\n' + text) + '\n';
  };
  return in_area_a("IDENTIFICATION DIVISION.\nPROGRAM-ID. " + name + ".\nENVIRONMENT DIVISION.\n" +
                   part("CONFIGURATION SECTION. SPECIAL-NAMES.", special_names) +
                   part("INPUT-OUTPUT SECTION. FILE-CONTROL.", selects) + "DATA DIVISION.\n" +
                   part("FILE SECTION.", files) + part("WORKING-STORAGE SECTION.", storage) +
                   part("LINKAGE SECTION.", linkage) + "PROCEDURE DIVISION" +
                   (using_list.empty() ? "" : " USING " + using_list) + ".\n" + procedure);
}

std::string compile_link_go(const Cobol& program, const std::string& before_exec,
                            const std::string& exec_operands) {
  return "// OPTION LINK\n// EXEC IGYCRCTL\n" + program.source() + "/*\n// EXEC LNKEDT\n" +
         before_exec + "// EXEC " + exec_operands + '\n';
}

std::string cluster(const std::string& name, const std::string& attributes) {
  return fmt::format(
      "// EXEC IDCAMS\n DEFINE CLUSTER(NAME(TEST.{0}) VOLUMES(SYSWK1) -\n {1})\n/*\n"
      "// DLBL {0},'TEST.{0}',,VSAM\n",
      name, attributes);
}

std::string disk_file(const std::string& name, unsigned first_track, unsigned tracks) {
  return fmt::format(
      "// ASSGN SYS020,DISK,VOL=SYSWK2,SHR\n// DLBL {0},'TEST.{0}',0\n"
      "// EXTENT SYS020,SYSWK2,1,0,{1},{2}\n",
      name, first_track, tracks);
}

Texts ProgramRig::said_by(const Cobol& program, const std::string& before_exec,
                          const std::string& exec_operands) {
  const RunResult ran = run_job(compile_link_go(program, before_exec, exec_operands));
  EXPECT_TRUE(!ran.cancelled && ran.max_return_code == 0) << ran.listing;
  return ran.said();
}

void ProgramRig::catalog(const Cobol& program) {
  const auto answer = call("POST", "phases/PRD2.CONFIG", {}, program.source());
  EXPECT_THAT(answer ? *answer : answer.error().detail, HasSubstr("\"return_code\":0"));
}

void ProgramRig::catalog_c(const std::string& name, const std::string& source,
                           const std::string& compiler) {
  const ScratchFolder folder;
  const std::string image =
      output_of(folder, fmt::format("{} -shared -fPIC -w -I'{}/../include' -o phase.so - <<'END' "
                                    "&& cat phase.so\n#include <vse.h>\n{}\nEND\n",
                                    compiler, VSED_BIN_DIR, source));
  const auto answer =
      call("POST", "phases/PRD2.CONFIG", {{"language", "object"}, {"name", name}}, image);
  EXPECT_TRUE(answer) << answer.error().detail;
}

std::string ProgramRig::hex_of(const std::string& name, Query query) {
  if (!query.contains("as")) query.emplace("as", "fixed");
  return upper(to_hex(bytes_of(get(name, query))));
}

}  // namespace vse::test
