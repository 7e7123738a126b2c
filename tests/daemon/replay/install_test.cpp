#include "daemon/cli/options/command_line.h"
#include "tests/daemon/replay/case_rig.h"

namespace vse::test {
namespace {

class Install : public CaseRig {
 protected:
  // With nothing of the build on the path, and nothing compiled before.
  void expect_example_runs_from(const std::string& prefix) {
    EXPECT_THAT(
        ok(fmt::format(
            "mkdir elsewhere && cd elsewhere && env -i PATH=/usr/bin:/bin VSE_CACHE=$PWD/cache "
            "../{0}/bin/vse replay ../{0}/share/vsed/examples/nightly",
            prefix)),
        HasSubstr("1 passed"));
  }

  const std::string build_ = "'" VSED_BIN_DIR "/..'";
};

TEST_F(Install, AMovedPrefixRunsTheExampleAndServesCmake) {
  ok("cmake --install " + build_ + " --prefix first");
  EXPECT_THAT(ok("cat first/lib/systemd/system/vsed.service"),
              HasSubstr("ExecStart=" + folder_ / "first/bin/vsed "));
  ok("mv first moved");
  expect_example_runs_from("moved");
  write("user/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.25)\nproject(user C)\nfind_package(vsed 0.1 REQUIRED)\n"
        "add_library(tracks MODULE "
        "../moved/share/vsed/examples/c/tracks.c)\ntarget_link_libraries(tracks vsed::phase)\n");
  ok("cmake -S user -B built -G Ninja -DCMAKE_PREFIX_PATH=$PWD/moved && ninja -C built");
  EXPECT_THAT(ok("MANWIDTH=100 man --warnings -l moved/share/man/man1/vse.1"),
              AllOf(HasSubstr("--shard K/N"), Not(HasSubstr("warning:"))));
  EXPECT_THAT(ok("man -l moved/share/man/man1/vsed.1"), HasSubstr("--capture"));
}

TEST_F(Install, ThePackageRunsTheExample) {
  ok("cpack --config " + build_ + "/CPackConfig.cmake -B out && dpkg -x out/vsed_*.deb root");
  EXPECT_THAT(ok("dpkg -f out/vsed_*.deb Depends"), HasSubstr("libyaml-cpp"));
  EXPECT_THAT(ok("cat root/usr/lib/systemd/system/vsed.service"),
              HasSubstr("ExecStart=/usr/bin/vsed "));
  EXPECT_THAT(ok("cat root/usr/share/doc/vsed/copyright"), HasSubstr("Apache License"));
  expect_example_runs_from("root/usr");
}

TEST_F(Install, EveryCommandHasHelpWithExamples) {
  for (const daemon::Command& command : daemon::vse_commands()) {
    const std::string help = ok(fmt::format("vse {} --help", command.name));
    EXPECT_THAT(help.substr(help.find("examples:")),
                HasSubstr(fmt::format("vse {}", command.name)));
  }
  EXPECT_THAT(ok("vse --version && vsed --version"),
              ::testing::MatchesRegex("vse [0-9.]+\nvsed [0-9.]+\n"));
}

TEST_F(Install, BashCompletesCommandsAndOptions) {
  write("try", R"(source <(vse completion)
    try() { COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _vse "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"; }
    try vse repl; try vse tape ex; try vse replay cases --sh; try vse --system s tape map --js; try vsed --cap; try vse run '')");
  EXPECT_EQ(ok("bash try"), "replay\nextract\n--shard\n--json\n--capture\n\n");
}

}  // namespace
}  // namespace vse::test
