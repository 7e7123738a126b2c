#include "base/code_page.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

class StoredState : public SystemRig {
 protected:
  // Sets the byte at `distance` from the first `signature` on the volume, and starts again.
  void alter(const std::string& volser, std::string_view signature, std::size_t distance,
             std::uint8_t value) {
    restart();
    const ByteVector wanted = CodePage::cp037().encode_lossy(signature);
    const auto file = must(files_->open("/vse/volumes/" + volser + ".ckd", OpenMode::update));
    ByteVector piece(1 << 20);
    for (std::uint64_t at = 0; at + piece.size() <= must(file->size());
         at += piece.size() - wanted.size()) {
      must(file->read(at, piece));
      const std::size_t hit = chars_of(piece).find(chars_of(wanted));
      if (hit == std::string_view::npos) continue;
      must(file->write(at + hit + distance, std::array{value}));
      return restart();
    }
    FAIL() << signature << " is not on " << volser;
  }
};

TEST_F(StoredState, ACatalogOfALaterVersionIsNotTakenForEmpty) {
  put("PRD2.CONFIG.M.Z", "KEPT\n");
  alter("SYSWK1", "VSEDCTLG", 11, 9);
  const std::string cause = "has format version 9, which needs a newer vsed";
  EXPECT_THAT(refusal(call("GET", "files/BANK.ACCOUNTS")), HasSubstr(cause));
  EXPECT_THAT(refusal(call("GET", "entries/BANK.ACCOUNTS")), HasSubstr(cause));
  EXPECT_THAT(must(call("GET", "entries")), HasSubstr(cause));
  EXPECT_THAT(get("PRD2.CONFIG.M.Z"), HasSubstr("KEPT"));
}

TEST_F(StoredState, ACatalogOfALaterVersionIsNotTakenToHaveNoRedirectedClusters) {
  restart("redirect:", "redirect:\n  - {cluster: BANK.*, handler: capture}");
  alter("SYSWK1", "VSEDCTLG", 11, 9);
  const std::string cause = "catalog VSESP.USER.CATALOG cannot be read";
  EXPECT_THAT(refusal(call("GET", "redirected")), HasSubstr(cause));
  EXPECT_THAT(refusal(call("POST", "redirected/BANK.ACCOUNTS/verify")), HasSubstr(cause));
  EXPECT_THAT(must(call("GET", "redirected", {{"catalog", "VSAM.MASTER.CATALOG"}})),
              HasSubstr("[]"));
}

TEST_F(StoredState, ALibraryOfALaterVersionIsNotTakenForMissing) {
  alter("DOSRES", "VSEDLIBR", 9, 7);
  std::string answers;
  for (const char* member : {"IJSYSRS.SYSLIB.M.Z", "PRD1.BASE.M.Z", "PRD2.CONFIG.M.Z"})
    answers += refusal(call("GET", std::string("files/") + member));
  EXPECT_THAT(answers, HasSubstr("has format version 7"));
}

TEST_F(StoredState, TheStartTellsOfADiskWithAnotherLabel) {
  restart();
  EXPECT_THAT(system().start_messages(), testing::IsEmpty());
  restart("volser: SYSWK2", "volser: WORK02");
  EXPECT_THAT(system().start_messages(),
              testing::ElementsAre(HasSubstr("DISK 142 IS LABELLED SYSWK2, NOT WORK02")));
}

}  // namespace
}  // namespace vse::test
