#pragma once

#include <map>

#include "jcl/cards/operands.h"
#include "jcl/partition/condition.h"
#include "programs/libr/session.h"

namespace vse::libr {

// The operands of a command. An abbreviated keyword means the first of the command's keywords that
// starts that way.
struct Request {
  enum class Scope { member, sublibrary, library };
  Scope scope = Scope::member;
  // The members, or the values of SUBLIB= or LIB=. Each may be a pair, FROM:TO.
  std::vector<std::string> names;
  std::map<std::string, std::string, std::less<>> keywords;

  static Result<Request> parse(std::string_view text, std::string_view known_keywords);
  std::string_view value(std::string_view keyword, std::string_view otherwise = "") const;
  // A keyword whose value is YES or NO.
  Result<bool> yes(std::string_view keyword, bool otherwise = false) const;
};

// Appends a card to a command. True if the command is now complete.
bool add_card(std::string& command, std::string_view card);
// The condition of an ON command, and its label; that is empty for CONTINUE.
Result<std::pair<jcl::Condition, std::string>> parse_on(std::string_view operands);
// Expands an abbreviated `name`, even if the operands are invalid.
Result<Request> parse_request(std::string_view& name, std::string_view operands);

struct NamePair {
  std::string_view from;
  std::string_view to;  // empty without a colon
};
NamePair split_pair(std::string_view name);

// An Error makes the return code 8.
Result<> access_command(Session& session, const Request& request);
Result<> connect_command(Session& session, const Request& request);
Result<> define_command(Session& session, const Request& request);
Result<> catalog_command(Session& session, const Request& request);
Result<> delete_command(Session& session, const Request& request);
Result<> rename_command(Session& session, const Request& request);
Result<> copy_command(Session& session, const Request& request);
Result<> move_command(Session& session, const Request& request);
Result<> list_command(Session& session, const Request& request);
Result<> listdir_command(Session& session, const Request& request);
Result<> punch_command(Session& session, const Request& request);
Result<> backup_command(Session& session, const Request& request);
Result<> restore_command(Session& session, const Request& request);

}  // namespace vse::libr
