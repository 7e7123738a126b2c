#include "programs/cobol/compile/gnucobol.h"

#include <sys/stat.h>

#include "base/file.h"
#include "base/temporary_folder.h"
#include "base/text.h"
#include "programs/cobol/compile/compile_cache.h"
#include "programs/native/process/process.h"

namespace vse::cobol {
namespace {

constexpr std::string_view source_name = "SYSIPT";

// The programs of one source share their decimal literals, and GnuCOBOL frees them all when any of
// those programs is cancelled. With this in place of its header, they are made once and kept.
constexpr std::string_view library_header = R"(#include_next <libcob.h>
#define cob_decimal_init(d) ((d)->value->_mp_d ? (void)0 : cob_decimal_init(d))
#define cob_decimal_clear(d) return 0
)";

std::vector<std::string> compiler_arguments(const Translation& translation,
                                            const Options& options) {
  std::string renames = "-g0 -w -I.";
  for (const std::string_view name : split(native::replaced_cobol_functions, ' '))
    renames += fmt::format(" -Dcob_{0}=vse_cob_{0}", name);
  std::vector<std::string> arguments{
      "-m", "-free", "-O", "-conf=vse.conf", "-fsign=EBCDIC", "-ffold-call=UPPER",
      // Folding would compare two literals in ASCII order.
      "-fno-constant-folding", "-fsource-location", "-fno-diagnostics-show-option", "-A", renames,
      // A module's own programs come before any of the same name in the libraries.
      "-Q", "-Wl,-Bsymbolic", "-o", "module.so", std::string(source_name)};
  if (options.truncates_binary && !translation.has_native_binary)
    arguments.emplace_back("-fbinary-truncate");
  // -fodoslide also sizes a receiving item by its old DEPENDING ON count, so it is used only where
  // needed.
  if (translation.has_sliding_fields) arguments.emplace_back("-fodoslide");
  if (options.uses_apostrophe) arguments.emplace_back("-fsingle-quote");
  if (options.checks_ranges) arguments.emplace_back("-fec=EC-BOUND");
  return arguments;
}

std::string dialect_of(const Translation& translation, const Options& options) {
  std::string dialect = "include \"ibm.conf\"\n";
  if (!options.is_dos_cobol) dialect += "arithmetic-osvs: no\n";
  for (const std::string& word : translation.user_words)
    dialect += fmt::format("not-reserved: {}\n", word);
  return dialect;
}

// SYSIPT:12: error: text
void read_messages(std::string_view messages, Diagnostics& diagnostics) {
  for (const std::string_view line : split(messages, '\n')) {
    for (const auto& [label, severity] :
         {std::pair{std::string_view(": error: "), Severity::severe},
          {": warning: ", Severity::warning}}) {
      const std::size_t at = line.find(label);
      if (at == std::string_view::npos || !line.starts_with(source_name)) continue;
      const auto number = parse_number(split(line.substr(0, at), ':').back());
      diagnostics.add(severity, static_cast<std::uint32_t>(number.value_or(0)), "{}",
                      printable(line.substr(at + label.size())));
      break;
    }
  }
}

Result<CompilerOutput> compile_uncached(std::vector<std::string> command,
                                        const std::string& dialect, const std::string& text,
                                        const std::atomic<bool>& cancelled) {
  const TemporaryFolder folder = TRY(TemporaryFolder::make("vse-compile"));
  FileSystem& files = host_files(Durability::scratch);
  TRY(replace_whole_file(files, folder.path() + "/vse.conf", bytes_of(dialect)));
  TRY(replace_whole_file(files, folder.path() + "/libcob.h", bytes_of(library_header)));
  TRY(replace_whole_file(files, fmt::format("{}/{}", folder.path(), source_name), bytes_of(text)));
  auto environment = native::inherited_environment({"PATH", "LD_LIBRARY_PATH", "COB_CONFIG_DIR"});
  environment.insert(environment.end(), {"LC_ALL=C", "TMPDIR=.", "COB_COPY_DIR=."});
  const auto [succeeded, messages] =
      TRY(native::run_tool({std::move(command), environment, folder.path()}, cancelled));
  if (succeeded) {
    ByteVector image = TRY(read_whole_file(files, folder.path() + "/module.so"));
    return CompilerOutput{messages, std::move(image)};
  }
  Diagnostics found;
  read_messages(messages, found);
  if (found.worst() == Severity::severe) return CompilerOutput{messages};
  return fail(Fault::host_io, "GnuCOBOL failed: {}", printable(trim(messages).substr(0, 1000)));
}

}  // namespace

Result<ByteVector> run_gnucobol(const Translation& translation, const Options& options,
                                const std::atomic<bool>& cancelled, Diagnostics& diagnostics) {
  const auto compiler = native::find_tool("cobc");
  struct stat status {};
  if (!compiler || stat(compiler->c_str(), &status) != 0) {
    return fail(Fault::unsupported,
                "COBOL is compiled by GnuCOBOL, and its cobc is not on the PATH; "
                "install the package gnucobol3");
  }
  std::vector<std::string> command = compiler_arguments(translation, options);
  command.insert(command.begin(), *compiler);
  const std::string dialect = dialect_of(translation, options);
  std::string input = fmt::format("{} {}", status.st_size, status.st_mtime);
  for (const std::string& argument : command) input += ' ' + argument;
  input += fmt::format("\n{}{}{}", library_header, dialect, translation.text);
  auto output = find_compiled(input);
  if (!output) {
    output = TRY(compile_uncached(std::move(command), dialect, translation.text, cancelled));
    keep_compiled(input, *output);
  }
  read_messages(output->messages, diagnostics);
  return std::move(output->image);
}

}  // namespace vse::cobol
