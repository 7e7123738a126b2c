#include "programs/native/cobol/cluster_file.h"

#include "programs/native/cobol/load_credit.h"
#include "programs/native/process/program_link.h"

namespace vse::cobol {
namespace {

using vsam::Feedback;
using vsam::Intent;
using vsam::Processing;

std::uint8_t status_of(Feedback feedback, bool is_sequential_file) {
  switch (feedback) {
    case Feedback::ok: return 0;
    case Feedback::ok_duplicate_key: return 2;
    case Feedback::end_of_data: return 10;
    case Feedback::out_of_sequence:
    case Feedback::key_changed: return 21;
    case Feedback::duplicate_key: return 22;
    case Feedback::not_found:
    case Feedback::invalid_record_number: return 23;
    case Feedback::cannot_extend:
    case Feedback::four_gigabytes:
    case Feedback::outside_key_ranges:
    case Feedback::too_many_pointers: return is_sequential_file ? 34 : 24;
    case Feedback::not_read_for_update: return 43;
    case Feedback::length_changed:
    case Feedback::invalid_length: return 44;
    case Feedback::no_position: return 46;
    case Feedback::held_exclusively: return 93;
    case Feedback::database_unreachable: return 30;
    default: return vsam::return_code(feedback) == 12 ? 30 : 90;
  }
}

// Makes it the next higher key of its length. False if there is none.
bool increment(ByteVector& key) {
  return std::any_of(key.rbegin(), key.rend(), [](std::uint8_t& byte) { return ++byte != 0; });
}

}  // namespace

ClusterFile::ClusterFile(const FileContext& context, std::vector<std::unique_ptr<vsam::Acb>> acbs,
                         bool is_alone)
    : description_(context.description),
      opening_(context.opening),
      cause_(context.cause),
      acbs_(std::move(acbs)),
      is_keyed_(acbs_.front()->key_bytes() != 0 && !acbs_.front()->cluster().is_numbered()),
      is_numbered_(acbs_.front()->cluster().is_numbered()),
      is_alone_(is_alone) {
  for (const auto& acb : acbs_) rpls_.push_back(std::make_unique<vsam::Rpl>(*acb));
}

Result<Outcome> ClusterFile::outcome_of(vsam::Rpl& rpl, Feedback feedback) {
  const bool is_sequential_file = opening_.organisation == native::CobolOrganisation::sequential;
  const Outcome outcome{status_of(feedback, is_sequential_file),
                        static_cast<std::uint16_t>(feedback)};
  if (outcome.status < 24) return outcome;
  const Error error = rpl.error();
  if (error.fault == Fault::cancelled) return error;
  cause_ = error.detail;
  return outcome;
}

vsam::Rpl& ClusterFile::aim(std::size_t index, Processing processing, Intent intent) {
  vsam::Rpl& rpl = *rpls_[index];
  rpl.options = {.access = rpl.options.access, .processing = processing, .intent = intent};
  if (index == 0) base_has_position_ = holds_read_record_ = false;
  return rpl;
}

Bytes ClusterFile::key_of(Bytes record, std::uint64_t number) {
  const vsam::Acb& acb = *acbs_.front();
  if (is_keyed_) return record.subspan(acb.key_offset(), acb.key_bytes());
  if (!is_numbered_) return {};
  put_be32(number_key_, 0, number);
  return number_key_;
}

void ClusterFile::search_for(vsam::Rpl& rpl, Bytes key) const {
  rpl.key = key;
  if (is_numbered_) rpl.number = be32(key);
}

// A record that may be rewritten is held from its READ on, so that nobody's update is lost.
Intent ClusterFile::reading_intent(std::size_t index) const {
  return index == 0 && opening_.mode == CobolMode::update ? Intent::update : Intent::note_position;
}

Result<Outcome> ClusterFile::take_record(std::size_t index, Feedback feedback) {
  vsam::Rpl& rpl = *rpls_[index];
  reference_ = index;
  position_ = succeeded(feedback) ? Position::after_key : Position::none;
  if (!succeeded(feedback)) return outcome_of(rpl, feedback);
  const auto number = static_cast<std::uint32_t>(is_numbered_ ? rpl.record_number() : 0);
  has_just_read_ = true;
  base_has_position_ = index == 0;
  holds_read_record_ = reading_intent(index) == Intent::update;
  if (opening_.mode != CobolMode::input) {
    const Bytes key = key_of(rpl.record(), number);
    read_key_.assign(key.begin(), key.end());
    position_key_ = read_key_;
  }
  return Outcome{.status = status_of(feedback, false),
                 .vsam_feedback = static_cast<std::uint16_t>(feedback),
                 .number = number,
                 .record = rpl.record()};
}

Result<Outcome> ClusterFile::read_next() {
  if (position_ == Position::none) return Outcome{46};
  if (reference_ != 0 || base_has_position_) {
    // A sequential request keeps its position without NSP.
    const Intent intent =
        reading_intent(reference_) == Intent::update ? Intent::update : Intent::no_update;
    return take_record(reference_, aim(reference_, Processing::sequential, intent).get());
  }
  if (position_ == Position::first) {
    position_key_ = is_keyed_ ? ByteVector(acbs_.front()->key_bytes()) : to_vector(key_of({}, 1));
  } else if (position_ == Position::after_key && !increment(position_key_)) {
    return take_record(0, Feedback::end_of_data);
  }
  vsam::Rpl& rpl = aim(0, Processing::direct, reading_intent(0));
  rpl.options.greater_or_equal = true;
  search_for(rpl, position_key_);
  const Feedback feedback = rpl.get();
  return take_record(0, feedback == Feedback::not_found ? Feedback::end_of_data : feedback);
}

Result<Outcome> ClusterFile::read(std::size_t index, Bytes key) {
  vsam::Rpl& rpl = aim(index, Processing::direct, reading_intent(index));
  search_for(rpl, key);
  return take_record(index, rpl.get());
}

Result<Outcome> ClusterFile::start(std::size_t index, Verb verb, Bytes key) {
  reference_ = index;
  position_ = Position::none;
  ByteVector wanted = to_vector(key);
  const bool is_zero = is_numbered_ && be32(key) == 0;
  if ((verb == Verb::start_greater || (verb == Verb::start_at_least && is_zero)) &&
      !increment(wanted))
    return outcome_of(base(), Feedback::not_found);
  vsam::Rpl& rpl = aim(index, Processing::direct, Intent::no_update);
  rpl.options.greater_or_equal = verb != Verb::start_equal;
  rpl.options.generic = is_keyed_ && key.size() < acbs_[index]->key_bytes();
  search_for(rpl, wanted);
  const Feedback feedback = index == 0 ? rpl.get() : rpl.point();
  if (!succeeded(feedback))
    return outcome_of(rpl, feedback == Feedback::end_of_data ? Feedback::not_found : feedback);
  position_ = Position::at_key;
  if (index == 0)
    position_key_ = to_vector(key_of(rpl.record(), is_numbered_ ? rpl.record_number() : 0));
  return Outcome{};
}

Result<> ClusterFile::find_highest_key() {
  if ((!is_keyed_ && !is_numbered_) || acbs_.front()->was_empty()) return {};
  vsam::Rpl rpl(*acbs_.front());
  rpl.options = {.processing = Processing::direct,
                 .direction = vsam::Direction::backward,
                 .last_record = true};
  const Feedback feedback = rpl.get();
  if (feedback == Feedback::not_found || feedback == Feedback::end_of_data) return {};
  if (!succeeded(feedback)) return rpl.error();
  highest_key_ = to_vector(key_of(rpl.record(), is_numbered_ ? rpl.record_number() : 0));
  return {};
}

std::uint32_t ClusterFile::credit() {
  constexpr std::uint32_t writes_between_tries = 32;
  if (!is_keyed_) return is_numbered_ || description_.handles_errors ? 0 : UINT32_MAX;
  const auto [shortest, longest] = acbs_.front()->record_lengths();
  if (!is_alone_ || opening_.shortest < shortest || opening_.longest > longest) return 0;
  if (writes_until_credit_-- > 0) return 0;
  const std::uint32_t credit = load_credit(*acbs_.front());
  writes_until_credit_ = std::max(credit, writes_between_tries);
  return credit;
}

Result<Outcome> ClusterFile::write(std::uint32_t number, Bytes record) {
  if (record.size() < acbs_.front()->record_lengths().shortest)
    return Outcome{44, static_cast<std::uint16_t>(Feedback::invalid_length)};
  if (is_numbered_ && opening_.is_sequential_access)
    number = highest_key_.empty() ? 1 : be32(highest_key_) + 1;
  if (is_numbered_ && number == 0)
    return Outcome{24, static_cast<std::uint16_t>(Feedback::invalid_record_number)};
  const Bytes key = key_of(record, number);
  const bool is_last =
      opening_.mode != CobolMode::update && (key.empty() || chars_of(key) > chars_of(highest_key_));
  if (opening_.is_sequential_access && !is_last)
    return outcome_of(base(), Feedback::out_of_sequence);
  // A record that goes after all the others fills its CI, and any other splits it in half.
  vsam::Rpl& rpl = aim(0, is_last && !is_numbered_ ? Processing::sequential : Processing::direct,
                       Intent::no_update);
  rpl.number = number;
  Outcome outcome = TRY(outcome_of(rpl, rpl.put(record)));
  if (!outcome.succeeded() || !is_last) return outcome;
  highest_key_.assign(key.begin(), key.end());
  outcome.number = number;
  outcome.credit = credit();
  return outcome;
}

// Without a record it erases.
Result<Outcome> ClusterFile::change(Bytes key, std::optional<Bytes> record, bool follows_read) {
  if (opening_.is_sequential_access) {
    if (!follows_read) return Outcome{43};
    if (record && is_keyed_ && !same_bytes(key, read_key_))
      return outcome_of(base(), Feedback::key_changed);
    key = read_key_;
  }
  const bool keeps_position = holds_read_record_ && same_bytes(key, read_key_);
  if (!keeps_position) {
    vsam::Rpl& rpl = aim(0, Processing::direct, Intent::update);
    search_for(rpl, key);
    if (const Feedback found = rpl.get(); !succeeded(found)) return outcome_of(rpl, found);
  }
  vsam::Rpl& rpl = aim(0, Processing::sequential, Intent::update);
  base_has_position_ = keeps_position;
  return outcome_of(rpl, record ? rpl.put(*record) : rpl.erase());
}

Result<Outcome> ClusterFile::serve(const CobolRequest& request, Bytes data) {
  const bool follows_read = std::exchange(has_just_read_, false);
  if (request.key >= rpls_.size()) return native::garbled_request();
  const auto given_key = [&] { return is_numbered_ ? key_of({}, request.number) : data; };
  switch (request.verb) {
    case Verb::read_next: return read_next();
    case Verb::read: return read(request.key, given_key());
    case Verb::start_equal:
    case Verb::start_at_least:
    case Verb::start_greater: return start(request.key, request.verb, given_key());
    case Verb::write: return write(request.number, data);
    case Verb::rewrite:
      if (data.size() < acbs_.front()->record_lengths().shortest)
        return Outcome{44, static_cast<std::uint16_t>(Feedback::invalid_length)};
      return change(key_of(data, request.number), data, follows_read);
    case Verb::erase: return change(given_key(), std::nullopt, follows_read);
    case Verb::close_reel: return Outcome{7};
    default: return Outcome{};
  }
}

Result<Outcome> ClusterFile::close(Verb /*how*/, access::StepEnd end) {
  // As IBM's run-time does, a record is written and erased, so that the file counts as loaded.
  if (is_keyed_ && opening_.mode == CobolMode::output && !opening_.is_sequential_access &&
      highest_key_.empty() && end == access::StepEnd::normal) {
    const ByteVector dummy(acbs_.front()->record_lengths().longest);
    if (TRY(write(0, dummy)).succeeded()) TRY(change(key_of(dummy, 0), std::nullopt, false));
  }
  rpls_.clear();
  Outcome outcome;
  for (; !acbs_.empty(); acbs_.pop_back()) {
    const auto closed = acbs_.back()->close(end);
    if (closed) continue;
    cause_ = closed.error().detail;
    outcome = {30, 0x04B8};
  }
  return outcome;
}

bool ClusterFile::may_read_ahead() const {
  const vsam::Acb& acb = *acbs_.front();
  return opening_.mode == CobolMode::input && acb.cluster().share_region <= 2 &&
         !acb.has_other_writer() && !acb.has_exit();
}

}  // namespace vse::cobol
