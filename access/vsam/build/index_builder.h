#pragma once

#include <functional>

#include "access/vsam/requests/rpl.h"

namespace vse::vsam {

// A base record that the index will not reach.
struct UnindexedRecord {
  enum class Kind { no_key, not_unique, too_many };
  Kind kind;
  Bytes key;
  Bytes pointer;
  bool pointer_is_rba = false;
  std::size_t count = 1;  // the number of excess pointers
};

struct BuildOptions {
  std::string password;
  bool password_checked = false;
  // For the work file of a sort that needs one; by default, the index's own.
  std::vector<std::string> work_volumes;
  std::size_t sort_bytes = 64 << 20;
  std::function<void(const UnindexedRecord&)> on_unindexed = [](const UnindexedRecord&) {};
};

// Fills an empty or reusable alternate index, named by itself or by a path, from its open base.
// Gives the index's name. A failure leaves no part of the new contents.
Result<std::string> build_index(Vsam& vsam, access::Task& task, Acb& base,
                                const FileName& index_or_path, const BuildOptions& options);

}  // namespace vse::vsam
