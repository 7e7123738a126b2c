#include "access/redirect/sql/pq_connection.h"

#include <poll.h>

#include "access/piocs/excp.h"
#include "access/redirect/sql/engines.h"
#include "base/file.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr std::string_view postgresql = "PostgreSQL";

Result<std::string> password_for(const Target& target) {
  const auto missing = [](std::string_view why) {
    return database_error(vsam::Feedback::database_unreachable, "the password", why);
  };
  if (!target.password_variable.empty()) {
    if (const char* value = std::getenv(target.password_variable.c_str())) return value;
    return missing(fmt::format("the variable {} is not set", target.password_variable));
  }
  if (target.password_file.empty()) return "";
  const auto content = read_whole_file(host_files(), target.password_file);
  if (!content) return missing(content.error().detail);
  std::string_view text = chars_of(*content);
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  return std::string(text.substr(0, text.find_first_of("\r\n")));
}

}  // namespace

// libpq's own complaint may quote a password, so it is not shown.
Result<> check_connection_string(const std::string& text) {
  const bool is_a_name = text.find_first_of("=:/@ ") == std::string::npos;
  if (is_a_name) return {};
  TRY(load_libpq());
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQ(conninfoParse)(text.c_str(), nullptr), PQ(conninfoFree));
  if (!options) {
    return fail(Fault::bad_request,
                "the database is no connection string, such as postgresql://user@host/name");
  }
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val == nullptr || !std::string_view(option->keyword).ends_with("password"))
      continue;
    return fail(Fault::bad_request,
                "the connection string has a password in it; take that from an environment "
                "variable or a file instead");
  }
  return {};
}

// A little longer than the server waits for a lock, so that its own refusal comes first.
PqConnection::Deadline PqConnection::deadline() const {
  return std::chrono::steady_clock::now() + timeout_ + std::chrono::seconds(1);
}

bool PqConnection::wait(short events, Deadline until) const {
  using namespace std::chrono;
  pollfd watched{PQ(socket)(get()), events, 0};
  for (auto now = steady_clock::now(); now < until; now = steady_clock::now()) {
    const milliseconds slice = std::min(ceil<milliseconds>(until - now), milliseconds(1000));
    if (poll(&watched, 1, narrow<int>(slice.count())) > 0) return true;
    if (is_cancelled_()) return false;
  }
  return false;
}

Error PqConnection::lost(std::string_view cause) {
  Error error = database_error(vsam::Feedback::database_unreachable, postgresql,
                               cause.empty() ? PQ(errorMessage)(get()) : cause);
  connection_.reset();
  return error;
}

Result<> PqConnection::connect(const Target& target, Database::IsCancelled is_cancelled) {
  TRY(load_libpq());
  is_cancelled_ = std::move(is_cancelled);
  timeout_ = target.timeout;
  const std::string password = TRY(password_for(target));
  const std::array<const char*, 5> keys{"fallback_application_name", "dbname", "password",
                                        "client_encoding", nullptr};
  const std::array<const char*, 5> values{"vsed", target.database.c_str(), password.c_str(), "UTF8",
                                          nullptr};
  connection_ = {PQ(connectStartParams)(keys.data(), values.data(), 1), PQ(finish)};
  if (PQ(status)(get()) == CONNECTION_BAD) return lost();
  PQ(setNoticeProcessor)
  (
      get(), [](void* /*context*/, const char* /*notice*/) {}, nullptr);
  const Deadline until = deadline();
  for (auto state = PGRES_POLLING_WRITING; state != PGRES_POLLING_OK;) {
    if (state == PGRES_POLLING_FAILED) return lost();
    if (is_cancelled_()) return access::task_cancelled();
    const auto now = std::chrono::steady_clock::now();
    if (now >= until) return lost("the server did not take the connection in time");
    if (wait(state == PGRES_POLLING_READING ? POLLIN : POLLOUT,
             now + std::chrono::milliseconds(50)))
      state = PQ(connectPoll)(get());
  }
  const char* encoding = PQ(parameterStatus)(get(), "server_encoding");
  if (encoding == nullptr || encoding != std::string_view("UTF8"))
    return database_error(vsam::Feedback::database_refused, postgresql,
                          "the database's encoding must be UTF8");
  return PQ(setnonblocking)(get(), 1) == 0 ? Result<>{} : lost();
}

Result<> PqConnection::flush() {
  for (int left = 0; (left = PQ(flush)(get())) != 0;) {
    if (left < 0) return lost();
    if (!wait(POLLIN | POLLOUT, deadline())) return lost("the server takes no more data");
    if (PQ(consumeInput)(get()) == 0) return lost();
  }
  return {};
}

Result<> PqConnection::send_copy_data(std::string_view data) {
  return PQ(putCopyData)(get(), data.data(), narrow<int>(data.size())) == 1 ? flush() : lost();
}

Error PqConnection::error_in(const PGresult* result) {
  const auto field = [&](int code) {
    const char* text = PQ(resultErrorField)(result, code);
    return std::string_view(text != nullptr ? text : "");
  };
  const std::string_view state = field(PG_DIAG_SQLSTATE);
  const std::string cause =
      fmt::format("{}\n{}", field(PG_DIAG_MESSAGE_PRIMARY), field(PG_DIAG_MESSAGE_DETAIL));
  if (state.empty()) return lost();
  // A broken connection, a shutdown, a server without disk or memory, and a standby.
  if (state.starts_with("08") || state.starts_with("57P") || state.starts_with("53") ||
      state == "25006")
    return lost(cause);
  const bool is_locked = state == "55P03" || state == "40P01";
  return database_error(
      is_locked ? vsam::Feedback::held_exclusively : vsam::Feedback::database_refused, postgresql,
      cause);
}

Result<PqConnection::Answer> PqConnection::answer(int was_sent) {
  if (was_sent != 1) return lost();
  TRY(flush());
  const Deadline until = deadline();
  for (Answer last(nullptr, PQ(clear));;) {
    const bool has_failed = last && PQ(resultStatus)(last.get()) == PGRES_FATAL_ERROR;
    while (PQ(isBusy)(get()) != 0) {
      if (!wait(POLLIN, until)) return lost("the server did not answer in time");
      if (PQ(consumeInput)(get()) == 0)
        return lost(has_failed ? PQ(resultErrorMessage)(last.get()) : "");
    }
    Answer next(PQ(getResult)(get()), PQ(clear));
    if (!next) return has_failed ? Result<Answer>(error_in(last.get())) : std::move(last);
    if (PQ(resultStatus)(next.get()) == PGRES_COPY_IN) return next;
    if (!has_failed) last = std::move(next);
  }
}

}  // namespace vse::redirect
