#include "programs/libr/session.h"

#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"

namespace vse::libr {

void Session::note(std::string_view text) {
  lines.push_back(jcl::message(jcl::Message::librarian_note, text));
}

void Session::warn(std::string_view text) {
  note(text);
  return_code = std::max(return_code, 4U);
}

Result<> Session::print_lines() {
  TRY(commit());
  for (const std::string& line : std::exchange(lines, {})) TRY(step.syslst.print(line));
  return {};
}

Result<access::SublibraryName> Session::accessed_sublibrary() const {
  if (accessed) return *accessed;
  return jcl::invalid("no sublibrary is accessed; give ACCESS SUBLIB=LIB.SUBLIB first");
}

access::LibraryAccess& Session::libraries() {
  if (!turn) turn = std::make_unique<access::LibraryAccess>(step.task, step.vsam);
  return *turn;
}

Result<> Session::commit() { return turn ? std::exchange(turn, nullptr)->commit() : Result<>{}; }

Result<std::vector<access::Member>> Session::read(const access::SublibraryName& from,
                                                  const access::MemberName& generic) {
  access::Library& library = *TRY(open(from));
  std::vector<access::Member> members;
  for (const access::DirectoryEntry& entry : library.members(from.sublibrary, generic)) {
    members.push_back(TRY(library.read(entry)));
  }
  return members;
}

const access::MemberName& every_member() {
  static const access::MemberName all{"*", "*"};
  return all;
}

Result<std::vector<access::MemberName>> store_members(Session& session, access::Library& library,
                                                      const std::string& sublibrary,
                                                      std::vector<access::Member> members,
                                                      bool replace) {
  TRY(library.require(sublibrary));
  std::vector<access::MemberName> stored;
  for (access::Member& member : members) {
    if (!replace && library.find(sublibrary, member.entry.name)) {
      session.warn(fmt::format("MEMBER {} EXISTS AND IS NOT REPLACED; REPLACE=YES WOULD",
                               member.entry.name.text()));
      continue;
    }
    member.entry.sublibrary = sublibrary;
    TRY(library.store(member));
    stored.push_back(member.entry.name);
  }
  return stored;
}

}  // namespace vse::libr
