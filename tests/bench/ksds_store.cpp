#include "access/vsam/catalog/manage/define_space.h"
#include "tests/bench/keyed_store.h"
#include "tests/bench/race.h"
#include "tests/support/results.h"
#include "tests/support/vsam_rig.h"

namespace vse::bench {
namespace {

const std::vector<std::string> bench_volumes{"BENCH1", "BENCH2", "BENCH3"};

std::shared_ptr<test::VsamRig> make_system(std::size_t buffer_bytes) {
  test::VsamRigOptions options{buffer_bytes, {{"DOSRES", 20}, {"SYSWK1", 20}}};
  for (const std::string& volser : bench_volumes) options.disks.push_back({volser, 3339});
  auto rig = std::make_shared<test::VsamRig>(host_files(), options);
  vsam::CatalogAccess access(rig->vsam.catalogs(), rig->task());
  for (const std::string& volser : bench_volumes)
    test::must(
        define_space(access, *test::must(access.open({})), {.volser = volser, .dedicate = true}));
  test::must(access.commit());
  return rig;
}

class KsdsStore final : public KeyedStore {
 public:
  KsdsStore(std::shared_ptr<test::VsamRig> rig, const std::string& partition,
            const std::vector<std::string>& volumes, bool extra_large)
      : rig_(std::move(rig)), task_(rig_->add_task(partition)) {
    vsam::Cluster cluster = test::ksds_of(partition, key_bytes, record_bytes);
    cluster.extra_large = extra_large;
    cluster.data = {.space = {vsam::SpaceUnit::cylinders, 300, 300},
                    .requested_ci_bytes = 4096,
                    .volumes = volumes};
    rig_->define(cluster);
  }

  void open(Work work) override {
    acb_ = rig_->open(task_.partition, {.output = work != Work::read}, &task_);
    rpl_.emplace(*acb_);
    if (work == Work::insert) rpl_->options.processing = vsam::Processing::direct;
  }
  void put(Bytes record) override {
    if (rpl_->put(record) != vsam::Feedback::ok) check(false, rpl_->error().detail);
  }
  bool get(Bytes key, Buffer area) override {
    rpl_->options.processing = vsam::Processing::direct;
    rpl_->key = key;
    return next(area);
  }
  bool next(Buffer area) override {
    rpl_->area = area;
    return rpl_->get() == vsam::Feedback::ok;
  }
  void close() override {
    rpl_.reset();
    test::must(acb_->close());
  }

 private:
  std::shared_ptr<test::VsamRig> rig_;
  access::Task& task_;
  std::unique_ptr<vsam::Acb> acb_;
  std::optional<vsam::Rpl> rpl_;
};

}  // namespace

std::unique_ptr<KeyedStore> make_ksds(std::size_t buffer_bytes, bool extra_large) {
  return std::make_unique<KsdsStore>(make_system(buffer_bytes), "F2", bench_volumes, extra_large);
}

std::vector<std::unique_ptr<KeyedStore>> make_ksds_for_partitions(std::size_t count) {
  const auto rig = make_system(count * vsam::Vsam::default_buffer_bytes);
  std::vector<std::unique_ptr<KeyedStore>> stores(count);
  for (std::size_t index = 0; index < count; ++index)
    stores[index] = std::make_unique<KsdsStore>(rig, fmt::format("F{}", 2 + index),
                                                std::vector{bench_volumes.at(index)}, false);
  return stores;
}

}  // namespace vse::bench
