#pragma once

#include "tests/support/results.h"
#include "tests/support/vsam_rig.h"

namespace vse::test {

class VsamTest : public testing::Test {
 protected:
  // Keys of four digits.
  static std::string record(std::uint64_t number, std::size_t bytes = 120) {
    return numbered_record(number, 4, bytes);
  }
  static std::string key(std::uint64_t number) { return record(number, 4); }
  static Records records(const std::vector<int>& numbers, std::size_t bytes = 120) {
    Records all;
    all.reserve(numbers.size());
    for (const int number : numbers) all.push_back(record(number, bytes));
    return all;
  }
  static std::vector<int> numbers(int first, int count, int step = 1) {
    std::vector<int> all(count);
    for (int& number : all) number = std::exchange(first, first + step);
    return all;
  }

  // Four records fill one of its CIs.
  void make_ksds(const std::string& name, const std::vector<int>& keys, std::uint32_t share = 1) {
    vsam::Cluster cluster = ksds_of(name, 4, 120);
    cluster.share_region = share;
    rig.define(cluster);
    if (!keys.empty()) rig.load(name, records(keys));
  }

  vsam::OpenCode open_code(const std::string& name, const vsam::AcbOptions& options = {},
                           access::Task* in = nullptr) {
    const auto acb = rig.try_open(name, options, in);
    return acb ? (*acb)->warning()
               : acb.error().condition.as<vsam::OpenCode>().value_or(vsam::OpenCode::ok);
  }

  MemoryFiles files;
  VsamRig rig{files};
};

}  // namespace vse::test
