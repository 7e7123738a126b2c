#include <cerrno>
#include <charconv>

#include "programs/native/child/c_job.h"
#include "programs/native/child/cobol.h"
#include "programs/native/child/sandbox.h"

namespace vse::host {
namespace {

std::string cobol_symbol(const std::string& name) {
  std::array<unsigned char, COB_MINI_BUFF> symbol{};
  cob_encode_program_id(reinterpret_cast<const unsigned char*>(name.c_str()), symbol.data(),
                        COB_MINI_MAX, COB_FOLD_UPPER);
  return reinterpret_cast<const char*>(symbol.data());
}

// GnuCOBOL reports a fault on stderr, and then exits.
std::string& library_messages = *new std::string;

ssize_t keep_library_message(void* /*cookie*/, const char* text, std::size_t length) {
  constexpr std::size_t kept_max = 1 << 16;
  if (library_messages.size() < kept_max) library_messages.append(text, length);
  return static_cast<ssize_t>(length);
}

void on_unasked_exit(int status, void* /*unused*/) {
  finish_standard_streams();
  const std::size_t fault = library_messages.find("error: ");
  if (fault == std::string::npos) vse_cob_stop_run(status);
  const std::size_t end = library_messages.find("\n\n", fault);
  const std::size_t line = library_messages.rfind("libcob: ", fault);
  const std::size_t first = line == std::string::npos ? fault : line + std::strlen("libcob: ");
  add_abend_message(std::string_view(library_messages).substr(first, end - first));
  abend(library_messages.find("memory") != std::string::npos ? " (limits: program_megabytes)" : "");
}

[[noreturn]] void run_cobol_program(const Entry& entry) {
  constexpr std::size_t parm_bytes_max = 100;
  ByteVector parm(2);
  put_be16(parm, 0, start().parm.size());
  append(parm, from_ebcdic(start().parm));
  parm.resize(2 + parm_bytes_max, ' ');
  cob_get_global_ptr()->cob_call_params = 1;
  using Main = int (*)(void*, void*, void*, void*);
  vse_cob_stop_run(reinterpret_cast<Main>(entry.address)(parm.data(), nullptr, nullptr, nullptr));
}

}  // namespace

void add_cobol_location() {
  const cob_module* module = cob_get_global_ptr()->cob_current_module;
  if (module == nullptr || module->module_name == nullptr) return;
  std::array<char, 16> line{};
  std::to_chars(line.data(), &line.back(), COB_GET_LINE_NUM(module->module_stmt));
  for (const char* text : {"at line ", std::as_const(line).data(), " of ", module->module_name})
    add_abend_message(text);
}

void cobol_abend(const std::string& why) {
  add_abend_message(why + '\n');
  add_cobol_location();
  abend("");
}

extern "C" void vse_cob_stop_run(int return_code) {
  std::fputs(library_messages.c_str(), stdout);
  finish_standard_streams();
  end_step(return_code);
}

extern "C" void vse_cob_fatal_error(enum cob_fatal_error error) {
  if (error == COB_FERROR_FILE) file_abend(cob_get_global_ptr()->cob_error_file);
  cob_fatal_error(error);
}

}  // namespace vse::host

int main(int /*count*/, char** arguments) {
  using namespace vse::host;
  connect_to_partition();
  redirect_standard_streams();
  stderr = fopencookie(nullptr, "w", {.write = keep_library_message});
  setvbuf(stderr, nullptr, _IONBF, 0);
  cob_init(1, arguments);
  // Debian 13's libxml says this in every program, and it does not belong in a listing.
  if (library_messages.starts_with("Warning: program compiled against libxml"))
    library_messages.erase(0, library_messages.find('\n') + 1);
  for (int bit = 0; bit < 8; ++bit) cob_set_switch(bit, start().upsi >> (7 - bit) & 1);
  on_exit(on_unasked_exit, nullptr);
  enter_sandbox(arguments, add_cobol_location);
  const Entry entry = load_main_phase(cobol_symbol);
  if (entry.language == vse::native::Language::c) run_c_program(entry);
  run_cobol_program(entry);
}
