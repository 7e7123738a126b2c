#include "daemon/network/reader/reader_session.h"

#include "base/text.h"
#include "daemon/network/http/http.h"
#include "daemon/network/users/credentials.h"
#include "daemon/system/jobs/deck_intake.h"
#include "daemon/system/jobs/job_output.h"

namespace vse::daemon {
namespace {

constexpr std::size_t first_line_bytes_max = 1024;

class ReaderSession {
 public:
  ReaderSession(System& system, Stream& stream)
      : system_(system), stream_(stream), intake_(system) {}

  Result<> run() {
    const auto opened = read_opening();
    if (opens_like_http(opening_)) {
      tell_console("the connection spoke HTTP or TLS, and was dropped");
      return {};
    }
    const auto read = opened ? read_deck() : opened;
    if (!read) tell_console(read.error().detail);
    if (!read) TRY(send(jcl::numbered(read.error(), jcl::Message::deck_refused).detail));
    // What follows a broken limit is not worth keeping; what a broken connection left may be.
    if (read || read.error().fault != Fault::bad_request) TRY(hold_unfinished_job());
    if (read && jobs_.empty()) {
      return send(
          jcl::message(jcl::Message::deck_refused, "it holds no job; a job starts with // JOB"));
    }
    for (const auto& [number, notice] : jobs_)
      TRY(notice.empty() ? send_listing(number) : send(notice));
    return {};
  }

 private:
  Result<> send(const std::string& line) { return stream_.write(printable(line) + '\n'); }
  void tell_console(const std::string& why) {
    system_.console().say(
        "F1", jcl::numbered({Fault::bad_request, why}, jcl::Message::deck_refused).detail);
  }

  // Only a stream that starts with a letter can be HTTP or a LOGIN, so no other is made to wait.
  Result<> read_opening() {
    const auto needs_more = [&] {
      const bool is_text =
          opening_.empty() || parse_number(opening_.substr(0, 1), 36) || opening_ == "\x16";
      return is_text && opening_.size() < first_line_bytes_max &&
             opening_.find('\n') == std::string::npos;
    };
    while (!ended_ && needs_more()) {
      const std::string piece = TRY(stream_.read());
      ended_ = piece.empty();
      opening_ += piece;
    }
    return {};
  }

  Result<> log_in() {
    const std::vector<conf::User>& users = system_.configuration().users;
    const std::size_t end = opening_.find('\n');
    const std::string line = opening_.substr(0, end);
    std::string_view rest = trim_right(line);
    if (upper(jcl::take_word(rest)) != "LOGIN" || end == std::string::npos) {
      if (users.empty()) return {};
      return jcl::invalid(
          "this system has named users; send a line LOGIN name secret before the deck");
    }
    opening_.erase(0, end + 1);
    if (users.empty()) return {};
    const std::string name = upper(jcl::take_word(rest));
    if (!is_authentic(users, name, std::string(rest)))
      return jcl::invalid("the name or the secret is wrong");
    origin_.user = name;
    return {};
  }

  Result<> read_deck() {
    TRY(log_in());
    if (!opening_.empty()) TRY(take(opening_));
    while (!ended_) {
      const std::string piece = TRY(stream_.read());
      ended_ = piece.empty();
      if (!ended_) TRY(take(piece));
    }
    return take("");
  }

  Result<> take(std::string_view bytes) {
    auto fed = intake_.feed(bytes);
    for (const jcl::ReadJob& job : intake_.take_whole_jobs()) TRY(submit(job));
    return fed;
  }

  Result<> submit(const jcl::ReadJob& read) {
    const Job job = TRY(system_.spool().submit(read, origin_));
    jobs_.emplace_back(job.number, why_not_running(system_, job));
    if (!jobs_.back().second.empty()) system_.console().say("F1", jobs_.back().second);
    return {};
  }

  Result<> hold_unfinished_job() {
    auto job = intake_.take_unfinished_job();
    if (!job) return {};
    job->hold_reason = fmt::format("the deck was cut off at line {}, before its /& or * $$ EOJ",
                                   job->cards.back().line);
    const auto held = submit(*job);
    return held ? held : send(jcl::message(jcl::Message::deck_refused, held.error().detail));
  }

  Result<> send_listing(JobNumber number) {
    const auto job =
        system_.spool().wait_for_end(number, 1, [&] { return !stream_.peer_is_gone(); });
    if (!job) return send(fmt::format("job {:05} has been deleted", number));
    if (!job->ended) {
      return send(jcl::message(jcl::Message::job_not_served, job->queue.name, number,
                               "the system is stopping; the job stays in the reader queue"));
    }
    if (std::exchange(has_printed_, true)) TRY(stream_.write("\f\n"));
    TRY(write_listing(system_, *job, [&](std::string_view text) { return stream_.write(text); }));
    return job->hold_reason.empty() ? Result<>{} : send(why_not_running(system_, *job));
  }

  System& system_;
  Stream& stream_;
  DeckIntake intake_;
  Origin origin_{.source = "deck"};
  std::string opening_;
  bool ended_ = false;
  bool has_printed_ = false;
  std::vector<std::pair<JobNumber, std::string>> jobs_;  // each with why it will not run, if so
};

}  // namespace

// An Error here means that the client has gone, and its jobs run without it.
void serve_reader(System& system, Stream& stream) { (void)ReaderSession(system, stream).run(); }

}  // namespace vse::daemon
