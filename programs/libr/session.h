#pragma once

#include "access/library/library_access.h"
#include "jcl/step/step.h"

namespace vse::libr {

// What one run of LIBR remembers from command to command.
struct Session {
  jcl::Step& step;
  std::optional<access::SublibraryName> accessed;
  std::optional<std::pair<access::SublibraryName, access::SublibraryName>> connected;
  bool input_ended = false;
  // Lines for SYSLST, held back while a library is open.
  std::vector<std::string> lines;
  unsigned return_code = 0;
  // The command's exclusive access to the libraries, from its first open() until commit().
  std::unique_ptr<access::LibraryAccess> turn;

  access::LibraryAccess& libraries();
  Result<> commit();

  void note(std::string_view text);
  // A note that makes the return code 4.
  void warn(std::string_view text);
  Result<> print_lines();

  Result<access::SublibraryName> accessed_sublibrary() const;
  Result<access::Library*> open(const std::string& library) { return libraries().open(library); }
  // Checks that the sublibrary is there.
  Result<access::Library*> open(const access::SublibraryName& name) {
    return libraries().open(name);
  }
  // The members that match, with their content.
  Result<std::vector<access::Member>> read(const access::SublibraryName& from,
                                           const access::MemberName& generic);
};

const access::MemberName& every_member();

// Stores the members in the sublibrary, and gives those that it did store.
Result<std::vector<access::MemberName>> store_members(Session& session, access::Library& library,
                                                      const std::string& sublibrary,
                                                      std::vector<access::Member> members,
                                                      bool replace);

}  // namespace vse::libr
