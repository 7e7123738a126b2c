#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

using access::Library;
using access::MemberName;
using access::SublibraryName;
using Scope = Request::Scope;

bool is_object_end_card(Bytes card) { return chars_of(card).starts_with("\x02\xC5\xD5\xC4"); }

// Records a faulty card in `flaw` and reads on, so that the rest of the member is not taken for
// commands.
Result<ByteVector> read_member_cards(Session& session, std::string_view end_mark, bool is_object,
                                     std::optional<Error>& flaw) {
  jcl::CardInput& sysipt = session.step.sysipt;
  ByteVector content;
  while (content.size() <= Library::member_bytes_max) {
    const auto read = sysipt.read();
    if (!read && read.error().fault != Fault::bad_request) return read.error();
    if (!read && !flaw) flaw = read.error();
    std::optional<std::string> card = read ? *read : "";
    const bool is_end_of_data = !card;
    if (is_end_of_data) card = sysipt.end_of_data_card();
    const bool object_is_whole =
        is_object && !content.empty() && is_object_end_card(Bytes(content).last(jcl::card_columns));
    if (card && as_name(*card, session.step.task.code_page).starts_with(end_mark)) return content;
    if (!card || (is_end_of_data && object_is_whole)) {
      session.input_ended = true;
      if (object_is_whole) return content;
      return jcl::invalid(
          "the input ends before the member's {} card; a member with /& or * $$ cards in it is "
          "stored by `vse put`",
          end_mark);
    }
    content.resize(content.size() + jcl::card_columns);
    session.step.task.code_page.encode_field(*card, Buffer(content).last(jcl::card_columns));
  }
  session.input_ended = true;
  return jcl::invalid("the member is larger than 64 MB");
}

Result<std::pair<SublibraryName, SublibraryName>> sublibrary_pair(std::string_view name) {
  const NamePair pair = split_pair(name);
  if (pair.to.empty()) return jcl::invalid("write FROM:TO, not {}", name);
  SublibraryName from = TRY(SublibraryName::parse(pair.from));
  SublibraryName to = TRY(SublibraryName::parse(pair.to));
  return std::pair{std::move(from), std::move(to)};
}

// In the new name, * stands for that part of the old one.
Result<> rename_members(Session& session, Library& library, const std::string& sublibrary,
                        std::string_view name) {
  const NamePair pair = split_pair(name);
  const MemberName pattern = TRY(MemberName::parse_generic(pair.to));
  const auto entries = library.members(sublibrary, TRY(MemberName::parse_generic(pair.from)));
  if (entries.empty()) return jcl::invalid("member {} does not exist", pair.from);
  for (const access::DirectoryEntry& entry : entries) {
    const MemberName to =
        TRY(MemberName::parse(MemberName{pattern.name == "*" ? entry.name.name : pattern.name,
                                         pattern.type == "*" ? entry.name.type : pattern.type}
                                  .text()));
    if (library.find(sublibrary, to)) return jcl::invalid("member {} exists already", to.text());
    library.rename(entry, to);
  }
  session.note(fmt::format("{} MEMBER(S) RENAMED", entries.size()));
  return {};
}

struct Transfer {
  Session& session;
  bool replace;
  bool moves;

  Result<> members(const SublibraryName& from, const SublibraryName& to,
                   const MemberName& generic) const {
    if (from == to) return jcl::invalid("{} is both source and target", from.text());
    auto found = TRY(session.read(from, generic));
    if (found.empty() && generic != every_member()) {
      session.warn(fmt::format("MEMBER {} NOT FOUND IN {}", generic.text(), from.text()));
    }
    Library& target = *TRY(session.open(to));
    const auto stored =
        TRY(store_members(session, target, to.sublibrary, std::move(found), replace));
    session.note(
        fmt::format("{} MEMBER(S) {} TO {}", stored.size(), moves ? "MOVED" : "COPIED", to.text()));
    if (!moves) return {};
    Library& source = *TRY(session.open(from));
    for (const MemberName& name : stored) source.remove(from.sublibrary, name);
    return {};
  }

  Result<> sublibrary(const SublibraryName& from, const SublibraryName& to) const {
    if (from == to) return jcl::invalid("{} is both source and target", from.text());
    Library& target = *TRY(session.open(to.library));
    if (!replace && target.has_sublibrary(to.sublibrary)) {
      session.warn(fmt::format("SUBLIBRARY {} EXISTS AND IS NOT REPLACED", to.text()));
      return {};
    }
    TRY(target.define_sublibrary(to.sublibrary));
    return members(from, to, every_member());
  }

  Result<> library(std::string_view name) const {
    const std::string from = TRY(access::parse_library_name(split_pair(name).from));
    const std::string to = TRY(access::parse_library_name(split_pair(name).to));
    for (const access::DirectoryEntry& entry : TRY(session.open(from))->sublibraries()) {
      TRY(sublibrary({from, entry.sublibrary}, {to, entry.sublibrary}));
    }
    return {};
  }
};

Result<> copy_or_move(Session& session, const Request& request, bool moves) {
  const auto replaces = TRY(request.yes("REPLACE"));
  const Transfer transfer{session, replaces, moves};
  for (const std::string& name : request.names) {
    if (request.scope == Scope::library) {
      TRY(transfer.library(name));
    } else if (request.scope == Scope::sublibrary) {
      const auto [from, to] = TRY(sublibrary_pair(name));
      TRY(transfer.sublibrary(from, to));
    } else if (session.connected) {
      const auto& [from, to] = *session.connected;
      TRY(transfer.members(from, to, TRY(MemberName::parse_generic(name))));
    } else {
      return jcl::invalid("no sublibraries are connected; give CONNECT SUBLIB=FROM:TO first");
    }
  }
  return {};
}

}  // namespace

Result<> access_command(Session& session, const Request& request) {
  if (request.names[0] == "?") {
    session.note("ACCESSED: " + TRY(session.accessed_sublibrary()).text());
    return {};
  }
  // After a failure, later commands must not reach the sublibrary that was accessed before.
  session.accessed.reset();
  if (request.scope != Scope::sublibrary || request.names.size() != 1) {
    return jcl::invalid("write ACCESS SUBLIB=LIB.SUBLIB");
  }
  const SublibraryName name = TRY(SublibraryName::parse(request.names[0]));
  TRY(session.open(name));
  session.accessed = name;
  return {};
}

Result<> connect_command(Session& session, const Request& request) {
  session.connected.reset();
  if (request.scope != Scope::sublibrary || request.names.size() != 1) {
    return jcl::invalid("write CONNECT SUBLIB=LIB.FROM:LIB.TO");
  }
  const auto pair = TRY(sublibrary_pair(request.names[0]));
  TRY(session.open(pair.first));
  TRY(session.open(pair.second));
  session.connected = pair;
  return {};
}

Result<> define_command(Session& session, const Request& request) {
  if (request.scope == Scope::member)
    return jcl::invalid("write DEFINE LIB=LIB or SUBLIB=LIB.SUBLIB");
  const bool replace = TRY(request.yes("REPLACE"));
  for (const std::string& text : request.names) {
    bool is_made = false;
    if (request.scope == Scope::library) {
      is_made = TRY(access::LibraryAccess::define(session.step.task, session.step.vsam,
                                                  TRY(access::parse_library_name(text)), replace));
    } else {
      const SublibraryName name = TRY(SublibraryName::parse(text));
      Library& library = *TRY(session.open(name.library));
      is_made = replace || !library.has_sublibrary(name.sublibrary);
      if (is_made) TRY(library.define_sublibrary(name.sublibrary));
    }
    if (!is_made) session.warn(text + " EXISTS AND IS NOT REPLACED; REPLACE=YES WOULD EMPTY IT");
  }
  return {};
}

Result<> catalog_command(Session& session, const Request& request) {
  // The cards are read first, so that a faulty command does not leave them to be taken for
  // commands.
  const std::string_view end_mark = request.value("EOD", "/+");
  const bool mark_fits = jcl::column_count(end_mark) == 2;
  std::optional<Error> flaw;
  auto cards = read_member_cards(session, mark_fits ? end_mark : "/+",
                                 request.names[0].ends_with(".OBJ"), flaw);
  if (flaw) return *flaw;
  if (!cards) return cards.error();
  if (!mark_fits) return jcl::invalid("EOD= takes two characters, not '{}'", end_mark);
  if (request.names.size() != 1) return jcl::invalid("CATALOG takes one member");
  MemberName name = TRY(MemberName::parse(request.names[0]));
  const bool has_data = TRY(request.yes("DATA"));
  access::Member member{{.name = std::move(name), .has_data = has_data}, *std::move(cards)};
  if (jcl::is_one_of(member.entry.name.type, {"PHASE", "DUMP"})) {
    return jcl::invalid("a member of type {} is not made of cards", member.entry.name.type);
  }
  const SublibraryName place = TRY(session.accessed_sublibrary());
  const std::string done = fmt::format("{} CATALOGED IN {}: {} RECORD(S)", request.names[0],
                                       place.text(), member.content.size() / jcl::card_columns);
  Library& library = *TRY(session.open(place));
  const auto stored = TRY(store_members(session, library, place.sublibrary, {std::move(member)},
                                        TRY(request.yes("REPLACE"))));
  if (!stored.empty()) session.note(done);
  return {};
}

Result<> delete_command(Session& session, const Request& request) {
  for (const std::string& text : request.names) {
    if (request.scope == Scope::library) {
      TRY(session.libraries().erase(TRY(access::parse_library_name(text))));
      continue;
    }
    const bool whole = request.scope == Scope::sublibrary;
    const SublibraryName place =
        TRY(whole ? SublibraryName::parse(text) : session.accessed_sublibrary());
    Library& library = *TRY(session.open(place.library));
    if (whole) {
      if (!library.has_sublibrary(place.sublibrary)) session.warn(text + " NOT FOUND");
      library.remove_sublibrary(place.sublibrary);
    } else {
      const auto entries = library.members(place.sublibrary, TRY(MemberName::parse_generic(text)));
      if (entries.empty())
        session.warn(fmt::format("MEMBER {} NOT FOUND IN {}", text, place.text()));
      for (const access::DirectoryEntry& entry : entries)
        library.remove(place.sublibrary, entry.name);
    }
  }
  return {};
}

Result<> rename_command(Session& session, const Request& request) {
  for (const std::string& text : request.names) {
    if (split_pair(text).to.empty()) return jcl::invalid("write OLD:NEW, not {}", text);
    if (request.scope == Scope::member) {
      const SublibraryName place = TRY(session.accessed_sublibrary());
      Library& library = *TRY(session.open(place));
      TRY(rename_members(session, library, place.sublibrary, text));
      continue;
    }
    const auto [from, to] = TRY(sublibrary_pair(text));
    if (from.library != to.library) return jcl::invalid("RENAME stays within a library; use MOVE");
    Library& library = *TRY(session.open(from));
    if (library.has_sublibrary(to.sublibrary)) return jcl::invalid("{} exists already", to.text());
    library.rename_sublibrary(from.sublibrary, to.sublibrary);
  }
  return {};
}

Result<> copy_command(Session& session, const Request& request) {
  return copy_or_move(session, request, false);
}

Result<> move_command(Session& session, const Request& request) {
  return copy_or_move(session, request, true);
}

}  // namespace vse::libr
