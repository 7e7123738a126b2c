#pragma once

#include <memory>
#include <span>

#include "jcl/step/step.h"

// Job control's interface to the programs that EXEC runs. The daemon supplies the table.
namespace vse::jcl {

// An Error ends the step abnormally; job control shows its text on SYSLST and the console.
using ProgramEntry = Result<StepOutcome> (*)(Step&);

class DryStep;

// How a program uses the DLBL and TLBL statements just before its EXEC.
enum class LabelUse {
  its_files,       // it opens them all
  named_by_cards,  // it opens those that its cards name
  for_later_step,  // it compiles or links, and they are for the program that it makes
};

// A built-in program, which is not loaded from a library.
struct Program {
  std::string_view name;
  ProgramEntry run;
  // For `vse check`. Without this function, the step's cards are taken to end at /*, or at the
  // first card that is surely a statement.
  void (*check)(DryStep&) = nullptr;
  LabelUse labels = LabelUse::named_by_cards;
};

// A built-in program, a phase or a stand-in, ready to run.
struct Runnable {
  std::string name;
  std::function<Result<StepOutcome>(Step&)> run;
  bool stands_in = false;
};

// The linkage editor's input and its latest output. Both are discarded at the end of the job.
class Syslnk {
 public:
  virtual ~Syslnk() = default;
  // PHASE, INCLUDE with a name, ENTRY, ACTION or MODE.
  virtual Result<> add_statement(std::string_view name, std::string_view operands) = 0;
  // Object decks, and such statements among them.
  virtual Result<> add_cards(const std::vector<std::string>& cards) = 0;

  std::optional<Runnable> linked;  // what an EXEC without a program name runs
  bool has_failed = false;
};

class ProgramTable {
 public:
  virtual ~ProgramTable() = default;
  virtual std::span<const Program> built_in() const = 0;
  // The language, if `name` is a compiler or assembler whose programs cannot run here.
  virtual std::optional<std::string_view> unsupported_language(std::string_view name) const = 0;
  // Searches the PHASE chain.
  virtual Result<std::optional<Runnable>> find_phase(access::Task& task, vsam::Vsam& vsam,
                                                     const access::LibraryChains& libraries,
                                                     const std::string& name) const = 0;
  virtual std::unique_ptr<Syslnk> make_syslnk() const = 0;

  // Null if there is none.
  const Program* find_built_in(std::string_view name) const {
    for (const Program& program : built_in()) {
      if (program.name == name) return &program;
    }
    return nullptr;
  }
};

}  // namespace vse::jcl
