#pragma once

#include "programs/native/interface/protocol.h"

namespace vse::host {

struct Entry {
  void* address = nullptr;
  native::Language language = native::Language::c;
  std::string name;  // as its module spells it
};

// Gives the symbol that a COBOL compiler makes of a name.
using CobolSymbol = std::string (*)(const std::string& name);

// Loads the step's phase, and gives its entry.
Entry load_main_phase(CobolSymbol cobol_symbol = nullptr);
// Searches the loaded modules. The address is null if the name is not found.
Entry find_entry(const std::string& name);
// As find_entry(), but also searches the LIBDEF chain.
Entry find_or_load_entry(const std::string& name);
// The number of the module that holds `address`.
std::uint32_t module_at(const void* address);

}  // namespace vse::host
