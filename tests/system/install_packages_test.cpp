// packaging/install-packages, against stand-ins for Debian's tools.
#include <gmock/gmock.h>

#include "base/whole_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"

namespace vse::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Each tool answers from the files `installed`, `offered` and `conflicts`.
constexpr std::string_view fake_tools = R"sh(#!/bin/bash
case "${0##*/} $1" in
  'dpkg-query -W')
    if [[ $4 == *'*'* ]]; then sed 's/^/installed /' installed; else grep -qxF "$4" installed && echo installed; fi ;;
  'apt-cache policy') if grep -qxF "$2" offered; then echo '  Candidate: 1'; else echo '  Candidate: (none)'; fi ;;
  'apt-cache depends') head -1 offered ;;
  'apt-cache pkgnames') cat offered ;;
  'apt-get --simulate') while read -r new old; do [[ " $* " != *" $new "* ]] || echo "Remv $old [1]"; done <conflicts ;;
  'apt-get install') echo "$*" >installs ;;
  'apt-get download') touch boost.deb ;;
  sudo*) "$@" ;;
esac
)sh";

class InstallPackages : public testing::Test {
 protected:
  ShellOutcome run(const std::string& wanted, const std::string& installed,
                   const std::string& offered, const std::string& conflicts = "") {
    must(write_bytes(folder_ / "tools/fake", fake_tools));
    must(write_bytes(folder_ / "installed", installed));
    must(write_bytes(folder_ / "offered", offered));
    must(write_bytes(folder_ / "conflicts", conflicts));
    return run_shell(folder_,
                     "chmod +x tools/fake; : >installs; for tool in dpkg-query dpkg-deb apt-cache "
                     "apt-get sudo; do ln -sf fake tools/$tool; done; "
                     "PATH=$PWD/tools:$PATH '" VSED_SOURCE_DIR
                     "/packaging/install-packages' $PWD/boost " +
                         wanted);
  }
  std::string installs() { return must(read_bytes(folder_ / "installs")); }

  ScratchFolder folder_;
};

TEST_F(InstallPackages, TheSystemsOwnBoostIsTakenIfItIsNewEnough) {
  EXPECT_EQ(run("boost", "", "libboost1.83-dev\nlibboost1.88-dev\n").status, 0);
  EXPECT_THAT(installs(), AllOf(HasSubstr("--no-remove"), HasSubstr("libboost-json1.83-dev")));
  EXPECT_EQ(run("boost", "", "libboost1.74-dev\nlibboost1.81-dev\n").status, 0);
  EXPECT_THAT(installs(), HasSubstr("libboost-json1.81-dev"));
  EXPECT_THAT(run("boost", "", "libboost1.74-dev\n").output, HasSubstr("offers no Boost 1.81"));
}

TEST_F(InstallPackages, AnOlderBoostStaysAndOursIsUnpackedBesideIt) {
  EXPECT_EQ(run("boost", "libboost1.74-dev\n", "libboost1.74-dev\nlibboost1.81-dev\n",
                "libboost1.81-dev libboost-dev\n")
                .status,
            0);
  EXPECT_THAT(installs(), AllOf(HasSubstr("libboost-json1.81.0"), Not(HasSubstr("-dev"))));
  output_of(folder_, "test -d boost");
}

TEST_F(InstallPackages, OfAlternativesTheInstalledOrTheFirstOfferedCounts) {
  EXPECT_EQ(run("'a|b' 'c|d|e'", "b\n", "a\nd\ne\n").status, 0);
  EXPECT_THAT(installs(), testing::EndsWith("recommends d\n"));
  const ShellOutcome none = run("'a|b'", "", "c\n");
  EXPECT_EQ(none.status, 2);
  EXPECT_THAT(none.output, HasSubstr("offers no package a or b"));
}

TEST_F(InstallPackages, NothingIsInstalledIfThatWouldRemoveAPackage) {
  const ShellOutcome outcome =
      run("cmake gnucobol3", "", "cmake\ngnucobol3\n", "gnucobol3 gnucobol4\n");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.output, HasSubstr("would remove gnucobol4"));
  EXPECT_EQ(installs(), "");
}

}  // namespace
}  // namespace vse::test
