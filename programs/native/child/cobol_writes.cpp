// WRITE, REWRITE and DELETE.

#include "programs/native/child/cobol_connector.h"
#include "programs/native/child/cobol_motion.h"

namespace vse::host {
namespace {

bool lacks_its_read(cob_file* file) {
  return file->access_mode == COB_ACCESS_SEQUENTIAL && connector_of(file).was_refused;
}

// Nothing if the record's length is not allowed.
std::optional<Bytes> record_to_write(const cob_file* file, const cob_field* record) {
  const std::size_t length = file->variable_record != nullptr
                                 ? static_cast<std::size_t>(cob_get_int(file->variable_record))
                             : file->record_min == file->record_max ? file->record_max
                                                                    : record->size;
  if (length < file->record_min || length > file->record_max) return std::nullopt;
  return Bytes(file->record->data, length);
}

// True if the record's key is higher than the previous one. Saves it, in EBCDIC, as `next_key`.
bool key_rises(cob_file* file, Connector& connector) {
  if (connector.key_codings.empty()) return true;
  const std::uint8_t* key = file->keys[0].field->data;
  const std::uint8_t* table = start().to_ebcdic.data();
  connector.next_key.resize(connector.key_codings.size());
  for (std::size_t index = 0; index < connector.next_key.size(); ++index) {
    const bool is_raw = native::Coding{connector.key_codings[index]} == native::Coding::raw;
    connector.next_key[index] = is_raw ? key[index] : table[key[index]];
  }
  return chars_of(connector.next_key) > chars_of(connector.last_key);
}

CobolAnswer send_write(cob_file* file, CobolRequest request, Bytes record, bool must_wait) {
  Connector& connector = connector_of(file);
  CobolAnswer answer;
  const bool keeps_key_coding =
      connector.key_codings.empty() || request.layout == connector.credit_layout;
  if (connector.credit > 0 && !must_wait && keeps_key_coding && key_rises(file, connector)) {
    --connector.credit;
    request.handle = connector.handle;
    post(Op::cobol_request, native::raw_bytes(request), record);
  } else {
    Bytes rest = ask(file, request, record);
    answer = native::take_raw<CobolAnswer>(rest);
    if (answer.credit == 0) return answer;
    connector.credit = answer.credit;
    connector.credit_layout = request.layout;
    connector.key_codings = to_vector(rest);
    key_rises(file, connector);
  }
  connector.last_key.swap(connector.next_key);
  return answer;
}

}  // namespace

extern "C" {

void vse_cob_write(cob_file* file, cob_field* record, int options, cob_field* status,
                   unsigned checks_end_of_page) {
  const bool is_sequential = file->access_mode == COB_ACCESS_SEQUENTIAL;
  CobolRequest request{.layout = std::exchange(hints.layout, 0), .verb = Verb::write};
  set_motion(request, options);
  if (file->open_mode != COB_OPEN_OUTPUT &&
      file->open_mode != (is_sequential ? COB_OPEN_EXTEND : COB_OPEN_I_O)) {
    return refuse(file, status, 48);
  }
  const auto bytes = record_to_write(file, record);
  if (!bytes) return refuse(file, status, 44);
  request.number = relative_number(file);
  const bool ends_page = has_linage(file) && follow_linage(file, request);
  const bool asks_printer = checks_end_of_page != 0 && !has_linage(file);
  const CobolAnswer answer = send_write(file, request, *bytes, asks_printer);
  if (is_sequential && answer.status == 0 && relative_key(file) != nullptr)
    cob_set_int(relative_key(file), static_cast<int>(answer.number));
  conclude(file, status, answer);
  if (checks_end_of_page != 0 && (asks_printer ? answer.is_end_of_page : ends_page))
    cob_set_exception(COB_EC_I_O_EOP);
}

void vse_cob_rewrite(cob_file* file, cob_field* record, int /*options*/, cob_field* status) {
  const CobolRequest request{.number = relative_number(file),
                             .layout = std::exchange(hints.layout, 0),
                             .verb = Verb::rewrite};
  if (file->open_mode != COB_OPEN_I_O) return refuse(file, status, 49);
  if (lacks_its_read(file)) return refuse(file, status, 43);
  const auto bytes = record_to_write(file, record);
  if (!bytes) return refuse(file, status, 44);
  conclude(file, status, answer_to(file, request, *bytes));
}

void vse_cob_delete(cob_file* file, cob_field* status) {
  if (file->open_mode != COB_OPEN_I_O) return refuse(file, status, 49);
  if (lacks_its_read(file)) return refuse(file, status, 43);
  const Bytes key =
      file->organization == COB_ORG_INDEXED ? bytes_in(file->keys[0].field) : Buffer{};
  conclude(file, status,
           answer_to(file, {.number = relative_number(file), .verb = Verb::erase}, key));
}

}  // extern "C"
}  // namespace vse::host
