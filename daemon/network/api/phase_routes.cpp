#include <boost/json.hpp>

#include "base/line_decoder.h"
#include "base/text.h"
#include "daemon/network/api/api.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/compile/compilation.h"
#include "programs/program_table.h"

namespace vse::daemon {
namespace {

constexpr std::size_t source_bytes_max = 48 << 20;
constexpr std::size_t source_line_bytes_max = 1 << 16;

Result<std::string> whole_body(const Request& request) {
  std::string body = TRY(read_until_past(request.body, source_bytes_max));
  if (body.size() > source_bytes_max) return jcl::invalid("a program has 48 MB at most");
  return body;
}

Result<cobol::Lines> lines_of_source(const std::string& text) {
  cobol::Lines lines = TRY(decode_lines(text, source_line_bytes_max));
  for (std::string& line : lines) line = jcl::expand_tabs(line);
  return lines;
}

// Adds the diagnostics and the return code to `answer`.
Result<std::optional<native::Module>> compile_cobol(Call& call, access::Task& task,
                                                    const access::SublibraryName& place,
                                                    const std::string& source,
                                                    boost::json::object& answer) {
  std::vector<access::SublibraryName> chain;
  for (auto [each, end] = call.request.query.equal_range("search"); each != end; ++each)
    chain.push_back(TRY(access::SublibraryName::parse(upper(each->second))));
  chain.push_back(place);
  for (const access::SublibraryName& standard : call.system.shared().standard_search) {
    if (std::ranges::count(chain, standard) == 0) chain.push_back(standard);
  }
  const bool is_dos = call.request.value("language") == "fcobol";
  cobol::Compilation compilation =
      TRY(cobol::compile(task, call.system.vsam(), chain, TRY(lines_of_source(source)),
                         is_dos ? cobol::Options::of_dos_cobol() : cobol::Options{},
                         call.request.value("options").value_or("")));
  // The listing's numbers count copied lines, and the source file's do not.
  std::vector<std::size_t> own_lines{0};
  for (const cobol::SourceLine& line : compilation.lines)
    own_lines.push_back(own_lines.back() + (line.is_copied ? 0 : 1));
  for (const auto& [listed, severity, text] : compilation.diagnostics.all) {
    const std::size_t line = std::min<std::size_t>(listed, compilation.lines.size());
    const bool is_copied = line > 0 && compilation.lines[line - 1].is_copied;
    answer["diagnostics"].as_array().push_back(boost::json::object{
        {"line", own_lines[line]},
        {"severity", std::string(1, cobol::letter_of(severity))},
        {"text", is_copied ? fmt::format("{}; in the copied line: {}", text,
                                         printable(trim(compilation.lines[line - 1].text)))
                           : text}});
  }
  answer["return_code"] = static_cast<unsigned>(compilation.diagnostics.worst());
  return std::move(compilation.module);
}

}  // namespace

Result<> put_phase(Call& call) {
  const auto place = TRY(access::SublibraryName::parse(upper(call.name)));
  const std::string language = call.request.value("language").value_or("cobol");
  if (!jcl::is_one_of(language, {"cobol", "fcobol", "object"}))
    return jcl::invalid("the language is cobol, fcobol or object, not '{}'", printable(language));
  const std::string body = TRY(whole_body(call.request));
  std::string name = upper(call.request.value("name").value_or(""));
  ServiceTask service(call.system);
  boost::json::object answer{
      {"phase", nullptr}, {"return_code", 0}, {"diagnostics", boost::json::array{}}};
  std::optional<native::Module> module;
  if (language != "object") {
    module = TRY(compile_cobol(call, service.task(), place, body, answer));
  } else if (body.starts_with("\177ELF")) {
    module = {.entries = {name}, .image = to_vector(bytes_of(body))};
  } else {
    return jcl::invalid("an object must be a Linux shared object; S/390 code cannot run here");
  }
  if (!module) return call.answer(answer);
  if (name.empty()) name = module->name().substr(0, access::member_name_max);
  if (const auto checked = jcl::name_up_to(name, access::member_name_max, "the phase's name");
      !checked)
    return jcl::invalid("{}; --name gives another", checked.error().detail);
  if (programs::program_table().find_built_in(name) != nullptr)
    return jcl::invalid("EXEC would run the built-in {} in its place; --name gives another name",
                        name);
  TRY(native::store_phases(service.task(), call.system.vsam(), place,
                           {{name, module->name(), {*module}}}));
  answer["phase"] = name;
  return call.answer(answer);
}

}  // namespace vse::daemon
