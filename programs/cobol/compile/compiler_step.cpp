#include "programs/cobol/compile/compiler_step.h"

#include "base/text.h"
#include "jcl/partition/shared_state.h"
#include "programs/cobol/compile/compilation.h"
#include "programs/linkage/linkage_input.h"

namespace vse::cobol {
namespace {

constexpr std::size_t console_diagnostics_max = 5;

Result<> print_listing(jcl::Step& step, const Compilation& compilation) {
  jcl::Listing& listing = step.syslst;
  listing.set_heading([](unsigned page) {
    return std::vector<std::string>{
        fmt::format("{:<110}PAGE {:5}", "COBOL COMPILATION, BY GNUCOBOL", page), ""};
  });
  for (std::size_t index = 0; compilation.options.lists_source && index < compilation.lines.size();
       ++index) {
    const SourceLine& line = compilation.lines[index];
    TRY(listing.print(
        fmt::format("  {:06}{}  {}", index + 1, line.is_copied ? 'C' : ' ', printable(line.text))));
  }
  TRY(listing.print(""));
  const std::vector<Diagnostic>& diagnostics = compilation.diagnostics.all;
  if (!diagnostics.empty()) TRY(listing.print("  LINEID  SEVERITY  MESSAGE"));
  std::size_t told = 0;
  for (const auto& [line, severity, text] : diagnostics) {
    TRY(listing.print(fmt::format("  {:>6}  {}         {}",
                                  line == 0 ? "" : fmt::format("{:06}", line), letter_of(severity),
                                  text)));
    if (severity == Severity::severe && told++ < console_diagnostics_max)
      step.task.console.tell(fmt::format("COBOL LINE {}: {}", line, text));
  }
  return listing.print(fmt::format("END OF COMPILATION{}, {} MESSAGE(S), RETURN CODE {}",
                                   compilation.module ? " OF " + compilation.module->name() : "",
                                   diagnostics.size(),
                                   static_cast<unsigned>(compilation.diagnostics.worst())));
}

Result<> punch_deck(jcl::Step& step, const native::Module& module, bool is_named) {
  std::vector<std::string> cards = native::object_deck_of(module);
  if (is_named) {
    cards.insert(cards.begin(), fmt::format("CATALOG {:.8}.OBJ REPLACE=YES", module.name()));
    cards.emplace_back("/+");
  }
  for (const std::string& card : cards)
    TRY(step.syspch.punch(step.task.code_page.encode_lossy(card)));
  return {};
}

Result<jcl::StepOutcome> run_compiler(jcl::Step& step, Options options) {
  Lines source;
  while (auto card = TRY(step.sysipt.read())) source.push_back(std::move(*card));
  options.makes_deck = step.options.switches.contains("DECK");
  const Compilation compilation =
      TRY(compile(step.task, step.vsam, step.libraries.search_order(access::ChainType::source),
                  source, options, step.parm));
  if (step.task.assignments.find(access::syslst).state == access::Assignment::State::assigned)
    TRY(print_listing(step, compilation));
  const auto& module = compilation.module;
  if (module && compilation.options.makes_deck)
    TRY(punch_deck(step, *module, compilation.options.names_module));
  if (step.options.is_linking()) {
    auto& items = linkage::LinkageInput::of(step).items;
    if (module && compilation.options.names_module)
      items.emplace_back(linkage::PhaseCard{module->name().substr(0, access::member_name_max)});
    items.push_back(module ? linkage::LinkageItem(*module) : linkage::FailedCompilation{});
  }
  return jcl::StepOutcome{static_cast<unsigned>(compilation.diagnostics.worst())};
}

}  // namespace

Result<jcl::StepOutcome> run_cobol_compiler(jcl::Step& step) { return run_compiler(step, {}); }

Result<jcl::StepOutcome> run_dos_cobol_compiler(jcl::Step& step) {
  return run_compiler(step, Options::of_dos_cobol());
}

}  // namespace vse::cobol
