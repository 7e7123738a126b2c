#include "tests/support/vsam_model.h"

#include <set>

#include "base/text.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using vsam::Direction;
using vsam::Feedback;
using vsam::Intent;
using vsam::Processing;

std::string number_key(std::uint64_t number) { return fmt::format("{:020}", number); }

}  // namespace

ModelRun::ModelRun(vsam::Cluster cluster, unsigned seed, std::uint32_t key_count)
    : cluster_(std::move(cluster)), random_(seed), key_count_(key_count) {}

// Adjacent keys share prefixes of varying length, so that keys compress unevenly. X'00' and X'FF'
// bytes exercise the edge cases of that compression.
std::string ModelRun::random_key() {
  const std::uint32_t number = pick(key_count_);
  if (!is_keyed()) return number_key(number + 1);
  constexpr std::string_view digits("\x00\x01\x40\xC1\xF0\xFE\xFF", 7);
  std::string key(cluster_.key_bytes, '\0');
  std::mt19937 front(number / 40);
  for (char& byte : key) byte = digits[front() % digits.size()];
  for (std::uint32_t place = 1, rest = number; place <= std::min(cluster_.key_bytes, 3U);
       ++place, rest /= 7)
    key[key.size() - place] = digits[rest % 7];
  return key;
}

std::string ModelRun::known_key() {
  const auto found = model_.lower_bound(
      is_esds() && !model_.empty() ? number_key(pick(*parse_number(model_.rbegin()->first) + 1))
                                   : random_key());
  return found != model_.end() ? found->first
         : model_.empty()      ? random_key()
                               : model_.begin()->first;
}

std::string ModelRun::record_for(const std::string& key) {
  const std::size_t shortest = std::max(cluster_.key_offset + cluster_.key_bytes, 1U);
  const std::size_t longest =
      pick(8) == 0 ? cluster_.record_bytes_max
                   : std::min(cluster_.record_bytes_max, 2 * cluster_.average_record_bytes);
  const bool fixed = cluster_.average_record_bytes == cluster_.record_bytes_max;
  std::string record(fixed          ? longest
                     : pick(3) == 0 ? cluster_.average_record_bytes
                                    : shortest + pick(longest - shortest + 1),
                     static_cast<char>(pick(256)));
  for (std::size_t at = 0; at < record.size(); at += 29) record[at] = static_cast<char>(pick(256));
  return is_keyed() ? record.replace(cluster_.key_offset, key.size(), key) : record;
}

void ModelRun::aim(Requests& requests, const std::string& key) const {
  requests.options = {.access = requests.options.access, .processing = Processing::direct};
  requests.key = bytes_of(key);
  if (!is_keyed()) requests.number = *parse_number(key);
}

bool ModelRun::accepted(Feedback feedback) {
  if (feedback == Feedback::cannot_extend) {
    ++refusals_;
    return false;
  }
  EXPECT_EQ(feedback, Feedback::ok);
  return true;
}

void ModelRun::insert(Requests& requests) {
  const std::string key = random_key();
  const std::string record = record_for(key);
  aim(requests, key);
  const Feedback feedback = requests.put(bytes_of(record));
  if (!is_esds() && model_.contains(key)) {
    ASSERT_EQ(feedback, Feedback::duplicate_key);
  } else if (accepted(feedback)) {
    const std::string placed = is_esds() ? number_key(requests.rba()) : key;
    ASSERT_TRUE(!is_esds() || model_.empty() || placed > model_.rbegin()->first);
    model_[placed] = record;
  }
}

void ModelRun::insert_run(Requests& requests) {
  std::set<std::string> keys;
  for (int count = 0; count < 12; ++count) keys.insert(random_key());
  requests.end_request();
  requests.options = {};
  for (const std::string& key : keys) {
    const std::string record = record_for(key);
    const Feedback feedback = requests.append(record);
    if (model_.contains(key)) {
      ASSERT_EQ(feedback, Feedback::duplicate_key);
    } else if (accepted(feedback)) {
      model_[key] = record;
    }
  }
}

void ModelRun::change(Requests& requests) {
  const std::string key = known_key();
  aim(requests, key);
  requests.options.intent = Intent::update;
  if (!model_.contains(key)) return;
  ASSERT_EQ(requests.get(), Feedback::ok);
  ASSERT_EQ(requests.text(), model_[key]);
  if (!is_esds() && pick(4) != 0) {
    ASSERT_EQ(requests.erase(), Feedback::ok);
    model_.erase(key);
    return;
  }
  std::string record = record_for(key);
  if (is_esds()) record.resize(model_[key].size(), '*');
  const Feedback feedback = requests.rewrite(record);
  // A compressed record must keep its stored length in an ESDS.
  if (is_esds() && cluster_.compressed && feedback == Feedback::length_changed) return;
  if (accepted(feedback)) model_[key] = record;
}

void ModelRun::read(Requests& requests) {
  const std::string key = pick(2) == 0 ? random_key() : known_key();
  aim(requests, key);
  requests.options.greater_or_equal = !is_esds() && pick(3) == 0;
  const auto expected =
      requests.options.greater_or_equal ? model_.lower_bound(key) : model_.find(key);
  if (expected == model_.end()) {
    ASSERT_EQ(requests.get(), is_esds() ? Feedback::invalid_rba : Feedback::not_found);
  } else {
    ASSERT_EQ(requests.get(), Feedback::ok);
    ASSERT_EQ(requests.text(), expected->second);
  }
}

// Erases some of the records that it passes, which must not disturb its position.
void ModelRun::browse(Requests& requests) {
  const std::string key = known_key();
  auto at = model_.find(key);
  if (at == model_.end()) return;
  aim(requests, key);
  const bool forward = pick(2) == 0;
  requests.options.processing = Processing::sequential;
  requests.options.direction = forward ? Direction::forward : Direction::backward;
  ASSERT_EQ(requests.point(), Feedback::ok);
  requests.options.intent = Intent::update;
  for (std::uint32_t left = pick(30); left > 0; --left) {
    ASSERT_EQ(requests.get(), at == model_.end() ? Feedback::end_of_data : Feedback::ok);
    if (at == model_.end()) return;
    ASSERT_EQ(requests.text(), at->second);
    const auto passed = std::exchange(at, forward                ? std::next(at)
                                          : at == model_.begin() ? model_.end()
                                                                 : std::prev(at));
    if (is_esds() || pick(30) != 0) continue;
    ASSERT_EQ(requests.erase(), Feedback::ok);
    model_.erase(passed);
  }
}

void ModelRun::search_generic(Requests& requests) {
  const std::string prefix = random_key().substr(0, 1 + pick(cluster_.key_bytes));
  aim(requests, prefix);
  requests.options.generic = true;
  const auto expected = model_.lower_bound(prefix);
  const bool exists = expected != model_.end() && expected->first.starts_with(prefix);
  ASSERT_EQ(requests.get(), exists ? Feedback::ok : Feedback::not_found);
  ASSERT_TRUE(!exists || requests.text() == expected->second);
}

void ModelRun::run(vsam::Acb& acb, int requests_to_make, unsigned growth) {
  Requests requests(acb);
  for (int turn = 0; turn < requests_to_make && !testing::Test::HasFailure(); ++turn) {
    const std::uint32_t kind = pick(100);
    if (kind < 70) {
      pick(100) >= growth      ? change(requests)
      : is_keyed() && kind < 3 ? insert_run(requests)
                               : insert(requests);
    } else if (kind < 90) {
      read(requests);
    } else {
      is_keyed() && kind < 95 ? search_generic(requests) : browse(requests);
    }
  }
}

void ModelRun::compare(vsam::Acb& acb) {
  Requests requests(acb);
  for (const auto& [key, record] : model_) {
    ASSERT_EQ(requests.next(), Feedback::ok);
    ASSERT_EQ(requests.text(), record);
  }
  ASSERT_EQ(requests.next(), Feedback::end_of_data);
  requests.options.direction = Direction::backward;
  requests.options.last_record = true;
  ASSERT_EQ(requests.point(), model_.empty() ? Feedback::not_found : Feedback::ok);
  for (auto expected = model_.rbegin(); expected != model_.rend(); ++expected) {
    ASSERT_EQ(requests.previous(), Feedback::ok);
    ASSERT_EQ(requests.text(), expected->second);
  }
  ASSERT_EQ(requests.previous(), model_.empty() ? Feedback::no_position : Feedback::end_of_data);
}

}  // namespace vse::test
