#include "daemon/network/reader/reader_session.h"

#include <deque>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/network/http/http.h"
#include "daemon/network/users/credentials.h"
#include "daemon/system/jobs/deck_intake.h"
#include "daemon/system/jobs/job_output.h"

namespace vse::daemon {
namespace {

constexpr std::size_t first_line_bytes_max = 1024;

class ReaderSession final : public Session {
 public:
  ReaderSession(System& system, Connection& connection)
      : system_(system), connection_(connection), intake_(system) {}

  // An Error means that the client has gone. Its jobs run without it.
  Next resume() override {
    const Result<Next> next = stage_ == Stage::listings ? send_next_listing() : receive();
    return next ? *next : Next::end();
  }

 private:
  enum class Stage { first_line, deck, listings };
  struct Submitted {
    JobNumber number;
    std::string notice;  // why it will not run, if it will not
  };

  Result<Next> receive() {
    const Result<bool> read = guarded([&] { return read_available(); });
    // The deck may be what took the memory, and some of its cards may be lost.
    if (!read && was_thrown(read.error())) intake_.drop_unfinished_job();
    if (stage_ == Stage::first_line && (!read || *read) && opens_like_http(opening_)) {
      report_refusal("the connection spoke HTTP or TLS, and was dropped");
      return Next::end();
    }
    if (read && !*read) return Next::input();
    if (!read) report_refusal(read.error().detail);
    if (!read) TRY(send(jcl::numbered(read.error(), jcl::Message::deck_refused).detail));
    // A job that a broken connection cut off is kept. One that broke a limit is not.
    if (read || read.error().fault != Fault::bad_request) TRY(hold_unfinished_job());
    if (read && jobs_.empty()) {
      TRY(send(
          jcl::message(jcl::Message::deck_refused, "it holds no job; a job starts with // JOB")));
    }
    stage_ = Stage::listings;
    return send_next_listing();
  }

  // True once nothing more is to be read.
  Result<bool> read_available() {
    while (std::optional<std::string> piece = TRY(connection_.try_read())) {
      const bool has_ended = piece->empty();
      if (stage_ == Stage::first_line) {
        opening_ += *piece;
        if (!has_ended && needs_more_of_first_line()) continue;
        if (opens_like_http(opening_)) return true;
        stage_ = Stage::deck;
        TRY(log_in());
        piece = std::exchange(opening_, {});
      }
      if (!piece->empty()) TRY(take(*piece));
      if (has_ended) {
        TRY(take(""));
        return true;
      }
    }
    return false;
  }

  // Only a stream that starts with a letter can be HTTP or a LOGIN, so no other is made to wait.
  bool needs_more_of_first_line() const {
    const bool is_text = parse_number(opening_.substr(0, 1), 36) || opening_ == "\x16";
    return is_text && opening_.size() < first_line_bytes_max &&
           opening_.find('\n') == std::string::npos;
  }

  Result<> send(const std::string& line) { return connection_.write(printable(line) + '\n'); }

  void report_refusal(const std::string& why) {
    log_line(LogLevel::warning, "{} refused: {}", connection_.name(), why);
    system_.console().say(
        "F1", jcl::numbered({Fault::bad_request, why}, jcl::Message::deck_refused).detail);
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
    log_line(LogLevel::info, "{} signed on as {}", connection_.name(), name);
    origin_.user = name;
    return {};
  }

  Result<> take(std::string_view bytes) {
    auto fed = intake_.feed(bytes);
    TRY(submit(intake_.take_whole_jobs()));
    return fed;
  }

  Result<> submit(std::span<const jcl::ReadJob> read) {
    std::vector<Job> queued;
    Result<> outcome = system_.spool().submit_all(read, origin_, queued);
    for (const Job& job : queued) {
      log_line(LogLevel::info, "{} submitted job {} {:05}", connection_.name(), job.queue.name,
               job.number);
      jobs_.push_back({job.number, why_not_running(system_, job)});
      if (!jobs_.back().notice.empty()) system_.console().say("F1", jobs_.back().notice);
    }
    return outcome;
  }

  Result<> hold_unfinished_job() {
    auto job = intake_.take_unfinished_job();
    if (!job) return {};
    job->hold_reason = fmt::format("the deck was cut off at line {}, before its /& or * $$ EOJ",
                                   job->cards.back().line);
    const auto held = submit({&*job, 1});
    return held ? held : send(jcl::message(jcl::Message::deck_refused, held.error().detail));
  }

  Result<Next> send_next_listing() {
    if (jobs_.empty()) return Next::end();
    const Submitted& job = jobs_.front();
    if (job.notice.empty()) {
      Spool& spool = system_.spool();
      if (!watch_) watch_ = spool.watch_job(job.number, [this] { connection_.wake(); });
      if (!spool.is_run_over(job.number, 1)) return Next::wake();
      watch_ = nullptr;
    }
    TRY(job.notice.empty() ? send_listing(job.number) : send(job.notice));
    jobs_.pop_front();
    return jobs_.empty() ? Next::end() : Next::when_sent();
  }

  Result<> send_listing(JobNumber number) {
    const auto job = system_.spool().find(number);
    if (!job) return send(fmt::format("job {:05} has been deleted", number));
    if (!job->ended) {
      return send(jcl::message(jcl::Message::job_not_served, job->queue.name, number,
                               "the system is stopping; the job stays in the reader queue"));
    }
    if (std::exchange(has_printed_, true)) TRY(connection_.write("\f\n"));
    TRY(write_listing(system_, *job,
                      [&](std::string_view text) { return connection_.write(text); }));
    if (!job->hold_reason.empty()) return send(why_not_running(system_, *job));
    if (!job->result.cancelled || !job->outputs.empty()) return {};
    return send(jcl::message(jcl::Message::job_completed, job->queue.name, number,
                             result_text(job->result)));
  }

  System& system_;
  Connection& connection_;
  Stage stage_ = Stage::first_line;
  DeckIntake intake_;
  Origin origin_{.source = "deck"};
  std::string opening_;
  bool has_printed_ = false;
  std::deque<Submitted> jobs_;  // those that the client has not yet been told about
  Watch watch_;                 // on the first of them
};

}  // namespace

std::unique_ptr<Session> open_reader_session(System& system, Connection& connection) {
  return std::make_unique<ReaderSession>(system, connection);
}

}  // namespace vse::daemon
