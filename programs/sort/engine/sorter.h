#pragma once

#include <functional>
#include <future>

#include "programs/sort/engine/item_buffer.h"
#include "programs/sort/engine/work_space.h"

namespace vse::sort {

// A stable sort of any number of items, in bounded memory. While the caller fills and sorts one
// half of the memory, a second thread writes the other out as a run. That thread also merges.
class Sorter {
 public:
  Sorter(access::Task& task, WorkSpace& space, KeyPlace key, std::size_t memory_bytes);
  Sorter(const Sorter&) = delete;
  Sorter& operator=(const Sorter&) = delete;
  ~Sorter();

  Result<> add(Bytes item) {
    return filling_ && filling_->add(item) ? Result<>{} : add_to_new_buffer(item);
  }
  // Call it once. The Sorter outlives the stream.
  Result<std::unique_ptr<ItemStream>> sorted();
  std::size_t runs_written() const { return runs_written_; }

 private:
  Result<> add_to_new_buffer(Bytes item);
  void start_helper(const std::function<Result<>()>& work);
  Result<> start_writing_full();
  Result<> await_helper();
  Result<> reduce_runs();
  ItemStreams streams_of(std::span<const Run> runs, access::Task& reader) const;

  access::Task& task_;
  // The second thread's Task. It only runs channel programs on the work space.
  access::Task helper_;
  WorkSpace& space_;
  KeyPlace key_;
  std::size_t buffer_bytes_;
  std::unique_ptr<ItemBuffer> filling_;
  std::unique_ptr<ItemBuffer> full_;
  std::vector<Run> runs_;
  std::size_t runs_written_ = 0;
  std::future<Result<>> helping_;
};

}  // namespace vse::sort
