#include <random>

#include "base/text.h"
#include "programs/idcams/language/grammar.h"
#include "tests/programs/idcams/idcams_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using IdcamsLanguage = IdcamsTest;

TEST_F(IdcamsLanguage, AStrayStatementIsNotMaskedLikeAPassword) {
  EXPECT_THAT(run("IDCAMS", "// ON $ABEND GOTO X", 12, "MARGINS(1 80)"),
              testing::HasSubstr("// ON $ABEND"));
}

TEST_F(IdcamsLanguage, EverySpellingOfACommandGivesTheSameCluster) {
  const std::vector<std::string> spellings{
      " DEFINE CLUSTER(NAME(A.B) KEYS(9 4) RECORDSIZE(50 60) TRACKS(2 1))",
      " def cl (name ('A.B') key (9,4),recsz (X'32' B'111100') trk (2,1))",
      ("DEFINE CLUSTER( -\n NAME(A.+\n        B) /* two\n cards */ KEYS(9 4)-\n"
       " RECSZ(50 60) - /* why */\n\n TRK(2 1))"),
      " DEF CL(NAME(A.B) KEYS(9 4) –\n\tRECSZ(50 60) TRK(2 1)); not read",
      fmt::format("{:71}-PAY00010\n{:72}PAY00020", " DEF CL(NAME(A.B) KEYS(9 4)",
                  " RECSZ(50 60) TRK(2 1))"),
      " PARM MARGINS(6 80)\n0010 DEF CL(NAME(A.B) KEYS(9 4) -\n0020" +
          fmt::format("{:>76}", "RECSZ(50 60) TRK(2 1))"),
  };
  for (const std::string& cards : spellings) {
    SCOPED_TRACE(cards);
    idcams(cards);
    const vsam::Cluster cluster = rig->entry("A.B");
    EXPECT_EQ(std::tuple(cluster.key_bytes, cluster.key_offset, cluster.average_record_bytes,
                         cluster.record_bytes_max, cluster.data.primary_tracks),
              std::tuple(9, 4, 50, 60, 2));
    idcams(" DELETE A.B");
  }
}

TEST_F(IdcamsLanguage, ASyntaxErrorShowsItsPlaceAndTheNearestKeyword) {
  EXPECT_THAT(idcams(" /* first */\n DEFINE CLUSTER(NAME(A) -\n   RECORDSZIE(80 80))", 12),
              HasSubstr("IDC3211I KEYWORD 'RECORDSZIE' IS IMPROPER\n"
                        "         card 3, column 4:    RECORDSZIE(80 80))\n"
                        "                              $\n"
                        "         did you mean RECORDSIZE?\n"
                        "IDC3202I "));
  EXPECT_FALSE(rig->has_entry("A"));
}

TEST_F(IdcamsLanguage, EachKindOfSlipHasItsMessage) {
  const std::vector<std::pair<std::string, std::string>> slips{
      {" DELEET A", "did you mean DELETE?"},
      {" DEFINE CLUSTER(NAME(A)", "IDC3209I"},
      {" DELETE A)", "IDC3205I"},
      {" DELETE", "IDC3225I"},
      {" DELETE A PURGE NOPURGE", "IDC3226I"},
      {" DELETE A PURGE PRG", "IDC3213I"},
      {" DELETE A PURGE(1)", "IDC3212I"},
      {" PRINT INFILE COUNT(1)", "IDC3208I"},
      {" PRINT COUNT(1)", "give INFILE or INDATASET"},
      {" PRINT IDS(A) COUNT(1O)", "IDC3220I"},
      {" PRINT IDS(A) COUNT(1 2)", "IDC3223I"},
      {" PRINT IDS(A) COUNT(4294967296)", "the largest number"},
      {" PRINT IDS(A) FKEY(X'GG')", "IDC3203I"},
      {" PRINT IDS(A) FKEY('AB)", "a quote is not closed"},
      {" DEFINE CLUSTER(NAME(A) KEYS(4))", "IDC3234I"},
      {" DEFINE CLUSTER(NAME(A)) KEYS(4 0)", "inside parentheses, such as those of CLUSTER"},
      {" DEFINE CLUSTER(NAME(A) AUTH(MYEXIT))", "IDC3290I 'AUTH' IS NOT SUPPORTED"},
      {" RESETCAT CAT(X)", "no catalog recovery area"},
      {fmt::format("{:74}-\n TRK(1))", " DEFINE CLUSTER(NAME(A)"), "beyond the right margin"},
  };
  for (const auto& [cards, message] : slips)
    EXPECT_THAT(idcams(cards, 12), HasSubstr(message)) << cards;
}

TEST_F(IdcamsLanguage, IfThenElseAndDoFollowTheConditionCodes) {
  const std::string listing = idcams(R"( DELETE MISSING
 IF LASTCC = 8 THEN -
   DO
     IF MAXCC>8 THEN DEF CL(NAME(NO1))
     ELSE DEF CL(NAME(YES1))
     IF MAXCC ¬= 8 THEN
     ELSE -
       DEF CL(NAME(YES2))
   END
 ELSE DO
     DEF CL(NAME(NO2))
     SET MAXCC = 16
   END
 IF LASTCC EQ 0 THEN IF MAXCC LT 8 THEN DEF CL(NAME(NO3)) -
                     ELSE DEF CL(NAME(YES3))
 SET MAXCC=0
 SET LASTCC = 4)",
                                     4);
  for (const char* name : {"YES1", "YES2", "YES3"}) EXPECT_TRUE(rig->has_entry(name)) << name;
  for (const char* name : {"NO1", "NO2", "NO3"}) EXPECT_FALSE(rig->has_entry(name)) << name;
  EXPECT_THAT(listing, AllOf(HasSubstr("IDC0204I"), HasSubstr("MAXIMUM CONDITION CODE WAS 4")));
}

TEST_F(IdcamsLanguage, CodeSixteenAndABrokenModalCommandEndTheRun) {
  for (const std::string first :
       {" SET LASTCC=99", " ELSE", " END", " IF LASTCC = 0", " IF RC = 0 THEN", " SET MAXCC > 4"}) {
    EXPECT_THAT(idcams(first + "\n DEF CL(NAME(A))", 16), HasSubstr("IDC3207I")) << first;
    EXPECT_FALSE(rig->has_entry("A"));
  }
  EXPECT_THAT(idcams(" IF MAXCC = 0 THEN DO", 16), HasSubstr("before the END"));
  std::string deep;
  for (int level = 0; level < 5000; ++level) deep += " DO\n";
  EXPECT_THAT(idcams(deep, 16), HasSubstr("nest 100 deep"));
}

TEST_F(IdcamsLanguage, CancelEndsTheStepOrTheJob) {
  using Kind = jcl::StepOutcome::Kind;
  EXPECT_EQ(run_step(*rig, "IDCAMS", " CANCEL STEP\n DEF CL(NAME(A))").ending, Kind::cancel_step);
  EXPECT_EQ(run_step(*rig, "IDCAMS", " DELETE X\n IF LASTCC NE 0 THEN CANCEL JOB\n DEF CL(NAME(A))")
                .ending,
            Kind::cancel_job);
  EXPECT_FALSE(rig->has_entry("A"));
}

TEST_F(IdcamsLanguage, SynchkInTheParmChecksAndRunsNothing) {
  EXPECT_THAT(run("IDCAMS", " DEF CL(NAME(A))\n DELET B", 12, "SYNCHK"), HasSubstr("IDC0215I"));
  EXPECT_FALSE(rig->has_entry("A"));
}

TEST_F(IdcamsLanguage, DataCardsAreNeverTakenForCommands) {
  make_ksds("KEEP", {1});
  for (const std::string repro :
       {" IF MAXCC = 4 THEN REPRO INFILE(SYSIPT) ODS(KEEP)", " REPRO INFILE(SYSIPT) ODS(MISSING)",
        " REPRO INFILE(SYSIPT) ODS(KEEP) CONT(1)", " REPRO INFILE(SYSIPT) ODS(KEEP) COUNT(0)"}) {
    EXPECT_THAT(
        run_step(*rig, "IDCAMS", repro + "\n DELETE KEEP\n/*EOF\n LISTCAT ENT(KEEP)").listing,
        HasSubstr("CLUSTER ------- KEEP"))
        << repro;
  }
}

TEST_F(IdcamsLanguage, NoPasswordReachesTheListing) {
  const std::string listing = idcams(
      " DEF CL(NAME(A) MRPW(SECRET1) READPW('SECRET2'))\n LISTCAT ENT(A/SECRET1) ALL\n"
      " ALTER A/SECRET1 UPDTEPW(SECRET3)\n DELETE A/SECRET2 A/SECRET4\n DELETE A/SECR+\n ET1",
      12);
  EXPECT_THAT(listing,
              AllOf(Not(HasSubstr("SECR")), HasSubstr("MRPW(*******)"),
                    HasSubstr("MASTERPW--------********"), HasSubstr("ENTRY (C) A DELETED")));
}

void expect_unambiguous(const idcams::Grammar& grammar) {
  for (const idcams::Keyword& keyword : grammar) {
    EXPECT_EQ(idcams::find_keyword(grammar, keyword.name), &keyword) << keyword.name;
    for (const std::string_view word : idcams::abbreviations_of(keyword.name))
      EXPECT_EQ(idcams::find_keyword(grammar, word), &keyword) << word;
    expect_unambiguous(keyword.inner);
  }
}

TEST(IdcamsGrammar, NoAbbreviationMeansTwoThingsInOnePlace) { expect_unambiguous(idcams::verbs()); }

TEST(IdcamsGrammar, TheManualHasTheTableOfKeywords) {
  const std::string table = idcams::keyword_table();
  EXPECT_TRUE(content_of(host_files(), VSED_SOURCE_DIR "/docs/idcams-keywords.md").ends_with(table))
      << "it should end with:\n"
      << table;
}

// Commands that are well formed and mostly senseless must leave a sound catalog.
class RandomCommands {
 public:
  explicit RandomCommands(unsigned seed) : random_(seed) {}

  std::string next() {
    const idcams::Keyword& verb =
        pick(2) == 0 ? idcams::verbs().front() : idcams::verbs()[pick(idcams::verbs().size())];
    if (verb.name == "PARM" || verb.name == "CANCEL") return next();
    return fmt::format(" {} {} {}", verb.name,
                       verb.takes == idcams::Takes::keywords ? "" : name({}), keywords(verb.inner));
  }

 private:
  std::size_t pick(std::size_t count) { return random_() % count; }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[pick(choices.size())];
  }
  std::string any_number() {
    return one_of(
        {"0", "1", "1", "2", "4", "4", "80", "80", "512", "40000", "99365", "4294967295"});
  }
  std::string name(std::string_view keyword) {
    if (keyword.ends_with("VOLUMES")) return one_of({"DOSRES", "SYSWK1", "SYSWK1", "SYSWK2"});
    if (keyword.ends_with("FILE")) return one_of({"DISK", "FILEA"});
    return one_of({"A", "A", "B", "C", "D", "A.DATA", "*"});
  }

  std::string keywords(const idcams::Grammar& grammar) {
    std::string text;
    std::set<std::string_view> chosen;
    for (const idcams::Keyword& keyword : grammar) {
      if (keyword.effect == idcams::Effect::refused || keyword.name == "CATALOG" ||
          keyword.name.ends_with("PW"))
        continue;
      const bool is_last =
          &keyword == &*std::ranges::find(grammar.rbegin(), grammar.rend(), keyword.choice,
                                          &idcams::Keyword::choice);
      const bool wanted =
          keyword.choice.starts_with('!') ? is_last || pick(2) == 0 : pick(grammar.size()) < 2;
      if (wanted && (keyword.choice.empty() || chosen.insert(keyword.choice).second))
        text += fmt::format("-\n {}{} ", keyword.name, contents(keyword));
    }
    return text;
  }

  std::string contents(const idcams::Keyword& keyword) {
    using enum idcams::Takes;
    switch (keyword.takes) {
      case nothing: return {};
      case name:
      case names: return fmt::format("({})", this->name(keyword.name));
      case numbers:
      case pair:
      case ranges: return fmt::format("({} {})", any_number(), any_number());
      case keywords:
      case keyword_groups: return fmt::format("({})", this->keywords(keyword.inner));
      case name_and_keywords:
      case groups:
        return fmt::format("({} {})", this->name(keyword.name), this->keywords(keyword.inner));
      default: return fmt::format("({})", any_number());
    }
  }

  std::mt19937 random_;
};

TEST_F(IdcamsLanguage, SeededSenselessCommandsLeaveASoundCatalog) {
  RandomCommands commands(1 + testing::UnitTest::GetInstance()->random_seed() *
                                  (GTEST_FLAG_GET(shuffle) ? 1 : 0));
  dlbl("FILEA", "A");
  disk_file("DISK");
  std::size_t completed = 0;
  for (int count = 0; count < 600; ++count) {
    if (count % 50 == 0)
      run_step(*rig, "IDCAMS",
               " DEF CL(NAME(A) KEYS(4 0) RECSZ(80 80))\n REPRO IFILE(SYSIPT) ODS(A)\n0001\n0002");
    const std::string command = commands.next();
    SCOPED_TRACE(command);
    completed += run_step(*rig, "IDCAMS", command).code == 0 ? 1 : 0;
  }
  EXPECT_GT(completed, 50);
  run("IKQVCHK", "");
}

}  // namespace
}  // namespace vse::test
