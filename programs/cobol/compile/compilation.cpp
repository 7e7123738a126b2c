#include "programs/cobol/compile/compilation.h"

#include "access/library/library_access.h"
#include "access/piocs/excp.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/compile/gnucobol.h"

namespace vse::cobol {
namespace {

Result<Lines> copybook_in(access::Task& task, vsam::Vsam& vsam,
                          const std::vector<access::SublibraryName>& chain,
                          const std::string& text_name) {
  const std::string name = text_name.substr(0, access::member_name_max);
  if (!access::MemberName::parse(name + ".C"))
    return jcl::invalid("COPY takes the name of a library member, and '{}' is none",
                        printable(text_name));
  const auto member = TRY(access::search_libraries(task, vsam, chain, {name, "C"}));
  if (!member) {
    return jcl::invalid("copybook {}.C is not in {}; catalog it, or add // LIBDEF SOURCE,SEARCH=",
                        name, access::chain_text(chain));
  }
  Lines lines;
  for (Bytes rest = member->content; rest.size() >= jcl::card_columns;
       rest = rest.subspan(jcl::card_columns))
    lines.push_back(task.code_page.decode(rest.first(jcl::card_columns)));
  return lines;
}

// Text that has slipped past column 72, often after a tab, makes faults that are hard to see.
void explain_cut_lines(const std::vector<SourceLine>& lines, Diagnostics& diagnostics) {
  for (const Diagnostic& fault : diagnostics.all) {
    if (fault.severity != Severity::severe || fault.line == 0 || fault.line > lines.size())
      continue;
    const std::string_view border = jcl::columns_of(lines[fault.line - 1].text, 72, 2);
    if (border.size() < 2 || border.find(' ') != std::string_view::npos) continue;
    return diagnostics.add(Severity::information, fault.line,
                           "this line seems to run past column 72; tabs stop every 8 columns");
  }
}

native::Module module_of(const Translation& translation, const Options& options, ByteVector image) {
  native::Module module{native::Language::cobol,
                        translation.entries,
                        {},
                        native::encoded(translation.files),
                        std::move(image)};
  if (!options.calls_dynamically) module.static_calls = translation.literal_calls;
  return module;
}

}  // namespace

char letter_of(Severity severity) { return "IWES"[static_cast<int>(severity) / 4]; }

Result<Compilation> compile(access::Task& task, vsam::Vsam& vsam,
                            const std::vector<access::SublibraryName>& copy_chain,
                            const Lines& source, const Options& defaults,
                            std::string_view more_options) {
  Compilation result{defaults};
  Options& options = result.options;
  Diagnostics& diagnostics = result.diagnostics;
  options.read(more_options, 0, diagnostics);
  const SourceRules rules{
      task.code_page, options.is_dos_cobol,
      [&](const std::string& name) { return copybook_in(task, vsam, copy_chain, name); },
      [&] { return task.cancelled.load(); }};
  Source text = read_source(source, rules, diagnostics);
  if (task.cancelled) return access::task_cancelled();
  result.lines = std::move(text.lines);
  for (std::uint32_t line = 1; line <= result.lines.size(); ++line) {
    if (const auto given = options_on_card(result.lines[line - 1].text))
      options.read(*given, line, diagnostics);
  }
  const Translation translation = translate(
      std::move(text.tokens),
      {options.is_dos_cobol, options.adds_control_byte, task.clock.now(), &task.code_page},
      diagnostics);
  if (diagnostics.worst() < Severity::severe) {
    ByteVector image = TRY(run_gnucobol(translation, options, task.cancelled, diagnostics));
    const auto& faults = translation.layout_faults.all;
    if (!image.empty()) diagnostics.all.insert(diagnostics.all.end(), faults.begin(), faults.end());
    if (diagnostics.worst() < Severity::severe && options.makes_code)
      result.module = module_of(translation, options, std::move(image));
  }
  explain_cut_lines(result.lines, diagnostics);
  std::ranges::stable_sort(diagnostics.all, {}, &Diagnostic::line);
  return result;
}

}  // namespace vse::cobol
