// What real decks hold beside clean statements. Each deck gives its lines, or is refused by cause.
#include "base/text.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

struct Oddity {
  std::string name;
  std::string deck;
  Texts said;
  std::string refusal = {};
};

void PrintTo(const Oddity& oddity, std::ostream* out) { *out << oddity.name; }

const std::string say_ok = probe("SAY OK");
const Texts ok{"OK"};

std::string in_job(const std::string& cards) { return "// JOB A\n" + cards + "/&\n"; }
std::string in_entry(const std::string& jecl) { return jecl + in_job(say_ok) + "* $$ EOJ\n"; }
std::string numbered_card(const std::string& text) { return fmt::format("{:72}PAY00010\n", text); }
std::string read_cards(const std::string& cards) { return in_job(probe("READ") + cards + "/*\n"); }

std::vector<Oddity> oddities_of_bytes_and_columns() {
  const std::string full_card = "lower Case" + std::string(61, '.') + "X12345678";
  return {
      {"CrLf", "// JOB A\r\n// EXEC PROBE,PARM='READ'\r\nOK\r\n/*\r\n/&\r\n", ok},
      {"TwoDecksFused",
       "* $$ JOB A\n" + in_job(say_ok) + "* $$ EOJ" + in_entry("* $$ JOB B\n"),
       {"OK", "OK"}},
      {"EndOfFileByte", in_job(say_ok) + '\x1A', ok},
      {"TabInData", read_cards("\tKEYS(4 0)\n"), {"        KEYS(4 0)"}},
      {"TabOnAControlCard",
       "* $$ JOB A\t\n// JOB\tA\n//\tEXEC\tPROBE,PARM='SAY OK'\n/&\n* $$ EOJ\t\n", ok},
      {"NotSignInLatin1", in_job("// IF $RC \xAC= 4 THEN\n" + say_ok), ok},
      {"ControlBytes", read_cards("\x02REP\n"), {".REP"}},
      {"CommentBeyondColumn80", in_job("* " + std::string(100, 'X') + '\n' + say_ok), ok},
      {"DataBeyondColumn80",
       read_cards(std::string(81, 'X') + '\n'),
       {},
       "line 3 cannot be a data card: it has 81 columns"},
      {"DataThatTheCodePageLacks", read_cards("5 €\n"), {}, "line 3 cannot be a data card"},
      {"BlanksBeyondColumn80", read_cards("OK" + std::string(100, ' ') + '\n'), ok},
      {"PaddedControlCards", fmt::format("{:80}\n{}{:80}\n", "// JOB A", say_ok, "/&"), ok},
      {"EmptyLines", "\n" + in_job("\n" + say_ok + "\n") + "\n", ok},
      {"WhollyIndented",
       "    // JOB A\n    " + probe("READ") + "     OK\n    /*\n    /&\n",
       {" OK"}},
      {"DataKeepsCaseBlankCardsAndLastColumns",
       read_cards(full_card + "\n\n" + full_card + '\n'),
       {full_card, "", full_card}},
      {"SequenceNumbers",
       numbered_card("// JOB A") + numbered_card("") +
           numbered_card("// EXEC PROBE,PARM='SAY OK'") + numbered_card("/&"),
       ok},
      {"Continuation",
       in_job(continued("// DLBL F,'A.B',,VSAM,") + "CAT=UC\n" + probe("LABEL F")),
       {"A.B"}},
      {"ContinuationInAString",
       in_job(continued("// EXEC PROBE,PARM='SAY " + std::string(47, 'A')) + "DEF'\n"),
       {std::string(47, 'A') + "DEF"}},
      {"ContinuationThatNeverComes",
       in_job(fmt::format("{:71}X\n", "// DLBL F,") + say_ok),
       {},
       "column 72 says that the statement goes on"},
      {"RemarkRunsIntoColumn72",
       "// JOB A " + std::string(68, 'x') + "\n// UPSI 1 " + std::string(66, 'x') + '\n' + say_ok +
           "/&\n",
       ok},
      {"SeveralBlanks", "//   JOB   A\n// EXEC   PGM=PROBE,PARM='SAY OK'\n/&\n", ok},
      {"EnDash", read_cards("TRACKS(1 1) –\n"), {"TRACKS(1 1) -"}},
  };
}

std::vector<Oddity> oddities_of_operands() {
  return {
      {"CommentAfterOperands",
       in_job("// ASSGN SYS010,181 Old master\n" + probe("UNIT SYS010")),
       {"181"}},
      {"CommentInCStyle", in_job("// UPSI 1  /* TRACE */\n" + probe("UPSI")), {"10000000"}},
      {"LowerCaseInQuotes",
       in_job("// DLBL F,'My.File'\n" + probe("LABEL F SAY in out")),
       {"My.File", "in out"}},
      {"LowerCaseStatements",
       "* $$ job jnm=a\n// job a\n// tlbl f,'my.file'\n// exec probe,parm='LABEL F'\n/&\n* $$ "
       "eoj\n",
       {"MY.FILE"}},
      {"BlankAndCommaInQuotes", in_job(probe("SAY A, B")), {"A, B"}},
      {"DoubledQuote", in_job(probe("SAY IT''S")), {"IT'S"}},
      {"UnbalancedQuoteInFreeText", in_job("// PAUSE DON'T REWIND\n" + say_ok), ok},
      {"OldDeviceAddress", in_job("// ASSGN SYS010,X'181'\n" + probe("UNIT SYS010")), {"181"}},
      {"EmptyExtentPositionsAndOddFileId",
       in_job("// DLBL F,'A/B C',99/366\n// EXTENT SYS001,,,,30,15\n// ASSGN SYS001,142\n" +
              probe("WRITE F SYS001") + "OK\n/*\n" + probe("SHOW F SYS001")),
       ok},
      {"PercentInAVsamFileId", in_job("// DLBL F,'%WORK',0,VSAM\n" + probe("LABEL F")), {"%WORK"}},
      {"ExecWithoutAName",
       in_job("// EXEC ,PARM='A'\n"),
       {},
       "what was just link-edited, and nothing was"},
      {"OddJobName", "// JOB A/B TEST\n" + say_ok + "/&\n", ok},
      {"SymbolInAssgn",
       in_job("// SETPARM DRIVE=181\n// ASSGN SYS010,&DRIVE\n" + probe("UNIT SYS010")),
       {"181"}},
      {"UnfilledSymbolInJecl", in_entry("* $$ JOB JNM=&&P1\n"), {}, "never filled in"},
  };
}

std::vector<Oddity> oddities_of_statements() {
  return {
      {"NoSlashes", in_job("ASSGN SYSPCH,X'00D'\n  LIBDEF *,SEARCH=PRD1.BASE\n" + say_ok), ok},
      {"LinkageEditorCards", in_job(" PHASE ABC,*\n"), {}, "PHASE is for the linkage editor"},
      {"SlashCardsAsData", read_cards("// UTT TC\n// END\n"), {"// UTT TC", "// END"}},
      {"LabelAsAHeading",
       in_job("// GOTO S1\n" + probe("SAY NO") + "/. S1 - LOAD THE FILE\n" + say_ok), ok},
      {"EndOfDataAsAComment", in_job("/* NOW SORT IT\n" + say_ok + "/*\n/*\n"), ok},
      {"TextAfterEndOfJob", "// JOB A\n" + say_ok + "/& DONE\n", ok},
      {"DataEndedByEndOfJob", in_job(probe("READ") + "OK\n") + in_job(say_ok), {"OK", "OK"}},
      {"ReadingOnAfterEndOfData",
       in_job(probe("READ READ") + "ONE\n/*\nTWO\n/*\n"),
       {"ONE", "TWO"}},
      {"EndOfDataOutOfItsColumn", in_job(probe("READ") + "ONE\n /*\n" + say_ok), {"ONE", "OK"}},
      {"JclAsMemberData",
       in_job("// EXEC LIBR\n A S=PRD2.CONFIG\n CATALOG P.PROC\n" + say_ok +
              "/+\n/*\n// EXEC PROC=P\n"),
       ok},
      {"CommentedOutStatement", in_job("* // ASSGN SYS010,181\n" + probe("UNIT SYS010")), {"UA"}},
      {"NoJobCard", say_ok, ok},
      {"NoEndOfJob", "// JOB A\n// UPSI 1\n// JOB B\n" + probe("UPSI"), {"00000000"}},
  };
}

std::vector<Oddity> oddities_of_wrappers() {
  return {
      {"NoBlankAfterTheDollars", "* $$JOB A\n" + in_job(say_ok) + "* $$EOJ\n", ok},
      {"PositionalJecl", in_entry("* $$ JOB A,,,BG\n* $$ LST DA\n"), ok},
      {"EojWithoutJob", in_entry(""), ok},
      {"JobWithoutEoj", "* $$ JOB JNM=A\n" + in_job(say_ok), ok},
      {"Note", in_entry("* $$ JOB JNM=A\n* $$ NOTE ANY TEXT, ISN'T IT\n"), ok},
      {"CommentAboutADollarPhase", read_cards("* $$BOPEN IS CALLED\n"), {"* $$BOPEN IS CALLED"}},
      {"SliAsData", read_cards("* $$ SLI MEM=CARDS.J\n"), ok},
      {"HiddenJeclInAMember", in_job("* $$ SLI BOOK\n"), ok},
      {"Substitutes", "$ $$ JOB JNM=A\n// JOB A\n" + probe("READ") + "OK\n#*\n#&\n$ $$ EOJ\n", ok},
      {"InnerJobBehindAPrefixAsData", read_cards("|// JOB INNER\n"), {"|// JOB INNER"}},
      {"InnerJobBehindAPrefixAsAStatement", in_job("|// JOB INNER\n"), {}, "statement in disguise"},
      {"UseridCard", "USERID GUEST\n" + in_entry("* $$ JOB JNM=A\n"), ok},
      {"IncludeCard", in_job("-INC MEMBER\n"), {}, "use * $$ SLI"},
      {"M4Line", in_job("undivert(a.asm)\n"), {}, "through m4 first"},
  };
}

class DeckOddity : public SystemRig, public ::testing::WithParamInterface<Oddity> {};

TEST_P(DeckOddity, GivesTheCleanResultOrNamesTheCause) {
  put("PRD2.CONFIG.CARDS.J", "OK\n");
  put("PRD2.CONFIG.BOOK.P", "* $. LST CLASS=Q\n" + say_ok);
  const RunResult ran = run(GetParam().deck);
  EXPECT_EQ(ran.said(), GetParam().said) << ran.listing;
  EXPECT_EQ(ran.cancelled, !GetParam().refusal.empty()) << ran.listing;
  EXPECT_THAT(ran.listing, HasSubstr(GetParam().refusal));
}

const ::testing::PrintToStringParamName by_name;
INSTANTIATE_TEST_SUITE_P(Bytes, DeckOddity, ::testing::ValuesIn(oddities_of_bytes_and_columns()),
                         by_name);
INSTANTIATE_TEST_SUITE_P(Operands, DeckOddity, ::testing::ValuesIn(oddities_of_operands()),
                         by_name);
INSTANTIATE_TEST_SUITE_P(Statements, DeckOddity, ::testing::ValuesIn(oddities_of_statements()),
                         by_name);
INSTANTIATE_TEST_SUITE_P(Wrappers, DeckOddity, ::testing::ValuesIn(oddities_of_wrappers()),
                         by_name);

using DeckCodePage = SystemRig;

TEST_F(DeckCodePage, EachPageStoresItsOwnBytes) {
  // The byte of [ in each, from IBM's tables.
  const std::map<int, int> brackets{{37, 0xBA},   {273, 0x63},  {277, 0x9E},  {278, 0xB5},
                                    {280, 0x90},  {284, 0x4A},  {285, 0xB1},  {297, 0x90},
                                    {500, 0x4A},  {1047, 0xAD}, {1140, 0xBA}, {1141, 0x63},
                                    {1142, 0x9E}, {1143, 0xB5}, {1144, 0x90}, {1145, 0x4A},
                                    {1146, 0xB1}, {1147, 0x90}, {1148, 0x4A}, {1149, 0xAE}};
  std::string setting = "code_page: 037";
  for (const auto& [page, bracket] : brackets) {
    const std::string before = std::exchange(setting, fmt::format("code_page: {}", page));
    restart(before, setting);
    const std::string text = page >= 1140 ? "[$#@ä€" : "[$#@ä";
    const RunResult ran = run("* $$ JOB JNM=A\n" +
                              in_job("// EXEC LIBR\n A S=PRD2.CONFIG\n CATALOG M.Z R=Y\n" + text +
                                     "\n/+\n/*\n// IF $RC = 0 THEN\n" + probe("SAY " + text)) +
                              "* $$ EOJ\n");
    EXPECT_EQ(ran.said(), Texts{text}) << page << ran.listing;
    EXPECT_EQ(bytes_of(get("PRD2.CONFIG.M.Z", {{"as", "fixed"}}))[0], bracket) << page;
  }
}

}  // namespace
}  // namespace vse::test
