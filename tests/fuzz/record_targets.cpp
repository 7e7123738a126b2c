#include "access/record_map/copybook.h"
#include "base/text.h"
#include "daemon/system/forms/mapped_forms.h"
#include "programs/sort/item_form.h"
#include "tests/fuzz/target.h"
#include "tests/support/results.h"

namespace vse::fuzz {
namespace {

std::vector<std::string> example_copybooks() {
  return {
      "01 R. 5 K PIC X. 5 N PIC 9. 5 T OCCURS 0 TO 3 DEPENDING ON N. 10 A PIC S9(3)V9 COMP-3.\n"
      "10 B REDEFINES A PIC XX. 5 F COMP-1 SYNC. 5 PIC S9P SIGN LEADING SEPARATE OCCURS 2.",
      "000100 01  R.\n000200*    a comment\n000300     05 A PIC $$9.99CR VALUE 'X. Y'.\n"
      "000400        88 NONE VALUE SPACES.\n000500     05 B PIC S9(9) COMP.\n000600 01 S PIC "
      "N(4).\n"};
}

// A record that the map can take apart comes back from both forms as it was.
bool read_copybook(const std::string& input) {
  constexpr std::uint32_t slots_max = 10'000;
  const auto map = maps::parse_copybook(input);
  if (!map) return false;
  const auto layout = maps::Layout::make(*map, CodePage::cp037());
  if (!layout || (*layout)->slot_count() > slots_max) return false;
  const daemon::RowCodec codec(*layout);
  const ByteVector record(1 + input.size() % 40, 0xF1);
  const daemon::RecordFlow flow = [&](const daemon::RecordSink& sink) { return sink(record); };
  std::string json;
  std::string csv;
  if (!write_json_lines(codec, flow, sink_into(json))) return true;
  test::must(write_csv(codec, false, flow, sink_into(csv)));
  int returns = 0;
  const daemon::RecordSink count = [&](Bytes again) {
    returns += same_bytes(again, record) ? 1 : 0;
    return Result<>{};
  };
  test::must(read_json_lines(codec, source_of(json), count));
  test::must(read_csv(codec, false, source_of(csv), count));
  require(returns == 2, "a record comes back byte for byte");
  return true;
}

std::vector<std::string> example_rows() {
  return {"k;n;a(1);f;\r\n\"x\";1;-1,5;1e3;\r\n", "K,N,F,_rest,_length\nX'00',0,0,X'C1',20\n",
          R"({"K":"\u00e4","N":1,"T":[{"A":"+1.0"}],"F":0.5,"FILLER-2":[10,null]})"};
}

bool read_rows(const std::string& input) {
  static const daemon::RowCodec codec(
      test::must(maps::Layout::make(test::must(maps::parse_copybook(example_copybooks()[0])),
                                    CodePage::cp037())),
      nullptr, {1, 100});
  const daemon::RecordSink check = [](Bytes record) {
    require(record.size() <= 100, "a record fits its file");
    return Result<>{};
  };
  return read_csv(codec, false, source_of(input), check) ||
         read_json_lines(codec, source_of(input), check);
}

std::vector<std::string> example_sort_cards() {
  return {
      " SORT FIELDS=(1,4,CH,A,5,3,PD,D),FILES=2,WORK=1\n RECORD TYPE=F,LENGTH=(40)\n"
      " INCLUDE COND=((1,2,CH,EQ,C'A''',OR,3,2,ZD,GT,-5),AND,\n   9,2,BI,NE,11,4,FI)\n"
      " SUM FIELDS=(20,4,ZD)\n OUTREC FIELDS=(1,4,HEX,12:2X'5C',3Z,5,3,F)\n END\n",
      "M MERGE FIELDS=(5,2,A),FORMAT=AQ\n RECORD TYPE=V,LENGTH=40\n ALTSEQ CODE=(C1FA)\n"
      " INREC FIELDS=(1,4,C'a',9)\n OPTION FILNM=(A,,B),LABEL=(U,S),SORTIN=(004),STORAGE=2M\n"};
}

// A plan that fits its records can be applied to one.
bool read_sort_cards(const std::string& input) {
  const std::vector<std::string_view> cards = split(input, '\n');
  std::size_t next = 0;
  auto plan = sort::read_plan(
      [&]() -> Result<std::optional<std::string>> {
        if (next == cards.size()) return std::nullopt;
        return printable(cards[next++]);
      },
      CodePage::cp037());
  if (!plan || !plan->is_variable || !fit_to_records(*plan)) return false;
  ByteVector record(plan->input_bytes, 0xF1);
  if (plan->condition) static_cast<void>(plan->condition->holds(record, plan->collation));
  if (plan->inrec) plan->inrec->apply(ByteVector(record), CodePage::cp037(), record);
  const sort::ItemForm form(*plan);
  ByteVector room;
  require(same_bytes(form.record_of(form.item_of(record, room)), record),
          "an item holds its record");
  if (plan->outrec) plan->outrec->apply(ByteVector(record), CodePage::cp037(), record);
  require(*plan->is_variable || record.size() == plan->output_bytes, "the output has its length");
  return true;
}

const std::array records_entered{enter({"copybook", example_copybooks, read_copybook}),
                                 enter({"rows", example_rows, read_rows}),
                                 enter({"sort", example_sort_cards, read_sort_cards})};

}  // namespace
}  // namespace vse::fuzz
