#include "tests/support/crash_run.h"

#include <random>

#include "access/liocs/sequential_file.h"
#include "access/vsam/catalog/manage/define_space.h"
#include "access/vsam/catalog/manage/delete_entries.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vtoc/vtoc.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using namespace vse::vsam;

void need(const Requests& requests, Feedback feedback) {
  if (!succeeded(feedback)) throw std::runtime_error(requests.error().detail);
}

Cluster small_cas(Cluster cluster) {
  cluster.data.requested_ci_bytes = 8192;
  cluster.data.space = {SpaceUnit::tracks, 1, 2};
  return cluster;
}

// Changes a KSDS at random. A commit comes between two requests, so what a crash leaves must be
// the file as it was after some request, and no earlier than the last TCLOSE that returned.
class KeyedWorkload {
 public:
  static std::string row(unsigned key, unsigned group, std::size_t bytes) {
    return numbered_record(key * 100 + group, 6, bytes);
  }

  void load(VsamRig& rig) {
    for (unsigned key = 0; key < 600; key += 20) loaded_.push_back(row(key, key % 7, 1500));
    rig.load("K", loaded_);
  }

  void work(VsamRig& rig, int changes) {
    states_ = {loaded_};
    committed_ = 0;
    std::mt19937 random(5);
    was_open_ = was_closing_ = false;
    const auto acb = rig.open("K", {.output = true});
    was_open_ = true;
    for (int change = 1; change <= changes; ++change) {
      Requests requests(*acb);
      change_one(requests, random);
      if (change % 25 != 0) continue;
      must(acb->temporary_close());
      committed_ = states_.size() - 1;
    }
    was_closing_ = true;
    must(acb->close());
    committed_ = states_.size() - 1;
  }

  void check(VsamRig& rig) const {
    const auto possible = std::span(states_).subspan(committed_);
    EXPECT_NE(std::ranges::find(possible, rig.read_all("K")), possible.end());
    const auto acb = rig.open("K", {.output = true});
    if (was_open_ && !was_closing_) {
      EXPECT_EQ(acb->warning(), OpenCode::not_closed_last_time);
    }
    EXPECT_TRUE(succeeded(Requests(*acb).insert(row(9999, 1, 2000))));
    must(acb->close());
  }

 private:
  void change_one(Requests& requests, std::mt19937& random) {
    Records next = states_.back();
    const auto pick = [&](std::size_t count) { return static_cast<unsigned>(random() % count); };
    const bool adds = pick(3) != 0;
    const unsigned key = adds ? pick(600) : std::stoi(next[pick(next.size())].substr(0, 4));
    const std::string text = row(key, pick(7), 500 + pick(1500));
    const auto place = std::ranges::lower_bound(next, text.substr(0, 4));
    if (place == next.end() || !place->starts_with(text.substr(0, 4))) {
      need(requests, requests.insert(text));
      next.insert(place, text);
    } else {
      need(requests, requests.read(text.substr(0, 4), Intent::update));
      const bool erases = pick(2) == 0;
      need(requests, erases ? requests.erase() : requests.rewrite(text));
      *place = text;
      if (erases) next.erase(place);
    }
    states_.push_back(std::move(next));
  }

  Records loaded_;
  std::vector<Records> states_;
  std::size_t committed_ = 0;
  bool was_open_ = false;
  bool was_closing_ = false;
};

void crash_keyed_workload(bool with_index, int changes) {
  KeyedWorkload workload;
  Statistics whole_run;
  const CrashRun test{.prepare =
                          [&](VsamRig& rig) {
                            Cluster cluster = small_cas(ksds_of("K", 4, 2000));
                            cluster.average_record_bytes = 1000;
                            rig.define(cluster);
                            if (with_index) rig.define(small_cas(aix_of("X", "K", 2, 4, false)));
                            workload.load(rig);
                          },
                      .work =
                          [&](VsamRig& rig) {
                            workload.work(rig, changes);
                            whole_run = rig.entry("K").data.statistics;
                          },
                      .check = [&](VsamRig& rig) { workload.check(rig); }};
  EXPECT_GT(test.run(), 25);
  EXPECT_GT(whole_run.ci_splits, 0);
  EXPECT_GT(whole_run.ca_splits, 0);
}

TEST(VsamCrash, SplitsAndExtensionsAreWholeOrNotThere) { crash_keyed_workload(false, 90); }
TEST(VsamCrash, AnAlternateIndexAlwaysMatchesItsBase) { crash_keyed_workload(true, 40); }

TEST(VsamCrash, ALoadOrAnAppendKeepsWhatWasClosed) {
  for (const Organisation organisation :
       {Organisation::ksds, Organisation::esds, Organisation::rrds}) {
    Records all;
    for (int number = 0; number < 70; ++number) all.push_back(numbered_record(number, 4, 2000));
    std::size_t safe = 0;
    const auto append_up_to = [&](VsamRig& rig, std::size_t end) {
      const auto acb = rig.open("C", {.output = true});
      Requests requests(*acb);
      for (std::size_t at = safe; at < end; ++at)
        need(requests, organisation == Organisation::rrds ? requests.insert(all[at], at + 1)
                                                          : requests.append(all[at]));
      must(acb->close());
      safe = end;
    };
    Cluster cluster = small_cas(cluster_of(organisation, "C", 2000));
    cluster.key_bytes = cluster.has_index() ? 4 : 0;
    const CrashRun test{.prepare = [&](VsamRig& rig) { rig.define(cluster); },
                        .work =
                            [&](VsamRig& rig) {
                              safe = 0;
                              append_up_to(rig, 30);
                              append_up_to(rig, all.size());
                            },
                        .check =
                            [&](VsamRig& rig) {
                              const Records found = rig.read_all("C");
                              EXPECT_GE(found.size(), safe);
                              EXPECT_TRUE(std::equal(found.begin(), found.end(), all.begin()));
                            }};
    EXPECT_GT(test.run(), 20);
  }
}

TEST(VsamCrash, EachDefineAndDeleteHappensWhollyOrNotAtAll) {
  int done = 0;
  const auto change = [&](VsamRig& rig, const std::function<void(CatalogAccess&, Catalog&)>& make) {
    CatalogAccess access(rig.vsam.catalogs(), rig.task());
    make(access, *must(access.open({})));
    must(access.commit());
    ++done;
  };
  const auto work = [&](VsamRig& rig) {
    done = 0;
    Cluster unique = ksds_of("UNIQUE", 4, 80);
    unique.data.unique = true;
    rig.define(unique);
    ++done;
    change(rig, [](CatalogAccess& access, Catalog& catalog) {
      must(define_space(access, catalog, {"SYSWK2", 30}));
    });
    change(rig, [](CatalogAccess& access, Catalog&) {
      must(define_catalog(access, {{.name = "UCAT"}, false, {"SYSWK2", 60}}));
    });
    change(rig, [](CatalogAccess& access, Catalog& catalog) {
      must(delete_entry(access, catalog, "OLD", {.erase = true}));
    });
    must(sweep_work_entries(rig.vsam.catalogs(), rig.task(), {}));
  };
  const auto check = [&](VsamRig& rig) {
    std::vector<bool> seen{rig.has_entry("UNIQUE"), false, rig.has_entry("UCAT"),
                           !rig.has_entry("OLD")};
    seen[1] = must(CatalogAccess(rig.vsam.catalogs(), rig.task()).open({}))
                  ->find<OwnedVolume>("SYSWK2") != nullptr;
    const auto made = std::ranges::count(seen, true);
    EXPECT_TRUE(std::ranges::is_sorted(seen, std::greater{}));
    EXPECT_TRUE(made == done || made == done + 1) << made << " after " << done;
    const auto labels_on = [&](const char* volser) {
      return must(access::Vtoc::open(rig.task(), must(access::find_volume(rig.task(), volser))))
          .files()
          .size();
    };
    EXPECT_EQ(labels_on("SYSWK1"), seen[0] ? 4 : 2);
    EXPECT_EQ(labels_on("SYSWK2"), (seen[1] ? 1 : 0) + (seen[2] ? 1 : 0));
  };
  const auto prepare = [](VsamRig& rig) {
    rig.define(small_cas(ksds_of("OLD", 4, 80)));
    rig.load("OLD", {numbered_record(1, 4, 80)});
  };
  EXPECT_GT(
      (CrashRun{{256 << 10, {{"DOSRES", 16}, {"SYSWK1", 30}, {"SYSWK2", 10}}}, prepare, work, check}
           .run()),
      25);
}

TEST(VsamCrash, ASamEsdsThatWasClosedIsWhole) {
  const access::DiskLabel label{.filename = "OUT",
                                .file_id = "SAM",
                                .code = access::DiskFileCode::vsam,
                                .primary_records = 20,
                                .secondary_records = 20,
                                .record_bytes = 2000};
  const Records all(60, numbered_record(1, 4, 2000));
  bool closed = false;
  const CrashRun test{
      .prepare = [](VsamRig&) {},
      .work =
          [&](VsamRig& rig) {
            closed = false;
            const auto file = must(open_disk_file(
                rig.task(), {.filename = "OUT",
                             .use = access::FileUse::output,
                             .format = {access::RecordForm::fixed_blocked, 2000, 8000},
                             .label = label}));
            for (const std::string& text : all) must(file->put(bytes_of(text)));
            must(file->close());
            closed = true;
          },
      .check =
          [&](VsamRig& rig) {
            if (closed) {
              EXPECT_EQ(rig.read_all("SAM"), all);
            }
          }};
  EXPECT_GT(test.run(), 15);
}

}  // namespace
}  // namespace vse::test
