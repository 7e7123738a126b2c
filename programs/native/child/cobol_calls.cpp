#include "base/text.h"
#include "programs/native/child/cobol.h"
#include "programs/native/child/modules.h"

namespace vse::host {
namespace {

std::string name_in(const cob_field* field) { return upper(trim(chars_of(bytes_in(field)))); }

const cob_call_struct* find_contained(const cob_call_struct* contained, const std::string& name) {
  for (; contained != nullptr && contained->cob_cstr_name != nullptr; ++contained) {
    if (name == contained->cob_cstr_name) return contained;
  }
  return nullptr;
}

}  // namespace

extern "C" {

void* vse_cob_resolve_cobol(const char* name, int /*folding*/, int must_exist) {
  cob_get_global_ptr()->cob_exception_code = 0;
  if (void* address = find_or_load_entry(name).address) return address;
  if (must_exist != 0) {
    cobol_abend("it calls " + printable(name) +
                ", which is neither linked into the phase nor a phase along the LIBDEF chain");
  }
  cob_set_exception(COB_EC_PROGRAM_NOT_FOUND);
  return nullptr;
}

void* vse_cob_call_field(const cob_field* field, const cob_call_struct* contained,
                         unsigned must_exist, int folding) {
  const std::string name = name_in(field);
  if (const cob_call_struct* inner = find_contained(contained, name))
    return inner->cob_cstr_call.funcvoid;
  return vse_cob_resolve_cobol(name.c_str(), folding, static_cast<int>(must_exist));
}

void vse_cob_cancel(const char* name) {
  const Entry entry = find_entry(name);
  if (entry.address != nullptr) cob_cancel(entry.name.c_str());
}

void vse_cob_cancel_field(const cob_field* field, const cob_call_struct* contained) {
  const std::string name = name_in(field);
  if (find_contained(contained, name) != nullptr) return cob_cancel_field(field, contained);
  vse_cob_cancel(name.c_str());
}

// Each program calls this once, when it has set its collating sequence.
void vse_cob_set_cancel(cob_module* module) {
  module->collating_sequence = system_collation(module->collating_sequence);
  cob_set_cancel(module);
}

int vse_cob_sys_system(const void* /*command*/) {
  cobol_abend("it calls SYSTEM, and a program cannot start the host's commands");
}

}  // extern "C"
}  // namespace vse::host
