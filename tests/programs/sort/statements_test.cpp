#include "base/text.h"
#include "tests/programs/sort/sort_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using testing::HasSubstr;

class SortStatementsTest : public SortTest {
 protected:
  // Records are the words of the texts.
  std::string result(std::string_view input, const std::string& cards, bool is_variable = false) {
    Records records;
    for (const std::string_view word : split(input, ' '))
      records.push_back(ebcdic(std::string(word), word.size()));
    write_input(1, records,
                is_variable ? access::RecordFormat{access::RecordForm::variable_blocked, 20}
                            : access::RecordFormat{access::RecordForm::fixed_blocked,
                                                   narrow<std::uint32_t>(records[0].size())});
    std::string text;
    for (const std::string& record : sorted(cards))
      text += CodePage::cp037().decode_printable(bytes_of(record)) + '|';
    return text;
  }
};

TEST_F(SortStatementsTest, CardsMayHaveLabelsRemarksAndContinuations) {
  const std::string cut = " OUTREC FIELDS=(1,2,C'a, b";
  EXPECT_EQ(
      result("1b 2a 1a",
             fmt::format(
                 "* a comment\n\n{:72}00000010\n{:71}X\n{:>30}\n{:>71}X\n{:15} c')\nend\nnot read",
                 "first sort fields=(2.0,1.,a,   by letter", "     1,1,d),format=ch  a remark",
                 "that goes on", cut, "")),
      "2aa, b c|1aa, b c|1ba, b c|");
}

TEST_F(SortStatementsTest, OptionsAndRarerFormats) {
  EXPECT_EQ(result("a b c d e", " OPTION COPY,SKIPREC=1,STOPAFT=2\n OMIT COND=(1,1,SS,EQ,C'x,c')"),
            "b|d|");
  EXPECT_EQ(result("1 a", " SORT FIELDS=(1,1,CH,A)\n ALTSEQ CODE=81FF\n OPTION CHALT"), "1|a|");
  EXPECT_EQ(result("+2 -1 -3 +0", " SORT FIELDS=(1,2,CSL,A)"), "-3|-1|+0|+2|");
  EXPECT_EQ(result("a1 a2", " SORT FIELDS=(1,1,CH,A)\n SUM FIELDS=(2,1,ZD)"), "aC|");
  EXPECT_EQ(result("a1 a2", " SORT FIELDS=(1,1,CH,A)\n SUM FIELDS=(2,1,ZD)\n OPTION ZDPRINT"),
            "a3|");
  EXPECT_EQ(result("AB", " SORT FIELDS=COPY\n OUTREC FIELDS=(3:1,1,HEX,2X'5C',Z,2,1,F)"),
            "  C1**..B|");
  EXPECT_EQ(result("bb b ab", " SORT FIELDS=(5,2,CH,A)\n OPTION VLSHRT", true), "ab|b|bb|");
}

TEST_F(SortStatementsTest, NoCopyFeedsOnItsOwnOutput) {
  idcams(" DEFINE CLUSTER(NAME(E) NONINDEXED RECSZ(80 80) SHR(2) TRK(1 1))");
  rig->load("E", cards({1}));
  dlbl("E", "E");
  EXPECT_THAT(run("SORT", " OPTION COPY,FILNM=(E,E)", 16),
              HasSubstr("both the input and the output"));
  EXPECT_THAT(run("DITTO", "$$DITTO VV FILEIN=E,FILEOUT=E", 16),
              HasSubstr("both the input and the output"));
  EXPECT_EQ(rig->read_all("E"), cards({1}));
}

TEST_F(SortStatementsTest, FaultsAreNamed) {
  result("b1 ax a1", " SORT FIELDS=COPY");
  write_input(2, {"a"}, {access::RecordForm::variable_blocked, 20});
  const std::string sort = " SORT FIELDS=(1,1,CH,A)\n";
  const std::vector<std::pair<std::string, const char*>> rows{
      {" RECORD TYPE=F", "there is no SORT or MERGE statement"},
      {" SROT FIELDS=COPY", "did you mean SORT?"},
      {" SORT FIELD=COPY", "did you mean FIELDS=?"},
      {" SORT FIELDS=(1,1,A)", "needs a format"},
      {" SORT FIELDS=(1,1,FL,A)", "the format 'FL' is not supported"},
      {" SORT FIELDS=(1.3,1,BI,A)", "only whole bytes"},
      {" SORT FIELDS=(2,2,CH,A)", "the field 2,2 ends past byte 2"},
      {" SORT FIELDS=(1,1,", "the card that continues it is missing"},
      {" MERGE FIELDS=(1,1,CH,A)", "record 2 of SORTIN1: it is out of sequence"},
      {sort + " MERGE FIELDS=COPY", "MERGE: it cannot follow SORT"},
      {sort + " MODS PH1=(X,L500,E15)", "MODS is not supported"},
      {sort + " OPTION ADDROUT=A", "ADDROUT= is not supported"},
      {sort + " SUM FIELDS=(1,2,ZD)", "overlaps a key"},
      {sort + " OUTREC FIELDS=(1,2,ZD,M4)", "'ZD' is not supported"},
      {sort + " INCLUDE COND=(1,1,CH,EQ,5)", "cannot be compared with 5"},
      {sort + " INCLUDE COND=(1,2,PD,GT,0)", "record 1 of SORTIN1: the field 1,2,PD holds X'82F1'"},
      {sort + " RECORD TYPE=F,LENGTH=4", "WRONG LENGTH RECORD"},
      {sort + " RECORD TYPE=F,LENGTH=(2,,3)", "the third length is 3"},
      {sort + " INPFIL VSAM", "its label does not say VSAM"},
      {" SORT FIELDS=(5,2,CH,A)\n OPTION FILNM=(,SORTIN2)", "too few for the field 5,2"}};
  for (const auto& [cards, why] : rows) EXPECT_THAT(run("SORT", cards, 16), HasSubstr(why));
}

}  // namespace
}  // namespace vse::test
