#include "daemon/system/partition/job_operator.h"

#include "base/text.h"
#include "jcl/cards/statement.h"
#include "jcl/messages/messages.h"

namespace vse::daemon {
namespace {

// Empty if the reply is for any message.
std::string message_id_in(std::string_view reply) {
  const std::size_t equals = reply.find('=');
  if (equals == std::string_view::npos) return "";
  std::string id = upper(reply.substr(0, equals));
  if (id == "PAUSE") id = jcl::message(jcl::Message::pause).substr(0, 5);
  return jcl::starts_with_message_id(id) && id.find(' ') == std::string::npos ? id : "";
}

}  // namespace

std::optional<std::string> take_reply(std::vector<std::string>& replies, std::string_view message) {
  for (const std::string_view wanted : {message.substr(0, message.find(' ')), std::string_view()}) {
    const auto found = std::ranges::find(replies, wanted, message_id_in);
    if (found == replies.end()) continue;
    std::string reply = wanted.empty() ? *found : found->substr(found->find('=') + 1);
    replies.erase(found);
    return reply;
  }
  return std::nullopt;
}

void JobOperator::begin_job(const Job& job) {
  job_ = job.number;
  batch_ = job.batch;
}

void JobOperator::say(const std::string& origin, std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    console_.say(origin, line);
    spool_.add_to_log(job_, console_.format(origin, line) + '\n');
  }
}

std::string JobOperator::ask_as_typed(std::string_view message, std::string_view safe_reply) {
  if (batch_) {
    tell(message);
    auto given = take_reply(batch_->replies, message);
    if (given && observer_ != nullptr) observer_->replied(job_, message, *given);
    const std::string_view source = given ? "--reply" : "THE SITE FILE";
    if (!given && observer_ != nullptr) given = observer_->reply_to(message);
    tell(given ? fmt::format("REPLY '{}' TAKEN FROM {}", *given, source)
               : fmt::format("NO OPERATOR: THE SAFE REPLY '{}' IS TAKEN; --reply GIVES ANOTHER",
                             safe_reply));
    return given.value_or(std::string(safe_reply));
  }
  spool_.add_to_log(job_, console_.format(partition_, message, true) + '\n');
  on_wait(true);
  const auto reply = console_.ask(partition_, message, cancelled_);
  on_wait(false);
  if (reply) spool_.add_to_log(job_, console_.format(partition_, "REPLY '" + *reply + "'") + '\n');
  if (reply && observer_ != nullptr) observer_->replied(job_, message, *reply);
  return reply.value_or(std::string(safe_reply));
}

// Quoted text, such as a file name, keeps its case.
std::string JobOperator::ask(std::string_view message, std::string_view safe_reply) {
  return jcl::upper_outside_quotes(trim(ask_as_typed(message, safe_reply)));
}

void JobOperator::type(Bytes line) { tell(code_page_.decode_field(line)); }

ByteVector JobOperator::inquire(Bytes prompt) {
  return code_page_.encode_lossy(ask(code_page_.decode_field(prompt), ""));
}

}  // namespace vse::daemon
