#include "access/vsam/requests/rpl.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

class UnfinishedSamEsds : public SystemRig {
 protected:
  static std::string label(const std::string& disposition = "NEW") {
    return "// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n// DLBL "
           "F,'SAM',,VSAM,RECORDS=10,RECSIZE=80,DISP=" +
           disposition + "\n";
  }
  RunResult copy(const std::string& disposition, const std::string& cards) {
    return run_job(label(disposition) +
                   "// EXEC IDCAMS\n REPRO INFILE(SYSIPT) OUTFILE(F ENV(RECFM(F) BLKSZ(80)))\n" +
                   cards + "/*\n");
  }
  // The writer is killed after OPEN, with or without a commit of its one record.
  void kill_writer(access::OpenDisposition disposition, bool commits) {
    std::unique_ptr<MemoryFiles> at_crash;
    {
      daemon::ServiceTask service(system());
      const auto acb = must(vsam::Acb::open(system().vsam(), service.task(),
                                            {"SAM", "VSESP.USER.CATALOG", {.at_open = disposition}},
                                            {.output = true}));
      ASSERT_TRUE(succeeded(vsam::Rpl(*acb).put(ByteVector(80, 0xC8))));
      if (commits) must(acb->temporary_close());
      files_->fail_from(files_->changes());
    }
    lose_power();
  }
  std::string refusal_of_get() { return refusal(call("GET", "files/SAM")); }
};

TEST_F(UnfinishedSamEsds, IsRefusedAfterACrashUntilItIsWrittenAgain) {
  for (const auto disposition :
       {access::OpenDisposition::new_file, access::OpenDisposition::old_file}) {
    for (const bool commits : {false, true}) {
      ASSERT_EQ(copy("NEW", "WHOLE\n").max_return_code, 0);
      EXPECT_EQ(get("SAM"), fmt::format("{:80}\n", "WHOLE"));
      kill_writer(disposition, commits);
      EXPECT_THAT(refusal_of_get(), HasSubstr("SAM was never closed"));
      EXPECT_EQ(copy("OLD", "MORE\n").max_return_code, 12);
    }
  }
}

TEST_F(UnfinishedSamEsds, NoReaderOrAppenderTakesItButVerifyDoes) {
  copy("NEW", "WHOLE\n");
  kill_writer(access::OpenDisposition::old_file, true);
  for (const char* step : {"// EXEC IDCAMS\n PRINT INFILE(F)\n/*\n",
                           "// EXEC IDCAMS\n PRINT INFILE(F ENV(RECFM(F) BLKSZ(80)))\n/*\n",
                           "// EXEC IDCAMS\n REPRO INFILE(SYSIPT) OUTFILE(F)\nMORE\n/*\n"}) {
    const RunResult refused = run_job(label("OLD") + step);
    EXPECT_GE(refused.max_return_code, 12) << step;
    EXPECT_THAT(refused.listing, HasSubstr("never closed")) << step;
  }
  EXPECT_EQ(
      run_job(label("OLD") + "// EXEC IDCAMS\n EXAMINE NAME(SAM) DATATEST\n/*\n").max_return_code,
      0);
  EXPECT_THAT(refusal_of_get(), HasSubstr("IDCAMS VERIFY"));
  EXPECT_EQ(run_job(label("OLD") + "// EXEC IDCAMS\n VERIFY FILE(F)\n/*\n").max_return_code, 0);
  EXPECT_EQ(get("SAM"), fmt::format("{:80}\n{:H<80}\n", "WHOLE", ""));
}

}  // namespace
}  // namespace vse::test
