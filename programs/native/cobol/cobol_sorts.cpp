#include "programs/native/cobol/cobol_sorts.h"

#include "access/vsam/open/vsam.h"
#include "programs/native/interface/cobol_protocol.h"
#include "programs/sort/engine/sorter.h"

namespace vse::cobol {
namespace {

constexpr std::size_t sort_memory_bytes = std::size_t{128} << 20;
constexpr std::size_t sorts_at_once_max = 4;
constexpr std::size_t returned_bytes = 128 << 10;

// On the units that a SORT step with one input has for them, unless their EXTENTs say otherwise.
sort::WorkOptions standard_work_files() {
  constexpr unsigned count = 9, first_unit = 3;
  sort::WorkOptions options;
  for (unsigned index = 0; index < count; ++index) {
    options.files.emplace_back(
        fmt::format("SORTWK{}", index + 1),
        *access::LogicalUnit::parse(fmt::format("SYS{:03}", first_unit + index)));
  }
  return options;
}

}  // namespace

class CobolSorts::Sort {
 public:
  Sort(jcl::Step& step, std::uint32_t key_bytes)
      : key_bytes_(key_bytes),
        space_(step.task, step.vsam.catalogs(), standard_work_files()),
        sorter_(std::in_place, step.task, space_, sort::KeyPlace{0, key_bytes}, sort_memory_bytes) {
  }

  Result<> release(Bytes item) {
    if (sorted_ || item.size() <= key_bytes_) return native::garbled_request();
    return sorter_->add(item);
  }

  Result<> retrieve(ByteVector& answer) {
    if (!sorted_) sorted_ = TRY(sorter_->sorted());
    while (!has_ended_ && answer.size() < returned_bytes) {
      const Bytes item = TRY(sorted_->next());
      has_ended_ = item.empty();
      if (has_ended_) break;
      append(answer, native::raw_bytes(narrow<std::uint32_t>(item.size() - key_bytes_)));
      append(answer, item.subspan(key_bytes_));
    }
    return {};
  }

  Result<> end() {
    sorted_.reset();
    sorter_.reset();
    return space_.release();
  }

 private:
  std::uint32_t key_bytes_;
  sort::WorkSpace space_;
  std::optional<sort::Sorter> sorter_;
  std::unique_ptr<sort::ItemStream> sorted_;
  bool has_ended_ = false;
};

CobolSorts::CobolSorts(jcl::Step& step) : step_(step) {}
CobolSorts::~CobolSorts() = default;

Result<> CobolSorts::begin(std::uint32_t key_bytes, ByteVector& answer) {
  if (key_bytes == 0 || key_bytes > native::message_bytes_max) return native::garbled_request();
  if (sorts_.all().size() == sorts_at_once_max)
    return fail(Fault::bad_request, "it is in {} SORT statements already", sorts_at_once_max);
  append(answer, native::raw_bytes(sorts_.add(std::make_unique<Sort>(step_, key_bytes))));
  return {};
}

Result<> CobolSorts::serve(Bytes data, ByteVector& answer) {
  const auto request = native::take_raw<native::SortRequest>(data);
  if (request.verb == native::SortVerb::begin) return begin(request.key_bytes, answer);
  Sort& sort = **TRY(sorts_.find(request.handle));
  if (request.verb == native::SortVerb::release) return sort.release(data);
  if (request.verb == native::SortVerb::retrieve) return sort.retrieve(answer);
  return sorts_.all().extract(request.handle).mapped()->end();
}

Result<> CobolSorts::end_all() {
  for (const auto& [handle, sort] : std::exchange(sorts_.all(), {})) TRY(sort->end());
  return {};
}

}  // namespace vse::cobol
