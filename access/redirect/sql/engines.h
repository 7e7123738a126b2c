#pragma once

#include "access/redirect/sql/database.h"

namespace vse::redirect {

Result<std::unique_ptr<Database>> open_sqlite(const Target& target,
                                              Database::IsCancelled is_cancelled);
Result<std::unique_ptr<Database>> connect_postgresql(const Target& target,
                                                     Database::IsCancelled is_cancelled);
Result<> check_connection_string(const std::string& text);

// Each engine's Database::additions_to() and compatibility_sql(), which read its catalog.
Result<Additions> sqlite_additions(Database& database, const std::vector<MadeTable>& tables);
Result<std::string> sqlite_trigger_rewrites(Database& database);
Result<Additions> postgresql_additions(Database& database, const std::vector<MadeTable>& tables);
Result<std::string> postgresql_replica_identities(Database& database,
                                                  const std::vector<std::string>& tables);

// A refusal that quotes the server's message `cause` as one line of plain text.
Error database_error(vsam::Feedback feedback, std::string_view who, std::string_view cause);

}  // namespace vse::redirect
