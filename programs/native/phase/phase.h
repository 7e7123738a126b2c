#pragma once

#include "access/library/library_chains.h"
#include "access/piocs/task.h"
#include "programs/native/interface/protocol.h"

namespace vse::vsam {
class Vsam;
}

// Compiled programs as they are stored; docs/formats.md has the layouts.
namespace vse::native {

// What one compilation made.
struct Module {
  Language language = Language::c;
  std::vector<std::string> entries;  // the first is its name
  std::vector<std::string> static_calls;
  ByteVector files;  // cobol::FileDescriptions
  ByteVector image;  // an ELF shared object

  const std::string& name() const { return entries.front(); }
  auto fields() { return std::tie(language, entries, static_calls, files, image); }
};

struct Phase {
  std::string name;  // the member's name; not stored in the phase
  std::string entry;
  std::vector<Module> modules;

  auto fields() { return std::tie(entry, modules); }
};

// An Error if it is S/390 code.
Result<std::optional<Phase>> find_phase(access::Task& task, vsam::Vsam& vsam,
                                        const access::LibraryChains& chains,
                                        const std::string& name);
// Adds or replaces them, all or none.
Result<> store_phases(access::Task& task, vsam::Vsam& vsam, const access::SublibraryName& place,
                      const std::vector<Phase>& phases);

// An object deck is text cards, so that it can be punched, catalogued and kept in a deck.
std::vector<std::string> object_deck_of(const Module& module);
bool is_object_card(std::string_view card);
// Cards of the /360 linkage editor: X'02' and then ESD, TXT or their like.
bool is_s390_object_card(std::string_view card);

class ObjectDeckReader {
 public:
  // Returns the module once its last card has been added.
  Result<std::optional<Module>> add(std::string_view card);
  Result<> finish() const;

 private:
  ByteVector bytes_;
};

}  // namespace vse::native
