#include "programs/program_table.h"

#include <array>

#include "base/text.h"
#include "jcl/step/dry_step.h"
#include "programs/cobol/compile/compiler_step.h"
#include "programs/ditto/ditto.h"
#include "programs/idcams/idcams.h"
#include "programs/libr/libr.h"
#include "programs/linkage/linkage_editor.h"
#include "programs/linkage/linkage_input.h"
#include "programs/native/phase_run.h"
#include "programs/sort/sort.h"
#include "programs/utilities/idcons.h"
#include "programs/utilities/listlog.h"
#include "programs/utilities/vsam_tools.h"

namespace vse::programs {
namespace {

using jcl::LabelUse;
using jcl::Program;

Result<jcl::StepOutcome> run_iefbr14(jcl::Step& /*step*/) { return jcl::StepOutcome{}; }

void reads_no_cards(jcl::DryStep& /*step*/) {}
void reads_source(jcl::DryStep& step) { step.skip_cards(); }

constexpr std::array built_in_programs{
    Program{"DITTO", ditto::run_ditto, ditto::check_ditto, LabelUse::its_files},
    Program{"FCOBOL", cobol::run_dos_cobol_compiler, reads_source, LabelUse::for_later_step},
    Program{"IDCAMS", idcams::run_idcams, idcams::check_idcams},
    Program{"IDCONS", utilities::run_idcons},
    Program{"IEFBR14", run_iefbr14, reads_no_cards},
    Program{"IGYCRCTL", cobol::run_cobol_compiler, reads_source, LabelUse::for_later_step},
    Program{"IKQPRED", utilities::run_compression_prediction},
    Program{"IKQVCHK", utilities::run_catalog_check},
    Program{"IKQVDU", utilities::run_vtoc_maintenance},
    Program{"IKQVEDA", utilities::run_trace_control},
    Program{"LIBR", libr::run_libr, libr::check_libr},
    Program{"LISTLOG", utilities::run_listlog, reads_no_cards},
    Program{"LNKEDT", linkage::run_linkage_editor, reads_no_cards, LabelUse::for_later_step},
    Program{"LVTOC", utilities::run_vtoc_listing, reads_no_cards},
    Program{"SORT", sort::run_sort, sort::check_sort},
};

struct Translator {
  std::string_view names;
  std::string_view language;
};
constexpr std::array unsupported_translators{
    Translator{"ASSEMBLY ASMA90", "assembler"},
    Translator{"PL/I PLIOPT IEL1AA", "PL/I"},
    Translator{"RPG RPGII RPG1", "RPG"},
    Translator{"FORTRAN FFORTRAN VFORTRAN", "FORTRAN"},
    Translator{"COBOL", "COBOL D"},
    Translator{"EDCCOMP", "C/VSE"},
    Translator{"DFHECP1$ DFHEAP1$ DFHEPP1$", "CICS"},
};

class Programs final : public jcl::ProgramTable {
 public:
  std::span<const Program> built_in() const override { return built_in_programs; }

  std::optional<std::string_view> unsupported_language(std::string_view name) const override {
    for (const auto& [names, language] : unsupported_translators) {
      if (std::ranges::count(split(names, ' '), name) != 0) return language;
    }
    return std::nullopt;
  }

  Result<std::optional<jcl::Runnable>> find_phase(access::Task& task, vsam::Vsam& vsam,
                                                  const access::LibraryChains& libraries,
                                                  const std::string& name) const override {
    auto phase = TRY(native::find_phase(task, vsam, libraries, name));
    if (!phase) return std::nullopt;
    return native::runnable(std::move(*phase));
  }

  std::unique_ptr<jcl::Syslnk> make_syslnk() const override {
    return std::make_unique<linkage::LinkageInput>();
  }
};

}  // namespace

const jcl::ProgramTable& program_table() {
  static const Programs table;
  return table;
}

}  // namespace vse::programs
