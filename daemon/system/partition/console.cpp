#include "daemon/system/partition/console.h"

#include "base/memory_reserve.h"
#include "base/text.h"

namespace vse::daemon {

// A static partition's reply id is its number, as on a VSE.
Console::Console(const Clock& clock, const std::vector<std::string>& partitions)
    : clock_(clock), reply_ids_{{"BG", 0}, {"F1", 1}, {"AR", 15}} {
  unsigned next_free = 45;
  for (const std::string& name : partitions) {
    const auto number = name[0] == 'F' ? parse_number(name.substr(1), 12).value_or(0) : 0;
    if (name != "BG") reply_ids_[name] = number > 1U ? static_cast<unsigned>(number) : next_free++;
  }
}

std::string Console::format(const std::string& origin, std::string_view text, bool asks) const {
  return fmt::format("{}{}{:04} {}", origin, asks ? '-' : ' ', reply_ids_.at(origin),
                     printable(text));
}

void Console::notify() {
  lines_changed_.notify_all();
  watchers_.notify_all();
}

const ConsoleLine& Console::add(std::string text, bool awaits_reply) {
  lines_.push_back(
      {lines_.empty() ? 1 : lines_.back().id + 1, clock_.now(), std::move(text), awaits_reply});
  if (lines_.size() > lines_kept) lines_.pop_front();
  notify();
  return lines_.back();
}

void Console::say(const std::string& origin, std::string_view text) {
  const std::lock_guard lock(mutex_);
  add(format(origin, text), false);
}

std::optional<std::string> Console::ask(const std::string& origin, std::string_view text,
                                        const std::atomic<bool>& give_up) {
  // A question that failed half way would stay open for ever.
  const MemoryShield shield;
  std::unique_lock lock(mutex_);
  Question& question = questions_[reply_ids_.at(origin)];
  question = {add(format(origin, text, true), true)};
  replies_changed_.wait(lock, [&] { return question.reply || give_up; });
  if (const std::uint64_t first = lines_.front().id; question.line.id >= first) {
    lines_[question.line.id - first].awaits_reply = false;
  }
  std::optional<std::string> reply = std::move(question.reply);
  questions_.erase(reply_ids_.at(origin));
  notify();
  return reply;
}

void Console::interrupt() {
  const std::lock_guard lock(mutex_);
  replies_changed_.notify_all();
}

Result<> Console::reply(unsigned reply_id, std::string text) {
  const std::lock_guard lock(mutex_);
  const auto found = questions_.find(reply_id);
  if (found == questions_.end() || found->second.reply) {
    return fail(Fault::bad_request, "no message waits for reply {}; REPLYID lists those that do",
                reply_id);
  }
  found->second.reply = std::move(text);
  replies_changed_.notify_all();
  return {};
}

std::vector<ConsoleLine> Console::open_replies() const {
  const std::lock_guard lock(mutex_);
  std::vector<ConsoleLine> open;
  for (const auto& [reply_id, question] : questions_) {
    if (!question.reply) open.push_back(question.line);
  }
  return open;
}

bool Console::awaits_reply(const std::string& origin) const {
  const std::lock_guard lock(mutex_);
  return questions_.contains(reply_ids_.at(origin));
}

std::vector<ConsoleLine> Console::last_lines(std::size_t count) const {
  const std::lock_guard lock(mutex_);
  return {lines_.end() - static_cast<std::ptrdiff_t>(std::min(count, lines_.size())), lines_.end()};
}

std::vector<ConsoleLine> Console::lines_after(std::uint64_t id, std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  lines_changed_.wait_for(lock, timeout,
                          [&] { return closed_ || (!lines_.empty() && lines_.back().id > id); });
  return {std::ranges::upper_bound(lines_, id, {}, &ConsoleLine::id), lines_.end()};
}

void Console::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  notify();
}

bool Console::is_closed() const {
  const std::lock_guard lock(mutex_);
  return closed_;
}

}  // namespace vse::daemon
