#include <random>

#include "base/text.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

constexpr const char* account_book =
    "01 ACCOUNT. 5 ID PIC 9(3). 5 NAME PIC X(8). 5 BALANCE PIC S9(5)V99 COMP-3. 5 FILLER PIC X.";
constexpr const char* accounts_csv = "ID,NAME,BALANCE\n1,\"Bä, \"\"X\"\"\",-12.50\n2,,0.07\n";
const Query as_csv{{"as", "csv"}};
const Query as_jsonl{{"as", "jsonl"}};

class MappedForms : public SystemRig {
 protected:
  void idcams(const std::string& cards, unsigned code = 0) {
    const RunResult ran = run_job("// EXEC IDCAMS\n" + cards + "\n/*\n");
    EXPECT_EQ(ran.max_return_code, code) << ran.listing;
    listing_ = ran.listing;
  }
  void map(const std::string& name, const std::string& book, const Query& query = {}) {
    must(call("PUT", "maps/" + name, query, book));
  }
  void define_accounts() {
    idcams(" DEFINE CLUSTER(NAME(A) KEYS(3 0) RECORDSIZE(16 16))");
    map("A", account_book);
  }
  // A disk file of variable records.
  void replace(const std::string& name, const std::string& content, Query query) {
    query.insert({{"volume", "SYSWK2"}, {"replace", "1"}});
    put(name, content, query);
  }
  std::string refused(const std::string& content, const Query& query) {
    return refusal(call("PUT", "files/A", query, content));
  }

  std::string listing_;
};

TEST_F(MappedForms, FieldsBecomeColumnsAndMembers) {
  define_accounts();
  put("A", accounts_csv, as_csv);
  EXPECT_EQ(to_hex(bytes_of(get("A", {{"as", "fixed"}})).first(16)),
            "F0F0F1C2436B407FE77F400001250D40");
  EXPECT_EQ(get("A", as_csv), accounts_csv);
  EXPECT_EQ(get("A", as_jsonl), R"({"ID":1,"NAME":"Bä, \"X\"","BALANCE":-12.50}
{"ID":2,"NAME":"","BALANCE":0.07}
)");
}

TEST_F(MappedForms, ASpreadsheetsFileGivesTheSameRecords) {
  map("V", account_book);
  for (const char* saved :
       {"\xEF\xBB\xBFid;Name; balance;\r\n1;\"Bä, \"\"X\"\"\";-12,5;\r\n2;;0,07;\r\n;;;\r\n",
        "ID, NAME, BALANCE\n1, \"Bä, \"\"X\"\"\", -12.50\n2, , 0.07\n",
        "sep=|\rBALANCE|ID|NAME\r-12.5|001|B\xE4, \"X\"\r\r.07|2|",
        "\"ID\"\t\"NAME\"\t\"BALANCE\"\n\"1\"\t\"Bä, \"\"X\"\"\"\t\"-12.50\"\n2\t\t7E-02\n"}) {
    replace("V", saved, as_csv);
    EXPECT_EQ(get("V", as_csv), accounts_csv) << saved;
  }
  replace("V", "ID, NAME, BALANCE\n1, Ann, 0\n", as_csv);
  EXPECT_EQ(get("V", as_csv), "ID,NAME,BALANCE\n1,Ann,0.00\n");
}

TEST_F(MappedForms, TextNeverRunsAsAFormula) {
  define_accounts();
  const std::string raw = "ID,NAME,BALANCE\n1,=A1,-1.00\n2,'@x,0.00\n3,'tis,0.00\n";
  const std::string guarded = "ID,NAME,BALANCE\n1,'=A1,-1.00\n2,''@x,0.00\n3,'tis,0.00\n";
  put("A", raw, {{"as", "csv"}, {"raw", "1"}});
  EXPECT_EQ(get("A", as_csv), guarded);
  put("A", guarded, {{"as", "csv"}, {"replace", "1"}});
  EXPECT_EQ(get("A", {{"as", "csv"}, {"raw", "1"}}), raw);
}

TEST_F(MappedForms, ABadValueIsNamedWithRecordAndField) {
  define_accounts();
  const std::vector<std::pair<const char*, const char*>> csv{
      {"ID,NAME,BALANCE\n1,A,1\n\n2,B,1.234\n",
       "record 2 (line 4): BALANCE: '1.234' would be rounded"},
      {"ID,NAME,BALANSE\n", "no field BALANSE; did you mean BALANCE?"},
      {"ID,NAME\n1,A\n", "record 1 (line 2): BALANCE is missing"},
      {"", "without even a header"},
      {"ID,id,NAME\n", "two columns for id"},
      {"ID,NAME,BALANCE\n1,A,B,1\n", "it has 4 cells, and the header has 3"},
      {"ID;NAME;BALANCE\n1;A;1.200\n", "may mean thousands"},
      {"ID,NAME,BALANCE\n1,\"A,1\n", "line 2: a quotation mark is never closed"}};
  for (const auto& [text, why] : csv) EXPECT_THAT(refused(text, as_csv), HasSubstr(why));
  const std::vector<std::pair<const char*, const char*>> json{
      {R"({"ID":1,"NAME":"much too long","BALANCE":0})",
       "record 1 (line 1): NAME: 'much too long' has 13"},
      {R"({"ID":1,"ID":2})", "ID is given twice"},
      {R"({"ID":[1]})", "ID: an array does not belong here"},
      {R"([{"ID":1}])", "a line holds one object"},
      {R"({"ID":1,"NAME":"","BALANCE":0} {)", "not one JSON object"}};
  for (const auto& [text, why] : json) EXPECT_THAT(refused(text, as_jsonl), HasSubstr(why));
  EXPECT_EQ(get("A"), "");
}

TEST_F(MappedForms, ListsAreArraysAndRecordTypesChooseMembers) {
  map("V",
      "01 R. 5 K PIC X. 5 N PIC 9. 5 T OCCURS 0 TO 2 DEPENDING N. 10 U PIC 9 OCCURS 2.\n"
      "5 C PIC XX. 5 P REDEFINES C PIC 99.",
      {{"type", "C:K=C"}, {"type", "P:K=P"}});
  const std::string lines = R"({"K":"C","N":0,"T":[],"C":"ab"}
{"K":"P","N":2,"T":[{"U":[1,2]},{"U":[3,4]}],"P":56}
)";
  replace("V", lines, as_jsonl);
  EXPECT_EQ(get("V"), "C0ab\nP2123456\n");
  EXPECT_EQ(get("V", as_jsonl), lines);
  EXPECT_EQ(get("V", as_csv),
            "K,N,\"U(1,1)\",\"U(1,2)\",\"U(2,1)\",\"U(2,2)\",C,P\nC,0,,,,,ab,\nP,2,1,2,3,4,,56\n");
  EXPECT_THAT(
      refusal(call("PUT", "files/V", as_jsonl, R"({"K":"C","N":0,"T":[{"U":[1,2]}],"C":""})")),
      HasSubstr("U(1,1) has a value, but lies beyond"));
}

TEST_F(MappedForms, AnyRecordComesBackByteForByte) {
  map("V",
      "01 A. 5 K PIC X. 5 N PIC 9. 5 PIC X. 5 T OCCURS 0 TO 2 DEPENDING N. 10 X PIC XX.\n"
      "10 Y REDEFINES X PIC S9 COMP-3. 10 PIC S9 OCCURS 2. 5 F COMP-1. 5 B PIC S9(18) COMP.\n"
      "01 Z. 5 PIC XX. 5 W PIC X(3).",
      {{"type", "Z:K=2"}, {"type", "Y:K=1"}});
  std::mt19937 random(5);
  const ByteVector likely =
      CodePage::cp037().encode_lossy(std::string("  \"',;=-\\\n\r{}12X") + '\0');
  std::string records;
  for (int count = 0; count < 400; ++count) {
    ByteVector record(4 + random() % 30);
    for (std::uint8_t& byte : record)
      byte = random() % 4 == 0 ? random() & 0xFF : likely[random() % likely.size()];
    put_be32(record, 0, record.size() << 16);
    for (std::size_t at = 4; at < std::min<std::size_t>(6, record.size()); ++at)
      record[at] = narrow<std::uint8_t>(0xF0 + random() % 3);
    records += chars_of(record);
  }
  for (const Query& form : {as_csv, as_jsonl}) {
    replace("V", records, {{"as", "rdw"}});
    replace("V", get("V", form), form);
    EXPECT_TRUE(get("V", {{"as", "rdw"}}) == records) << form.begin()->second;
  }
}

TEST_F(MappedForms, AMapThatAnotherHidesIsStoredWithANotice) {
  define_accounts();
  map("A", account_book, {{"catalog", "VSAM.MASTER.CATALOG"}, {"name", "OWN"}});
  EXPECT_THAT(must(call("PUT", "maps/A", {}, account_book)), HasSubstr("map OWN is still used"));
}

TEST_F(MappedForms, RecmapDefinesAltersListsAndDeletes) {
  define_accounts();
  put("A", accounts_csv, as_csv);
  const std::string where = " -\n CATALOG(VSAM.MASTER.CATALOG) CLUSTER(A)";
  idcams(R"( RECMAP DEFINE (MAP(M) MAPCOLUMN( -
   (CENTS FIELD(O(11),L(4),T(PACKED)) POS(2) DESCR('in cents')) -
   (NO FIELD(OFFSET(0) LENGTH(3) TYPE(UZONED) DECIMALPOS(-2)))) -
   VIEW(V) VIEWCOLUMN((SUM REFCOLUMN(CENTS)) (NO POS(1)))))" +
         where);
  const Query by_view{{"as", "csv"}, {"map", "m"}, {"view", "v"}};
  EXPECT_EQ(get("A", by_view), "NO,SUM\n100,-1250\n200,7\n");
  idcams(" RECMAP DEFINE (MAP(M) MAPCOLUMN(NO FIELD(O(0) L(1) T(STRING))))" + where, 12);
  EXPECT_THAT(listing_, HasSubstr("there is a column NO already"));
  idcams(" RECMAP ALTER (MAP(M) MAPCOLUMN((CENTS NEWNAME(DM) FIELD(DP(2)))))" + where);
  EXPECT_EQ(get("A", by_view), "NO,SUM\n100,-12.50\n200,0.07\n");
  idcams(" RECMAP DELETE (MAP(M) MAPCOLUMN(DM))" + where, 12);
  EXPECT_THAT(listing_, HasSubstr("view V: the map has no field DM"));
  idcams(" RECMAP ALTER (MAP(M NEWNAME(N)))" + where + "\n RECMAP LIST (MAP(N))" + where);
  EXPECT_THAT(listing_,
              ::testing::ContainsRegex("11 +4 +DM +PACKED, SIGNED, 2 DECIMALS; IN CENTS"));
  idcams(" RECMAP DELETE (MAP(N) VIEW(V)) CLUSTER(A)\n RECMAP LIST (VIEW(V))", 4);
  idcams(" RECMAP DELETE (MAP(N))" + where + "\n RECMAP DELETE (MAP(DEFAULT))" + where);
  EXPECT_EQ(must(call("GET", "maps")), "[]\n");
}

}  // namespace
}  // namespace vse::test
