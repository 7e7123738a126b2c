#include <fmt/format.h>
#include "access/redirect/sql/engines.h"
#include "base/text.h"

namespace vse::redirect {

Result<std::unique_ptr<Database>> Database::connect(const Target& target,
                                                    IsCancelled is_cancelled) {
  TRY(check_target(target));
  return target.engine == Engine::sqlite ? open_sqlite(target, std::move(is_cancelled))
                                         : connect_postgresql(target, std::move(is_cancelled));
}

Result<> with_savepoint(Database& database, const std::function<Result<>()>& work) {
  TRY(database.execute("SAVEPOINT alone"));
  Result<> outcome = work();
  if (!outcome && is_unreachable(outcome.error())) return outcome;
  TRY(database.execute(outcome ? "RELEASE alone" : "ROLLBACK TO alone; RELEASE alone"));
  return outcome;
}

Result<> with_transaction(Database& database, const std::function<Result<>()>& work) {
  TRY(database.begin(Database::Purpose::write));
  Result<> outcome = work();
  if (outcome) return database.commit();
  if (!is_unreachable(outcome.error())) static_cast<void>(database.rollback());
  return outcome;
}

bool is_connection_string(std::string_view text) {
  for (const std::string_view sign :
       {"://", "host=", "dbname=", "user=", "password=", "service="}) {
    if (text.find(sign) != std::string_view::npos) return true;
  }
  return false;
}

Result<> check_target(const Target& target) {
  if (target.engine == Engine::postgresql) return check_connection_string(target.database);
  if (!is_connection_string(target.database)) return {};
  return fail(Fault::bad_request,
              "the database is a connection string, which needs handler: postgresql");
}

Error database_error(vsam::Feedback feedback, std::string_view who, std::string_view cause) {
  constexpr std::size_t cause_bytes_max = 600;
  std::vector<std::string> lines;
  for (const std::string_view line : split(cause.substr(0, cause_bytes_max), '\n')) {
    if (!trim(line).empty()) lines.push_back(printable(trim(line)));
  }
  Error error = vsam::refuse(feedback, fmt::format("{}: {}", who, joined(lines, "; ")));
  if (feedback == vsam::Feedback::database_unreachable) error.fault = Fault::host_io;
  return error;
}

std::string quote_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char character : name) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  return fmt::to_string(fmt::join(parts, separator));
}

std::string placeholders(std::size_t count) {
  std::string text;
  for (std::size_t number = 1; number <= count; ++number)
    text += fmt::format("{}${}", number == 1 ? "" : ", ", number);
  return text;
}

}  // namespace vse::redirect
