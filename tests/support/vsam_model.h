#pragma once

#include <map>
#include <random>

#include "tests/support/vsam_rig.h"

namespace vse::test {

// Makes seeded random requests of an open cluster, and checks each answer against a std::map. The
// cluster's own description decides which records and requests are possible.
class ModelRun {
 public:
  // Records by key; numbers and RBAs are keys of twenty digits.
  using Model = std::map<std::string, std::string>;

  ModelRun(vsam::Cluster cluster, unsigned seed, std::uint32_t key_count);

  // `growth` is the percentage of changes that add a record.
  void run(vsam::Acb& acb, int requests, unsigned growth);
  // Reads it all, forward and backward.
  void compare(vsam::Acb& acb);
  const Model& model() const { return model_; }
  // Inserts and updates that the cluster refused for lack of space.
  int refusals() const { return refusals_; }

 private:
  bool is_keyed() const { return cluster_.organisation == vsam::Organisation::ksds; }
  bool is_esds() const { return cluster_.organisation == vsam::Organisation::esds; }
  std::uint32_t pick(std::size_t count) { return static_cast<std::uint32_t>(random_() % count); }
  std::string random_key();
  std::string known_key();
  std::string record_for(const std::string& key);
  void aim(Requests& requests, const std::string& key) const;
  bool accepted(vsam::Feedback feedback);
  void insert(Requests& requests);
  void insert_run(Requests& requests);
  void change(Requests& requests);
  void read(Requests& requests);
  void browse(Requests& requests);
  void search_generic(Requests& requests);

  vsam::Cluster cluster_;
  std::mt19937 random_;
  std::uint32_t key_count_;
  Model model_;
  int refusals_ = 0;
};

}  // namespace vse::test
