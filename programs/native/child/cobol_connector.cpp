#include "programs/native/child/cobol_connector.h"

namespace vse::host {

Connector& connector_of(cob_file* file) {
  if (file->file == nullptr) file->file = new Connector;
  return *static_cast<Connector*>(file->file);
}

void set_record(cob_file* file, Bytes record) {
  std::memcpy(file->record->data, record.data(), record.size());
  std::memset(file->record->data + record.size(), ' ', file->record_max - record.size());
  file->record->size = record.size();
  if (file->variable_record != nullptr)
    cob_set_int(file->variable_record, static_cast<int>(record.size()));
}

void set_status(cob_file* file, cob_field* status_item, unsigned status) {
  constexpr unsigned verified = 97;
  const std::array digits{static_cast<std::uint8_t>('0' + status / 10),
                          static_cast<std::uint8_t>('0' + status % 10)};
  std::memcpy(file->file_status, digits.data(), digits.size());
  if (status_item != nullptr) std::memcpy(status_item->data, digits.data(), digits.size());
  static cob_global* const global = cob_get_global_ptr();
  global->cob_error_file = file;
  global->cob_exception_code = 0;
  if (status < 10 || status == verified) return;
  cob_set_exception(status < 20   ? COB_EC_I_O_AT_END
                    : status < 30 ? COB_EC_I_O_INVALID_KEY
                                  : COB_EC_I_O_PERMANENT_ERROR);
}

void conclude(cob_file* file, cob_field* status_item, const CobolAnswer& answer) {
  Connector& connector = connector_of(file);
  connector.was_refused = false;
  if (const Buffer code = connector.vsam_code; code.size() >= 6) {
    put_be16(code, 0, answer.vsam_feedback >> 8);
    put_be16(code, 2, 0);
    put_be16(code, 4, answer.vsam_feedback & 0xFF);
  }
  set_status(file, status_item, answer.status);
}

void refuse(cob_file* file, cob_field* status_item, std::uint8_t status) {
  conclude(file, status_item, {.status = status});
  connector_of(file).was_refused = true;
}

Bytes ask(cob_file* file, CobolRequest request, Bytes data) {
  Connector& connector = connector_of(file);
  request.handle = connector.handle;
  connector.credit = 0;
  return call(Op::cobol_request, native::raw_bytes(request), data);
}

CobolAnswer answer_to(cob_file* file, const CobolRequest& request, Bytes data) {
  Bytes answer = ask(file, request, data);
  return native::take_raw<CobolAnswer>(answer);
}

cob_field* relative_key(const cob_file* file) {
  return file->organization == COB_ORG_RELATIVE && file->nkeys > 0 ? file->keys[0].field : nullptr;
}

std::uint32_t relative_number(const cob_file* file) {
  cob_field* key = relative_key(file);
  const cob_s64_t number = key != nullptr ? cob_get_llint(key) : 0;
  return number < 0 || number > UINT32_MAX ? 0 : static_cast<std::uint32_t>(number);
}

}  // namespace vse::host
