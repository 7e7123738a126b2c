#include <csignal>

#include "tests/support/postgres.h"
#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

using testing::ContainsRegex;

std::string idcams_job(const std::string& commands) {
  return "// JOB CHANGE\n// DLBL ACCTS,'BANK.ACCOUNTS',,VSAM\n// EXEC IDCAMS\n" + commands +
         "/*\n/&\n";
}

std::string merge_job(const std::string& cards) {
  return idcams_job(" REPRO INFILE(SYSIPT) OUTFILE(ACCTS) REPLACE\n" + cards + "/*\n");
}

class RedirectJobs : public DaemonRig {
 protected:
  void set_up(const std::string& rule) {
    sh("vse init sys");
    add_rule(rule);
    write("account.cpy",
          "       01 ACCOUNT.\n          05 ID PIC X(4).\n          05 BALANCE PIC S9(4)V99.\n     "
          "     05 NAME PIC X(70).\n");
    sh("vse map BANK.ACCOUNTS account.cpy");
    write("define.jcl", idcams_job(" DELETE BANK.ACCOUNTS\n SET MAXCC=0\n"
                                   " DEFINE CLUSTER(NAME(BANK.ACCOUNTS) KEYS(4 0) RECSZ(80 80) -\n "
                                   "  CYL(1 1) VOL(SYSWK1))\n"));
    write("load.jcl", merge_job("000100125{ADA\n000200300}O'NEIL; DROP TABLE X\n"));
    write("more.jcl", merge_job("000200310}O'NEIL\n000300001ACY\n"));
  }
  void add_rule(const std::string& rule) {
    write("rule", "  - " + rule + '\n');
    sh("sed -i '/^redirect:/r rule' sys/vse.yaml");
  }
  std::string sqlite(const std::string& query, const std::string& file = "sys/redirect.db") {
    write("query.sql", query);
    return sh("sqlite3 -cmd '.timeout 60000' " + file + " < query.sql");
  }
  void await(const std::string& condition) {
    sh("for try in $(seq 600); do " + condition + " && exit; sleep 0.1; done; false");
  }

  const std::string accounts =
      "SELECT id, printf('%.2f', balance), name FROM bank_accounts ORDER BY id";
  const std::string merged = "0001|12.50|ADA\n0002|-31.00|O'NEIL\n0003|0.11|CY\n";
};

TEST_F(RedirectJobs, ImportAndAlterDoNotTakeAClusterWithRowsForEmpty) {
  set_up("{cluster: BANK.*, owner: redirector}");
  const auto with_tape = [](const std::string& command) {
    return "// JOB TAPE\n// ASSGN SYS004,181\n// ASSGN SYS005,181\n// TLBL T\n// EXEC IDCAMS\n " +
           command + "\n/*\n/&\n";
  };
  write("export.jcl", with_tape("EXPORT BANK.ACCOUNTS OUTFILE(T ENV(PDEV(2400)))"));
  write("import.jcl", with_tape("IMPORT INFILE(T ENV(PDEV(2400)))"));
  write("alter.jcl", idcams_job(" ALTER BANK.ACCOUNTS KEYS(6 0)\n"));
  sh("vse run define.jcl load.jcl export.jcl define.jcl load.jcl more.jcl --tape 181=t.aws");
  EXPECT_THAT(try_sh("vse run import.jcl --tape 181=t.aws").output, HasSubstr("holds records"));
  EXPECT_EQ(try_sh("vse run alter.jcl").status, 1);
  EXPECT_EQ(sqlite(accounts), merged);
}

TEST_F(RedirectJobs, DeleteDefineBackupAndRestoreActOnTheTable) {
  set_up("{cluster: BANK.*, owner: redirector}");
  sh("vse run define.jcl load.jcl define.jcl load.jcl");
  EXPECT_EQ(sqlite(accounts), "0001|12.50|ADA\n0002|-30.00|O'NEIL; DROP TABLE X\n");
  sqlite("UPDATE bank_accounts SET balance = balance + 0.1 WHERE id = '0001'");
  const std::string saved = sh("vse get BANK.ACCOUNTS");
  EXPECT_THAT(saved, testing::StartsWith("000100126{ADA\n"));
  const auto with_tape = [](const std::string& unit, const std::string& command) {
    return "// JOB TAPE\n// ASSGN " + unit + ",181\n// EXEC IDCAMS\n " + command + "\n/*\n/&\n";
  };
  write("backup.jcl", with_tape("SYS005", "BACKUP (BANK.ACCOUNTS)"));
  write("restore.jcl", with_tape("SYS004", "RESTORE OBJECTS(BANK.ACCOUNTS)"));
  EXPECT_THAT(sh("vse run backup.jcl more.jcl --tape 181=backup.aws"),
              ContainsRegex("BANK.ACCOUNTS +KSDS\n"));
  EXPECT_NE(sh("vse get BANK.ACCOUNTS"), saved);
  sh("vse run restore.jcl --tape 181=backup.aws");
  EXPECT_EQ(sqlite("SELECT count(*) FROM bank_accounts"), "2\n");
  EXPECT_EQ(sh("vse get BANK.ACCOUNTS"), saved);
  EXPECT_THAT(sh("vse catalog"), ContainsRegex("BANK.ACCOUNTS +KSDS .* SYSWK1\n"));
  EXPECT_THAT(sh("vse redirect list"),
              ContainsRegex("BANK.ACCOUNTS +redirector +sqlite +bank_accounts\n"));
}

TEST_F(RedirectJobs, TheNightlyCycleGivesTheSameReportRedirectedAsNot) {
  const PostgresServer server;
  const std::string nightly = VSED_SOURCE_DIR "/examples/nightly/";
  const auto report_under = [&](const std::string& rule) {
    sh("rm -rf sys; vse init sys && cp " + nightly + "daily.aws sys/tapes");
    add_rule(rule);
    const std::string run = "vse run --clock 2026-03-31T23:00 " + nightly;
    sh(run + "[123]*.jcl");
    std::string report = sh(run + "4*.jcl 2>/dev/null");
    sh(run + "5*.jcl");
    return report + sh("vse get BANK.ACCOUNTS --as csv");
  };
  const std::string plain = report_under("{cluster: '*', handler: none}");
  EXPECT_THAT(plain, HasSubstr("TOTAL"));
  EXPECT_EQ(report_under("{cluster: '*', owner: vsam}"), plain);
  EXPECT_EQ(report_under("{cluster: '*', handler: capture}"), plain);
  EXPECT_EQ(report_under("{cluster: '*', owner: redirector}"), plain);
  EXPECT_EQ(
      report_under("{cluster: '*', owner: redirector, handler: postgresql, options: {database: '" +
                   server.address() + "'}}"),
      plain);
  const std::string amounts = "SELECT id, balance FROM bank_accounts ORDER BY vsam_key";
  EXPECT_EQ(sh("psql -XAtF, " + server.address() + " -c '" + amounts + "'"),
            sh("vse get BANK.ACCOUNTS --as csv --raw | tail -n +2 | cut -d, -f1,4 | tr -d '\\r'"));
}

TEST_F(RedirectJobs, AMigrationIsVerifiedAgainstTheOldCluster) {
  set_up("{cluster: NEW, owner: redirector, options: {table: 'select; \"x\"'}}");
  write("migrate.jcl", idcams_job(" DEFINE CLUSTER(NAME(NEW) MODEL(BANK.ACCOUNTS))\n REPRO "
                                  "INFILE(ACCTS) OUTDATASET(NEW)\n"));
  sh("vse run define.jcl load.jcl migrate.jcl");
  EXPECT_THAT(sh("vse redirect verify NEW --with BANK.ACCOUNTS"),
              HasSubstr("2 records, 0 different"));
  sh("vse run more.jcl");
  const ShellOutcome outcome = try_sh("vse redirect verify NEW --with BANK.ACCOUNTS");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output, HasSubstr("key '0003': only the cluster has it"));
  EXPECT_EQ(try_sh("vse redirect verify BANK.ACCOUNTS").status, 2);
}

TEST_F(RedirectJobs, TheDaemonDeliversByItselfOnceTheServerIsBack) {
  PostgresServer server;
  set_up(
      "{cluster: BANK.*, owner: vsam, handler: postgresql, ignore_error: true, options: {database: "
      "'" +
      server.address() + "'}}");
  start();
  sh("vse run define.jcl load.jcl");
  server.stop();
  EXPECT_THAT(sh("vse run more.jcl"), HasSubstr("changes are kept until its database is back"));
  EXPECT_THAT(sh("vse get BANK.ACCOUNTS > all && vse put all BANK.ACCOUNTS --replace"),
              HasSubstr("changes are kept until its database is back"));
  EXPECT_THAT(sh("vse redirect list"), HasSubstr("(behind)"));
  stop(SIGKILL);
  start();
  server.start();
  await("! vse redirect list | grep -q behind");
  const std::string query = "SELECT id, balance, name FROM bank_accounts ORDER BY id";
  EXPECT_EQ(sh("psql -XAt " + server.address() + " -c '" + query + "'"), merged);
  EXPECT_THAT(sh("vse redirect verify"), HasSubstr("3 records, 0 different"));
}

TEST_F(RedirectJobs, TheSystemsIdIsReadWithOrWithoutItsVersion) {
  set_up("{cluster: BANK.*, owner: vsam, handler: sqlite, options: {database: redirect.db}}");
  sh("vse run define.jcl load.jcl");
  EXPECT_EQ(sh("head -1 sys/redirect/id"), "vsed system id, version 1\n");
  sh("sed -i 1d sys/redirect/id && vse run more.jcl");
  EXPECT_EQ(sqlite(accounts), merged);
  sh("sed -i '1i vsed system id, version 2' sys/redirect/id");
  EXPECT_THAT(try_sh("vse run more.jcl").output, HasSubstr("needs a newer vsed"));
}

TEST_F(RedirectJobs, APasswordComesFromAFileAndReachesNoLog) {
  const PostgresServer server;
  sh("psql -X " + server.address() + " -c \"CREATE USER clerk SUPERUSER PASSWORD 'se cret'\"");
  set_up(
      "{cluster: BANK.*, owner: redirector, handler: postgresql, options: {password_file: word, "
      "database: '" +
      server.address("clerk") + "'}}");
  write("sys/word", "wrongword\n");
  const std::string refused = try_sh("vse run define.jcl load.jcl").output;
  EXPECT_THAT(refused, HasSubstr("password authentication failed"));
  EXPECT_THAT(refused, Not(HasSubstr("wrongword")));
  write("sys/word", "se cret\r\n");
  sh("vse run load.jcl");
  EXPECT_EQ(sh("grep -rl -e wrongword -e 'se cret' sys/spool; true"), "");
  add_rule(
      "{cluster: A, owner: vsam, handler: postgresql, options: {database: "
      "'postgresql://u:hidden@127.0.0.1/d'}}");
  const std::string message = try_sh("vse redirect list").output;
  EXPECT_THAT(message, ContainsRegex("vse.yaml line [0-9]+: the connection string has a password"));
  EXPECT_THAT(message, Not(HasSubstr("hidden")));
}

TEST_F(RedirectJobs, DeltasArePrintedFollowedAndApplied) {
  set_up("{cluster: BANK.*, handler: capture}");
  sh("vse run define.jcl load.jcl --clock 2026-12-31T23:00");
  EXPECT_THAT(
      sh("vse delta BANK.ACCOUNTS --after 1"),
      testing::MatchesRegex(
          R"(\{"number":2,"time":"20[-0-9]+T[:.0-9]+","job":"CHANGE","phase":"IDCAMS","origin":"ACCTS",)"
          R"("partition":"BG","operation":"insert","key":"0002","record":\{.*-30.00.*\}\})"
          "\n"));
  EXPECT_THAT(try_sh("vse delta BANK.ACCOUNTS --follow").output, HasSubstr("needs a running vsed"));
  start();
  Child follower(folder_, "vse delta BANK.ACCOUNTS.DELTA --system sys --follow --after 1");
  Child applier(folder_, "vse delta BANK.ACCOUNTS --system sys --follow --apply copy.db");
  EXPECT_THAT(follower.io().read_line(), HasSubstr(R"("number":2)"));
  EXPECT_THAT(applier.io().read_line(), HasSubstr(R"("applied":2)"));
  sh("vse run more.jcl");
  EXPECT_THAT(follower.io().read_line(), HasSubstr(R"("operation":"update","key":"0002")"));
  await("test $(sqlite3 -cmd '.timeout 60000' copy.db 'SELECT count(*) FROM bank_accounts') = 3");
  EXPECT_EQ(sqlite(accounts, "copy.db"), merged);
  EXPECT_THAT(sh("vse delta BANK.ACCOUNTS --apply copy.db"), HasSubstr(R"("applied":0)"));
  EXPECT_EQ(stop(SIGTERM), 0);
}

}  // namespace
}  // namespace vse::test
