// OPEN, CLOSE, READ and START.

#include "programs/native/child/cobol_connector.h"
#include "programs/native/child/cobol_motion.h"
#include "programs/native/child/modules.h"

namespace vse::host {
namespace {

constexpr std::uint32_t read_ahead_max = 4096;

bool is_open(const cob_file* file) {
  return file->open_mode != COB_OPEN_CLOSED && file->open_mode != COB_OPEN_LOCKED;
}

bool may_read(const cob_file* file) {
  return file->open_mode == COB_OPEN_INPUT || file->open_mode == COB_OPEN_I_O;
}

// Takes one answer and its record from the front of `answers`.
void deliver(cob_file* file, cob_field* status_item, Bytes& answers) {
  const auto answer = native::take_raw<CobolAnswer>(answers);
  if (answer.status < 10) {
    set_record(file, answers.first(answer.length));
    answers = answers.subspan(answer.length);
    if (cob_field* key = relative_key(file)) cob_set_int(key, static_cast<int>(answer.number));
  }
  conclude(file, status_item, answer);
}

// A request that sets the position anew, by `key` or by the relative key.
Bytes search(cob_file* file, Verb verb, const cob_field* key) {
  Connector& connector = connector_of(file);
  connector.unread = {};
  connector.batch = 1;
  if (file->organization != COB_ORG_INDEXED)
    return ask(file, {.number = relative_number(file), .verb = verb});
  // A START may name a prefix of a key, and two keys may start at the same offset.
  std::size_t chosen = file->nkeys;
  for (std::size_t index = file->nkeys; index-- > 0;) {
    const cob_field* candidate = file->keys[index].field;
    if (candidate->data != key->data) continue;
    if (chosen == file->nkeys || file->keys[chosen].field->size != key->size) chosen = index;
  }
  if (chosen == file->nkeys) cobol_abend("the item is no key of its file");
  return ask(file, {.verb = verb, .key = static_cast<std::uint8_t>(chosen)},
             bytes_in(key).first(std::min(key->size, file->keys[chosen].field->size)));
}

}  // namespace

native::CobolOpening identify(const cob_file* file) {
  return {
      .module = module_at(file->assign->data),
      .file = static_cast<std::uint32_t>(std::stoul(std::string(chars_of(bytes_in(file->assign))))),
      .shortest = static_cast<std::uint32_t>(file->record_min),
      .longest = static_cast<std::uint32_t>(file->record_max)};
}

void file_abend(const cob_file* file) {
  add_cobol_location();
  const std::string status(chars_of({file->file_status, 2}));
  call(Op::cobol_unhandled, bytes_of(status + file->select_name));
  abend("");
}

extern "C" {

void vse_cob_open(cob_file* file, int mode, int /*sharing*/, cob_field* status) {
  const Hints given = std::exchange(hints, {});
  if (file->open_mode == COB_OPEN_LOCKED) return refuse(file, status, 38);
  if (is_open(file)) return refuse(file, status, 41);
  Connector& connector = connector_of(file) = {.vsam_code = given.vsam_code};
  native::CobolOpening opening = identify(file);
  opening.mode = static_cast<native::CobolMode>(mode - COB_OPEN_INPUT);
  opening.is_sequential_access = file->access_mode == COB_ACCESS_SEQUENTIAL;
  opening.is_optional = file->flag_optional != 0;
  opening.no_rewind = given.no_rewind;
  opening.reversed = given.reversed;
  opening.password = given.password;
  if (file->organization == COB_ORG_RELATIVE)
    opening.organisation = native::CobolOrganisation::relative;
  if (file->organization == COB_ORG_INDEXED) {
    opening.organisation = native::CobolOrganisation::indexed;
    for (const cob_file_key& key : std::span(file->keys, file->nkeys)) {
      opening.keys.push_back({static_cast<std::uint32_t>(key.field->data - file->record->data),
                              static_cast<std::uint32_t>(key.field->size), key.tf_duplicates != 0});
    }
  }
  Bytes rest = call(Op::cobol_open, native::encoded(opening));
  const auto answer = native::take_raw<CobolAnswer>(rest);
  connector.handle = answer.number;
  if (connector.handle != 0) file->open_mode = static_cast<unsigned char>(mode);
  if (has_linage(file)) begin_page(file);
  conclude(file, status, answer);
}

void vse_cob_close(cob_file* file, cob_field* status, int how, int is_cancel) {
  if (file == nullptr || (is_cancel != 0 && !is_open(file))) return;
  if (!is_open(file)) return refuse(file, status, 42);
  const Verb verb = how == COB_CLOSE_NORMAL      ? Verb::close
                    : how == COB_CLOSE_LOCK      ? Verb::close_lock
                    : how == COB_CLOSE_NO_REWIND ? Verb::close_no_rewind
                                                 : Verb::close_reel;
  const CobolAnswer answer = answer_to(file, {.verb = verb});
  if (verb != Verb::close_reel)
    file->open_mode = verb == Verb::close_lock ? COB_OPEN_LOCKED : COB_OPEN_CLOSED;
  conclude(file, status, answer);
  if (is_cancel != 0) delete static_cast<Connector*>(std::exchange(file->file, nullptr));
}

void vse_cob_read_next(cob_file* file, cob_field* status, int options) {
  if (!may_read(file)) return refuse(file, status, 47);
  if ((options & COB_READ_PREVIOUS) != 0) cobol_abend("READ PREVIOUS is not in VSE's COBOL");
  Connector& connector = connector_of(file);
  if (connector.unread.empty()) {
    const Bytes answers = ask(file, {.number = connector.batch, .verb = Verb::read_next});
    connector.ahead.assign(answers.begin(), answers.end());
    connector.unread = connector.ahead;
    connector.batch = std::min(2 * connector.batch, read_ahead_max);
  }
  deliver(file, status, connector.unread);
}

void vse_cob_read(cob_file* file, cob_field* key, cob_field* status, int options) {
  if (key == nullptr) return vse_cob_read_next(file, status, options);
  if (!may_read(file)) return refuse(file, status, 47);
  Bytes answer = search(file, Verb::read, key);
  deliver(file, status, answer);
}

void vse_cob_start(cob_file* file, int condition, cob_field* key, cob_field* /*length*/,
                   cob_field* status) {
  if (!may_read(file)) return refuse(file, status, 47);
  if (condition != COB_EQ && condition != COB_GE && condition != COB_GT)
    cobol_abend("START takes only EQUAL, GREATER and NOT LESS in VSE's COBOL");
  Bytes answer = search(file,
                        condition == COB_EQ   ? Verb::start_equal
                        : condition == COB_GE ? Verb::start_at_least
                                              : Verb::start_greater,
                        key);
  conclude(file, status, native::take_raw<CobolAnswer>(answer));
}

}  // extern "C"
}  // namespace vse::host
