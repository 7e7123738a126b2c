#include <cstdarg>
#include <map>

#include "programs/native/child/cobol_connector.h"
#include "programs/native/child/cobol_sort_key.h"

namespace vse::host {
namespace {

using native::SortRequest;
using native::SortVerb;

// False at the end of the file. Any other failure is an abend.
bool got_record(const cob_file* file) {
  const std::string_view status = chars_of({file->file_status, 2});
  if (status[0] != '0' && status != "10" && status != "97") file_abend(file);
  return status != "10";
}

void move_record(const cob_file* from, cob_file* to) {
  const std::size_t moved = std::min(from->record->size, to->record_max);
  std::memmove(to->record->data, from->record->data, moved);
  std::memset(to->record->data + moved, ' ', to->record_max - moved);
  to->record->size = std::clamp(moved, to->record_min, to->record_max);
  if (to->variable_record != nullptr)
    cob_set_int(to->variable_record, static_cast<int>(to->record->size));
}

constexpr unsigned status_at_end = 10;
constexpr int sort_return_to_stop = 16;

// A SORT or MERGE statement that has begun. The partition does the sorting.
struct SortStatement {
  const unsigned char* collation = nullptr;
  const int* sort_return = nullptr;
  cob_field* status_item = nullptr;
  std::vector<SortKey> keys;
  ByteVector head;  // of a RELEASE: the request, and then the keys
  std::uint32_t handle = 0;
  bool is_returning = false;
  ByteVector returned;
  Bytes unread;

  bool is_stopped() const { return sort_return != nullptr && *sort_return == sort_return_to_stop; }
};
std::map<const cob_file*, SortStatement>& sort_statements =
    *new std::map<const cob_file*, SortStatement>;

// GnuCOBOL does not signal the last key, so the sort is begun at the first record.
SortStatement& begun_sort(const cob_file* file) {
  const auto found = sort_statements.find(file);
  if (found == sort_statements.end()) cobol_abend("a RELEASE or RETURN is outside its file's SORT");
  SortStatement& sort = found->second;
  if (sort.handle != 0) return sort;
  std::size_t key_bytes = 0;
  for (const SortKey& key : sort.keys) key_bytes += key.size();
  Bytes answer =
      call(Op::cobol_sort,
           native::raw_bytes(SortRequest{.key_bytes = static_cast<std::uint32_t>(key_bytes)}));
  sort.handle = native::take_raw<std::uint32_t>(answer);
  sort.head = to_vector(native::raw_bytes(SortRequest{SortVerb::release, sort.handle}));
  sort.head.resize(sizeof(SortRequest) + key_bytes);
  return sort;
}

void end_sort(const cob_file* file) {
  const auto ended = sort_statements.extract(file);
  if (ended && ended.mapped().handle != 0)
    call(Op::cobol_sort, native::raw_bytes(SortRequest{SortVerb::end, ended.mapped().handle}));
}

}  // namespace

extern "C" {

void vse_cob_file_sort_init(cob_file* file, unsigned /*keys*/, const unsigned char* collation,
                            void* sort_return, cob_field* status) {
  // A GO TO may have left the previous sort unfinished.
  end_sort(file);
  if (sort_return != nullptr) *static_cast<int*>(sort_return) = 0;
  if (collation == nullptr)
    collation = cob_get_global_ptr()->cob_current_module->collating_sequence;
  sort_statements[file] = {system_collation(collation), static_cast<const int*>(sort_return),
                           status};
  set_status(file, status, 0);
}

void vse_cob_file_sort_init_key(cob_file* file, cob_field* key, int direction, unsigned offset) {
  SortStatement& sort = sort_statements.at(file);
  const Bytes codings = call(Op::cobol_sort_codings, native::encoded(identify(file)));
  sort.keys.emplace_back(*key, direction == COB_DESCENDING, sort.collation,
                         codings.subspan(std::min<std::size_t>(offset, codings.size())));
}

void vse_cob_file_sort_close(cob_file* file) {
  const auto found = sort_statements.find(file);
  set_status(file, found != sort_statements.end() ? found->second.status_item : nullptr, 0);
  end_sort(file);
}

void vse_cob_file_release(cob_file* file) {
  const std::size_t named = std::exchange(hints.release_length, 0);
  SortStatement& sort = begun_sort(file);
  if (sort.is_returning) cobol_abend("a RELEASE comes after a RETURN");
  set_status(file, sort.status_item, 0);
  if (sort.is_stopped()) return;
  Buffer rest = Buffer(sort.head).subspan(sizeof(SortRequest));
  for (SortKey& key : sort.keys) {
    key.encode(rest.first(key.size()));
    rest = rest.subspan(key.size());
  }
  const std::size_t length =
      file->variable_record != nullptr ? cob_get_int(file->variable_record) : named;
  post(Op::cobol_sort, sort.head,
       {file->record->data,
        std::clamp(length, std::max<std::size_t>(file->record_min, 1), file->record_max)});
}

void vse_cob_file_return(cob_file* file) {
  SortStatement& sort = begun_sort(file);
  sort.is_returning = true;
  if (sort.unread.empty() && !sort.is_stopped()) {
    const Bytes records =
        call(Op::cobol_sort, native::raw_bytes(SortRequest{SortVerb::retrieve, sort.handle}));
    sort.returned.assign(records.begin(), records.end());
    sort.unread = sort.returned;
  }
  if (sort.unread.empty() || sort.is_stopped())
    return set_status(file, sort.status_item, status_at_end);
  const auto length = native::take_raw<std::uint32_t>(sort.unread);
  set_record(file, sort.unread.first(length));
  sort.unread = sort.unread.subspan(length);
  set_status(file, sort.status_item, 0);
}

void vse_cob_file_sort_using(cob_file* sort, cob_file* input) {
  vse_cob_open(input, COB_OPEN_INPUT, 0, nullptr);
  got_record(input);
  while (vse_cob_read_next(input, nullptr, COB_READ_NEXT), got_record(input)) {
    move_record(input, sort);
    hints.release_length = sort->record->size;
    vse_cob_file_release(sort);
  }
  vse_cob_close(input, nullptr, COB_CLOSE_NORMAL, 0);
  got_record(input);
}

void vse_cob_file_sort_giving(cob_file* sort, std::size_t count, ...) {
  if (begun_sort(sort).is_stopped()) return;
  std::vector<cob_file*> outputs;
  va_list arguments;
  va_start(arguments, count);
  while (count-- > 0) outputs.push_back(va_arg(arguments, cob_file*));
  va_end(arguments);
  for (cob_file* output : outputs) {
    vse_cob_open(output, COB_OPEN_OUTPUT, 0, nullptr);
    got_record(output);
  }
  while (vse_cob_file_return(sort), sort->file_status[0] == '0') {
    for (cob_file* output : outputs) {
      move_record(sort, output);
      vse_cob_write(output, output->record, 0, nullptr, 0);
      got_record(output);
    }
  }
  for (cob_file* output : outputs) {
    vse_cob_close(output, nullptr, COB_CLOSE_NORMAL, 0);
    got_record(output);
  }
}

}  // extern "C"
}  // namespace vse::host
