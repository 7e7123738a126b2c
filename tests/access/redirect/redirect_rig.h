#pragma once

#include "access/redirect/exits/verification.h"
#include "tests/support/postgres.h"
#include "tests/support/results.h"
#include "tests/support/vsam_rig.h"

namespace vse::test {

// A SQLite file or a PostgreSQL server, as the user of SQL sees it.
class SqlSide {
 public:
  explicit SqlSide(redirect::Engine engine);

  // For every cluster whose name starts with T.
  redirect::Rule rule(redirect::Handling handling) const;
  // A line for each row, with | between its values.
  Records rows(const std::string& query) const;
  Result<> run(const std::string& statements) const;
  // New connections fail until come_back(). A server also drops those that it has.
  void go_away();
  void come_back();

  redirect::Target target;
  std::optional<PostgresServer> server;

 private:
  ScratchFolder folder_;
};

// A VsamRig with rules.
class RedirectRig : public VsamRig {
 public:
  RedirectRig(FileSystem& files, std::vector<redirect::Rule> rules,
              const VsamRigOptions& options = {});

  void give_map(const std::string& name, const std::string& copybook, const Records& types = {});
  redirect::Redirected redirected(const std::string& name);
  redirect::Verdict verify(const std::string& name, const redirect::VerifyOptions& options = {});

  redirect::Redirector redirector;
};

// Text in EBCDIC, but for what stands between < and >, which is hexadecimal.
std::string mixed_record(std::string_view text);

class RedirectTest : public testing::TestWithParam<redirect::Engine> {
 protected:
  // Stops the system, if it runs, and starts it with these rules.
  void start(std::vector<redirect::Rule> rules);
  void start(redirect::Handling handling) { start({sql.rule(handling)}); }
  // T: a key of four characters, a name of six, and a packed amount of three bytes with two
  // decimals.
  void define_accounts();

  SqlSide sql{GetParam()};
  MemoryFiles files;
  std::optional<RedirectRig> rig;
};

inline const auto both_engines =
    testing::Values(redirect::Engine::sqlite, redirect::Engine::postgresql);

}  // namespace vse::test

namespace vse::redirect {
void PrintTo(Engine engine, std::ostream* out);
}
