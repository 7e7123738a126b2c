#include "base/code_page.h"

#include <gmock/gmock.h>

#include <numeric>

#include "base/accents.h"
#include "base/former_code_pages.h"
#include "base/line_decoder.h"
#include "base/national_characters.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"

namespace vse::test {
namespace {

const std::vector<unsigned> ibm_pages{37,   273,  277,  278,  280,  284,  285,  297,  500,  1047,
                                      1140, 1141, 1142, 1143, 1144, 1145, 1146, 1147, 1148, 1149};

const CodePage& page_of(unsigned number) { return *must(CodePage::find(number)); }

ByteVector every_byte() {
  ByteVector bytes(256);
  std::iota(bytes.begin(), bytes.end(), 0);
  return bytes;
}

std::string through_uconv(const std::string& options, std::string_view input) {
  const ScratchFolder folder;
  must(write_bytes(folder / "in", input));
  return output_of(folder, "uconv " + options + " in");
}

// ICU's converters are made from IBM's own tables.
TEST(CodePages, EveryByteOfEveryPageIsIbms) {
  const ByteVector bytes = every_byte();
  for (const unsigned number : ibm_pages) {
    const std::string ibms =
        through_uconv(fmt::format("-f ibm-{} -t utf8", number), chars_of(bytes));
    EXPECT_EQ(page_of(number).decode(bytes), ibms) << number;
    EXPECT_EQ(must(page_of(number).encode(ibms)), bytes) << number;
  }
}

TEST(CodePages, TheFirstReleasesTablesKeepNumbersOfTheirOwn) {
  EXPECT_EQ(to_hex(must(page_of(278).encode("ANDRÉ\\"))), "C1D5C4D9E071");
  EXPECT_EQ(to_hex(must(page_of(former_278).encode("ANDRÉ\\"))), "C1D5C4D971E0");
  EXPECT_EQ(page_of(former_285).decode(ByteVector{0xA1}), "‾");
  for (const unsigned number : {285U, former_285})
    EXPECT_EQ(to_hex(must(page_of(number).encode("¯‾"))), "A1A1");
}

TEST(CodePages, EveryDecomposedCharacterOfAPageIsComposed) {
  const std::string whole = CodePage::cp037().decode(every_byte());
  const std::string decomposed = through_uconv("-f utf8 -t utf8 -x nfd", whole);
  ASSERT_GT(decomposed.size(), whole.size());
  EXPECT_EQ(must(CodePage::cp037().encode(decomposed)), every_byte());
  EXPECT_EQ(CodePage::cp037().encode_lossy(decomposed), every_byte());
  EXPECT_THAT(must(decode_lines("Mu\u0308ller\n", 80)), testing::ElementsAre("Müller"));
}

TEST(CodePages, AnAccentThatMakesNoCharacterOfThePageIsRefused) {
  for (const char* text : {"\u0308", "x\u0308", "u\xCC", "ü\u0301"})
    EXPECT_EQ(compose_accents(text), text);
  EXPECT_THAT(refusal(CodePage::cp037().encode("u\u0308u\u0308\u0301")),
              testing::HasSubstr("(U+0301), found in column 3"));
}

TEST(NationalCharacters, AreTheSameThreeBytesInEveryPage) {
  for (const unsigned number : ibm_pages) {
    const CodePage& page = page_of(number);
    const ByteVector bytes{0xC1, 0x5B, 0x7B, 0x7C};
    for (const std::string& typed : {std::string("A$#@"), page.decode(bytes)}) {
      ByteVector field(4);
      encode_name(typed, page, field);
      EXPECT_EQ(field, bytes) << number;
      EXPECT_TRUE(same_name(typed, "A$#@", page)) << number;
    }
    EXPECT_EQ(decode_name(bytes, page), "A$#@") << number;
    EXPECT_EQ(decode_name(must(page.encode("A$#@")), page), "A$#@") << number;
  }
  EXPECT_FALSE(same_name("Å", "$", CodePage::cp037()));
}

}  // namespace
}  // namespace vse::test
