#include "programs/native/child/c_job.h"
#include "programs/native/interface/c_protocol.h"
#include "programs/native/interface/vse.h"

namespace vse::host {
namespace {

constexpr int vsam_warning = 4;
constexpr int vsam_failure = 8;

native::CFileRequest request_for(const vse_file* file, std::uint32_t track = 0) {
  if (file == nullptr) abend("it used a file that did not open: " + last_error());
  return {file->handle, track};
}

Bytes bytes_at(const void* address, std::size_t length) {
  return {static_cast<const std::uint8_t*>(address), address != nullptr ? length : 0};
}

}  // namespace

extern "C" {

vse_file* vse_open_sized(const vse_dtf* dtf, size_t size) {
  check_structure("DTF", size, sizeof *dtf);
  const auto opened = call_with<native::COpened>(
      Op::c_open, native::CFileOpening{.filename = text_or_empty(dtf->filename),
                                       .unit = text_or_empty(dtf->unit),
                                       .use = dtf->use,
                                       .form = dtf->form,
                                       .record_bytes = dtf->record_size,
                                       .block_bytes = dtf->block_size,
                                       .options = dtf->options});
  if (opened.handle != 0) return new vse_file{opened.handle};
  last_error() = opened.message;
  return nullptr;
}

const void* vse_get(vse_file* file, size_t* length) {
  const Bytes answer = call(Op::c_get, native::raw_bytes(request_for(file)));
  if (length != nullptr) *length = answer.empty() ? 0 : answer.size() - 1;
  if (answer.empty()) return nullptr;
  file->record.reserve(answer.size());
  file->record.assign(answer.begin() + 1, answer.end());
  return file->record.data();
}

void vse_put(vse_file* file, const void* record, size_t length) {
  post(Op::c_put, native::raw_bytes(request_for(file)), bytes_at(record, length));
}

void vse_close(vse_file* file) {
  call(Op::c_close, native::raw_bytes(request_for(file)));
  delete file;
}

uint32_t vse_locate(vse_file* file, uint32_t track, uint16_t* cylinder, uint16_t* head) {
  Bytes answer = call(Op::c_locate, native::raw_bytes(request_for(file, track)));
  const auto found = native::take_raw<native::CTrack>(answer);
  if (track >= found.track_count) return found.track_count;
  if (cylinder != nullptr) *cylinder = static_cast<std::uint16_t>(found.cchh >> 16);
  if (head != nullptr) *head = static_cast<std::uint16_t>(found.cchh);
  return found.track_count;
}

int vse_open_acb_sized(vse_acb* acb, size_t size) {
  check_structure("ACB", size, sizeof *acb);
  if (acb->handle != 0) abend("it opened an ACB that is open, or that it had not cleared");
  const auto opened = call_with<native::COpened>(
      Op::c_open_acb, native::CFileOpening{.filename = text_or_empty(acb->filename),
                                           .password = text_or_empty(acb->password),
                                           .strings = acb->strings,
                                           .options = acb->options});
  acb->handle = opened.handle;
  acb->error = opened.code;
  acb->key_offset = opened.key_offset;
  acb->key_length = opened.key_bytes;
  acb->record_size = opened.record_bytes;
  if (!opened.message.empty()) last_error() = opened.message;
  return opened.handle == 0 ? vsam_failure : opened.code != 0 ? vsam_warning : 0;
}

int vse_close_acb(vse_acb* acb) {
  if (acb->handle == 0) {
    last_error() = "the ACB is not open";
    return vsam_warning;
  }
  const native::CFileRequest request{static_cast<std::uint32_t>(std::exchange(acb->handle, 0))};
  const Bytes failure = call(Op::c_close_acb, native::raw_bytes(request));
  if (failure.empty()) return 0;
  last_error() = chars_of(failure);
  return vsam_failure;
}

int vse_request_sized(vse_rpl* rpl, int request, size_t size) {
  check_structure("RPL", size, sizeof *rpl);
  const Bytes key = bytes_at(rpl->key, rpl->key_length);
  static ByteVector head;
  head.clear();
  append(head, native::raw_bytes(native::CRplRequest{
                   rpl->number, static_cast<std::uint32_t>(rpl->acb->handle),
                   static_cast<std::uint32_t>(rpl->handle), static_cast<std::uint32_t>(request),
                   rpl->options, static_cast<std::uint32_t>(key.size()), rpl->area_length}));
  append(head, key);
  Bytes rest =
      call(Op::c_request, head, bytes_at(rpl->area, request == VSE_PUT ? rpl->record_length : 0));
  const auto answer = native::take_raw<native::CRplAnswer>(rest);
  const int return_code = static_cast<int>(answer.feedback >> 8);
  rpl->handle = answer.rpl;
  rpl->feedback = answer.feedback & 0xFF;
  if (request == VSE_GET) rpl->record_length = answer.record_bytes;
  if (return_code != 0) {
    last_error() = chars_of(rest);
  } else {
    rpl->number = answer.number;
    copy_bytes(rest, {static_cast<std::uint8_t*>(rpl->area), rpl->area_length});
  }
  return return_code;
}

}  // extern "C"
}  // namespace vse::host
