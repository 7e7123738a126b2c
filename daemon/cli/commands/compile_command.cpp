#include <boost/json.hpp>
#include <filesystem>

#include "base/file.h"
#include "base/temporary_folder.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"
#include "jcl/cards/operands.h"
#include "programs/native/process/process.h"

namespace vse::daemon {
namespace {

enum class SourceKind { copybook, cobol, c, cpp, object };

struct SourceFile {
  SourceKind kind;
  std::string path;
  std::string stem;
};

Result<SourceFile> source_file(const std::string& path) {
  const std::filesystem::path name(path);
  const std::string ending = upper(name.extension().string());
  const auto of_kind = [&](SourceKind kind) {
    return SourceFile{kind, path, upper(name.stem().string())};
  };
  if (path == "-" || jcl::is_one_of(ending, {".CBL", ".COB", ".COBOL"}))
    return of_kind(SourceKind::cobol);
  if (jcl::is_one_of(ending, {".CPY", ".COPY"})) return of_kind(SourceKind::copybook);
  if (ending == ".C") return of_kind(SourceKind::c);
  if (jcl::is_one_of(ending, {".CC", ".CPP", ".CXX"})) return of_kind(SourceKind::cpp);
  if (ending == ".SO") return of_kind(SourceKind::object);
  return fail(
      Fault::unsupported,
      "{}: only COBOL (.cbl, .cob, .cpy), C (.c), C++ (.cpp, .cc) and shared objects (.so) can be "
      "taken; assembler, PL/I, RPG and S/390 object decks cannot run here",
      printable(path));
}

// Nothing if the compiler found faults, which it has then told of.
Result<std::optional<std::string>> compile_native(Invocation& invocation,
                                                  const SourceFile& source) {
  const std::string tool = source.kind == SourceKind::c ? "cc" : "c++";
  const auto compiler = native::find_tool(tool);
  if (!compiler)
    return fail(Fault::unsupported, "{} is not on the PATH; install the package g++", tool);
  TRY(open_input(invocation.terminal, source.path));
  const TemporaryFolder folder = TRY(TemporaryFolder::make("vse-compile"));
  const std::string object = folder.path() + "/phase.so";
  std::vector<std::string> command{*compiler,
                                   "-shared",
                                   "-fPIC",
                                   "-O2",
                                   "-Wall",
                                   "-s",
                                   "-Wl,-Bsymbolic",
                                   "-idirafter",
                                   native::installed_file("include"),
                                   "-o",
                                   object,
                                   source.path.starts_with('-') ? "./" + source.path : source.path,
                                   "-lm"};
  for (const std::string& flag : invocation.values("cc")) command.push_back(flag);
  const std::atomic<bool> never = false;
  const auto [succeeded, messages] = TRY(native::run_tool(
      {command, native::inherited_environment({"PATH", "TMPDIR", "CPATH", "LIBRARY_PATH"}), "."},
      never));
  for (const std::string_view line : split(messages, '\n')) {
    if (!line.empty()) invocation.terminal.note(printable(line) + '\n');
  }
  if (!succeeded) return std::nullopt;
  return std::string(chars_of(TRY(read_whole_file(host_files(), object))));
}

Result<> put_copybook(Client& client, Invocation& invocation, const SourceFile& source,
                      const std::string& place) {
  const std::string member = fmt::format("{}.{}.C", place, source.stem);
  const Input input = TRY(open_input(invocation.terminal, source.path));
  TRY(client.call_for_json(
      {"PUT", {"v1", "files", member}, {{"member", "1"}, {"replace", "1"}}, input.source}));
  return invocation.terminal.print(
      fmt::format("{}.C cataloged in {}\n", printable(source.stem), printable(place)));
}

// False if there were faults.
Result<bool> compile_one(Client& client, Invocation& invocation, const SourceFile& source,
                         const std::string& place) {
  Request request{"POST", {"v1", "phases", place}};
  pass_options(invocation, {"name", "search", "options"}, request);
  if (source.kind == SourceKind::cobol) {
    request.query.emplace("language", invocation.has("fcobol") ? "fcobol" : "cobol");
  } else {
    request.query.emplace("language", "object");
    if (!invocation.has("name")) request.query.emplace("name", source.stem);
  }
  if (source.kind == SourceKind::c || source.kind == SourceKind::cpp) {
    auto image = TRY(compile_native(invocation, source));
    if (!image) return false;
    request.body = source_of(std::move(*image));
  } else {
    request.body = TRY(open_input(invocation.terminal, source.path)).source;
  }
  const boost::json::value answer = TRY(client.call_for_json(request));
  for (const boost::json::value& diagnostic : array_in(answer, "diagnostics")) {
    const std::string severity = text_in(diagnostic, "severity");
    invocation.terminal.note(
        printable(fmt::format("{}:{}: {}: {}", source.path, number_in(diagnostic, "line"),
                              severity == "I"   ? "note"
                              : severity == "W" ? "warning"
                                                : "error",
                              text_in(diagnostic, "text"))) +
        '\n');
  }
  const std::string phase = text_in(answer, "phase");
  if (!phase.empty())
    TRY(invocation.terminal.print(
        fmt::format("{}.PHASE cataloged in {}\n", phase, printable(place))));
  return number_in(answer, "return_code") <= 4;
}

Result<ExitStatus> compile_sources(Invocation& invocation) {
  const std::string place = upper(invocation.value("into").value_or(""));
  std::vector<SourceFile> sources;
  for (const std::string& path : invocation.operands) sources.push_back(TRY(source_file(path)));
  const auto copybooks = std::ranges::count(sources, SourceKind::copybook, &SourceFile::kind);
  if (invocation.has("name") && std::ssize(sources) - copybooks != 1)
    return jcl::invalid("--name is for one program");
  std::ranges::stable_sort(sources, {}, &SourceFile::kind);
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       const auto take = [&](const SourceFile& source) -> Result<bool> {
                         if (source.kind != SourceKind::copybook)
                           return compile_one(client, invocation, source, place);
                         TRY(put_copybook(client, invocation, source, place));
                         return true;
                       };
                       ExitStatus status = ExitStatus::good;
                       for (const SourceFile& source : sources) {
                         const auto taken = take(source);
                         if (!taken)
                           return fail(taken.error().fault, "{}: {}", printable(source.path),
                                       taken.error().detail);
                         if (!*taken) status = ExitStatus::found_fault;
                       }
                       return status;
                     });
}

}  // namespace

std::vector<Command> compile_commands() {
  return {
      {"compile",
       "SOURCE...",
       "Compile COBOL, C or C++ programs, and catalog each as a phase\n"
       "A file's ending tells its language. Copybooks (.cpy) are cataloged first, as members of "
       "type C.",
       {system_option,
        {.name = "into",
         .value = "LIB.SUBLIB",
         .help = "where the phases go, as in PRD2.CONFIG",
         .is_required = true},
        {"name", "NAME", "the phase's name (default: the PROGRAM-ID, or the C file's name)"},
        {"search", "LIB.SUBLIB", "COPY looks here before --into and the standard chain", true},
        {"options", "TEXT", "COBOL options, as on a CBL card"},
        {"fcobol", "", "the COBOL is DOS/VS COBOL"},
        {"cc", "ARGUMENT", "for the C or C++ compiler, as in --cc=-DTEST or --cc=more.c", true}},
       {"vse compile payroll.cbl employee.cpy --into PRD2.CONFIG",
        "vse compile tracks.c --into PRD2.CONFIG"},
       compile_sources}};
}

}  // namespace vse::daemon
