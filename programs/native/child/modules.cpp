#include "programs/native/child/modules.h"

#include <dlfcn.h>

#include <cctype>
#include <map>

#include "base/text.h"
#include "programs/native/child/partition.h"
#include "programs/native/child/sandbox.h"

namespace vse::host {
namespace {

constexpr std::string_view module_path = "/module/";
constexpr std::size_t external_name_max = 8;

CobolSymbol symbol_of_cobol = nullptr;
std::map<std::string, Entry> known_entries;

void* symbol_in(void* library, native::Language language, std::string name) {
  if (language == native::Language::cobol) return dlsym(library, symbol_of_cobol(name).c_str());
  if (void* address = dlsym(library, "main")) return address;
  if (void* address = dlsym(library, name.c_str())) return address;
  for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
  return dlsym(library, name.c_str());
}

Entry load_modules(const native::LoadedModules& loaded) {
  Entry main_entry;
  for (const native::LoadedModule& module : loaded.modules) {
    grant_next_open(call_for_descriptor(Op::image, native::raw_bytes(module.number)));
    const std::string path = std::string(module_path) + std::to_string(module.number);
    void* library = dlopen(path.c_str(), RTLD_NOW);
    if (library == nullptr) abend(module.entries.at(0) + " cannot be loaded: " + dlerror());
    for (const std::string& name : module.entries) {
      const Entry entry{symbol_in(library, module.language, name), module.language, name};
      if (entry.address == nullptr) abend(name + " has no main() and no function of its own name");
      known_entries.emplace(name, entry);
      known_entries.emplace(name.substr(0, external_name_max), entry);
      if (name == loaded.entry && main_entry.address == nullptr) main_entry = entry;
    }
  }
  return main_entry;
}

}  // namespace

Entry load_main_phase(CobolSymbol cobol_symbol) {
  symbol_of_cobol = cobol_symbol;
  Entry entry = load_modules(start().loaded);
  if (entry.address == nullptr) abend("the phase has no entry " + start().loaded.entry);
  return entry;
}

Entry find_entry(const std::string& name) {
  auto found = known_entries.find(upper(name));
  if (found == known_entries.end())
    found = known_entries.find(upper(name).substr(0, external_name_max));
  return found == known_entries.end() ? Entry{} : found->second;
}

Entry find_or_load_entry(const std::string& name) {
  if (Entry known = find_entry(name); known.address != nullptr) return known;
  const std::string phase = upper(name).substr(0, external_name_max);
  Entry entry = load_modules(call_with<native::LoadedModules>(Op::load, phase));
  if (entry.address != nullptr) known_entries[phase] = entry;
  return entry;
}

std::uint32_t module_at(const void* address) {
  Dl_info place{};
  if (dladdr(address, &place) == 0 || !std::string_view(place.dli_fname).starts_with(module_path))
    abend("a file's control block has been overwritten");
  return static_cast<std::uint32_t>(std::atoi(place.dli_fname + module_path.size()));
}

}  // namespace vse::host
