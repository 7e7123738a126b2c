#include "tests/support/crash_run.h"

#include "access/vsam/catalog/manage/catalog_check.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using Loss = MemoryFiles::Loss;

void expect_sound(VsamRig& rig) {
  must(vsam::sweep_work_entries(rig.vsam.catalogs(), rig.task(), {}));
  std::vector<std::string> clusters;
  {
    vsam::CatalogAccess access(rig.vsam.catalogs(), rig.task());
    for (const std::string& name : must(access.names()))
      EXPECT_THAT(check_catalog(access, *must(access.open(name))), testing::IsEmpty());
    for (const auto& [name, cluster] : must(access.open({}))->all<vsam::Cluster>()) {
      EXPECT_FALSE(vsam::is_work_entry(name));
      if (!cluster.is_empty()) clusters.push_back(name);
    }
  }
  for (const std::string& name : clusters)
    EXPECT_THAT(rig.faults(name), testing::IsEmpty()) << name;
}

// Returns the number of file changes attempted. With `mends`, writes succeed again before the
// system stops.
std::size_t run_until(const CrashRun& test, MemoryFiles& files, std::optional<std::size_t> failure,
                      bool stops_failing) {
  VsamRig rig(files, test.system);
  const std::size_t before = files.changes();
  if (failure) files.fail_from(before + *failure);
  try {
    test.work(rig);
  } catch (const std::runtime_error&) {
    if (!failure) throw;
  }
  if (stops_failing) files.stop_failing();
  static_cast<void>(rig.journal().checkpoint());
  return files.changes() - before;
}

}  // namespace

std::size_t CrashRun::run() const {
  MemoryFiles prepared;
  {
    VsamRig rig(prepared, system);
    prepare(rig);
  }
  const std::size_t points = run_until(*this, *prepared.copy(), std::nullopt, false);
  for (std::size_t point = 0; point <= points && !testing::Test::HasFailure(); ++point) {
    for (const auto& [name, loss] : {std::pair{"kill", Loss::none},
                                     {"power loss", Loss::all},
                                     {"torn writes", Loss::some},
                                     {"full disk", Loss::none}}) {
      SCOPED_TRACE(fmt::format("{} at change {} of {}", name, point, points));
      const auto files = prepared.copy();
      run_until(*this, *files, point, name == std::string_view("full disk"));
      files->restart(loss, narrow<unsigned>(point));
      // Recovery is itself cut short, at a place that varies.
      files->fail_from(files->changes() + point % 5);
      try {
        const IoRig interrupted(*files, system.disks);
      } catch (const std::runtime_error&) {
      }
      files->restart(Loss::some, narrow<unsigned>(point));
      VsamRig rig(*files, system);
      expect_sound(rig);
      check(rig);
    }
  }
  return points;
}

}  // namespace vse::test
