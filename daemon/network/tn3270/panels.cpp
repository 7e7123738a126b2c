#include "daemon/network/tn3270/panels.h"

#include "base/log.h"
#include "base/text.h"
#include "daemon/network/users/credentials.h"
#include "daemon/system/jobs/job_output.h"
#include "daemon/system/operator_commands.h"

namespace vse::daemon {
namespace {

using Attribute = Field::Attribute;

constexpr std::size_t browse_bytes_max = 16 << 20;
constexpr std::size_t history_max = 50;
constexpr std::size_t name_row = 4;
constexpr std::size_t secret_row = 5;
constexpr std::size_t sign_on_column = 14;
constexpr std::size_t sideways_columns = 54;

constexpr std::string_view panel_help =
    "\n"
    "PF1 this help    PF3 back, or leave    PF5 the queues    PF7, PF8 page\n"
    "PF10, PF11 left and right    PF12 recall a command\n"
    "QUEUES shows the queues. Beside an entry: B browse, R release, H hold, D delete.\n"
    "BROWSE job shows a listing, and there FIND text, TOP and BOTTOM move in it.";

std::string typed_at(const Keystroke& stroke, std::size_t address) {
  const auto found = stroke.fields.find(address);
  return found == stroke.fields.end() ? "" : std::string(trim(found->second));
}

// Breaks between words, and inside one only if no row could hold it. Later rows are indented.
std::vector<std::string> wrapped_rows(std::string_view text, std::size_t width) {
  constexpr std::size_t indent = 8;
  std::vector<std::string> rows;
  for (text = trim_right(text); rows.empty() || !text.empty();) {
    const std::size_t margin = rows.empty() ? 0 : indent;
    std::size_t end = jcl::columns_of(text, 1, width - margin).size();
    if (const std::size_t blank = text.rfind(' ', end);
        end < text.size() && blank != std::string_view::npos) {
      const std::string_view word = text.substr(blank + 1, text.find(' ', blank + 1) - blank - 1);
      if (jcl::column_count(word) <= width - indent) end = blank;
    }
    rows.push_back(std::string(margin, ' ').append(text.substr(0, end)));
    text = trim(text.substr(end));
  }
  return rows;
}

}  // namespace

Panels::Panels(System& system, ScreenSize size, std::string connection_name)
    : system_(system),
      size_(size),
      connection_name_(std::move(connection_name)),
      panel_(system.configuration().users.empty() ? Panel::log : Panel::sign_on) {}

Screen Panels::sign_on_screen() const {
  const std::size_t width = size_.columns - 1;
  return {size_,
          {{0, 1, width, Attribute::bright, "VSE CONSOLE: SIGN ON"},
           {name_row, 1, 11, Attribute::normal, "USER"},
           {name_row, sign_on_column, 8, Attribute::input, ""},
           {secret_row, 1, 11, Attribute::normal, "PASSWORD"},
           {secret_row, sign_on_column, 64, Attribute::hidden_input, ""},
           {secret_row + 2, 1, width, Attribute::bright, message_}},
          name_row * size_.columns + sign_on_column};
}

// The newest rows of the log. Open replies stay in sight below the others.
Panels::Rows Panels::log_rows(std::size_t count) const {
  Rows rows;
  const auto add = [&](const ConsoleLine& line) {
    for (std::string& text : wrapped_rows(line.text, size_.columns - 1))
      rows.push_back({std::move(text), line.awaits_reply});
  };
  for (const ConsoleLine& line : system_.console().last_lines(count)) {
    if (!line.awaits_reply) add(line);
  }
  for (const ConsoleLine& line : system_.console().open_replies()) add(line);
  rows.erase(rows.begin(), rows.end() - std::min(rows.size(), count));
  return rows;
}

Panels::Rows Panels::visible_rows() const {
  const std::size_t first = std::min(top_, rows_.size());
  return {rows_.begin() + first, rows_.begin() + std::min(first + body_rows(), rows_.size())};
}

Screen Panels::screen() const {
  if (panel_ == Panel::sign_on) return sign_on_screen();
  const std::size_t width = size_.columns - 1;
  const bool is_live = panel_ == Panel::log && rows_.empty();
  Rows rows = is_live ? log_rows(body_rows()) : visible_rows();
  const std::string place =
      is_live ? "" : fmt::format("LINE {} OF {}", std::min(top_ + 1, rows_.size()), rows_.size());
  const std::size_t open = system_.console().open_replies().size();
  const std::string state =
      fmt::format("{}  {}  {}", place, open == 0 ? "" : fmt::format("{} TO REPLY", open), user_);
  const std::string title = panel_ == Panel::log ? "VSE CONSOLE" : title_;
  Screen screen{size_,
                {{0, 1, width, Attribute::bright,
                  fmt::format("{:40}{:>{}}", title, trim(state), width - 40)}},
                command_address()};
  rows.resize(body_rows());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Row& row = rows[index];
    const std::size_t column = panel_ == Panel::queues ? 3 : 1;
    if (column > 1)
      screen.fields.push_back(
          {index + 1, 1, 1, row.job != 0 ? Attribute::input : Attribute::normal, ""});
    screen.fields.push_back({index + 1, column, size_.columns - column,
                             row.bright ? Attribute::bright : Attribute::normal,
                             std::string(jcl::columns_of(row.text, left_ + 1, width))});
  }
  const std::string_view keys =
      panel_ == Panel::queues ? "B=BROWSE R=RELEASE H=HOLD D=DELETE   1=HELP 3=BACK 7=UP 8=DOWN"
      : panel_ == Panel::browse
          ? "1=HELP 3=BACK 7=UP 8=DOWN 10=LEFT 11=RIGHT   FIND text, TOP, BOTTOM"
      : panel_ == Panel::help ? "3=BACK 5=QUEUES 7=UP 8=DOWN 12=RECALL"
                              : "1=HELP 3=EXIT 5=QUEUES 7=UP 8=DOWN 12=RECALL";
  screen.fields.push_back({size_.rows - 3, 1, width, Attribute::bright, message_});
  screen.fields.push_back({size_.rows - 2, 1, 4, Attribute::normal, "==>"});
  screen.fields.push_back({size_.rows - 2, 6, size_.columns - 7, Attribute::input, command_});
  screen.fields.push_back({size_.rows - 1, 1, width, Attribute::normal, std::string(keys)});
  return screen;
}

bool Panels::press(const Keystroke& stroke) {
  message_.clear();
  if (panel_ == Panel::sign_on) return sign_on(stroke);
  command_ = typed_at(stroke, command_address());
  if (stroke.key == Keystroke::Key::function) return press_function(stroke.function);
  if (stroke.key == Keystroke::Key::enter) enter(stroke);
  return true;
}

bool Panels::sign_on(const Keystroke& stroke) {
  if (stroke.key != Keystroke::Key::enter) return stroke.function != 3;
  const std::string name = upper(typed_at(stroke, name_row * size_.columns + sign_on_column));
  if (is_authentic(system_.configuration().users, name,
                   typed_at(stroke, secret_row * size_.columns + sign_on_column))) {
    log_line(LogLevel::info, "{} signed on as {}", connection_name_, name);
    user_ = name;
    panel_ = Panel::log;
    return true;
  }
  // The name is not logged, because it may be a password typed in the wrong field.
  log_line(LogLevel::warning, "{} refused: the name or the password is wrong", connection_name_);
  message_ = "THE NAME OR THE PASSWORD IS WRONG";
  return ++failed_sign_ons_ < 3;
}

bool Panels::press_function(unsigned number) {
  if (number == 1) {
    Rows rows;
    for (const std::string& line : operator_help()) rows.push_back({line});
    for (const std::string_view line : split(panel_help, '\n')) rows.push_back({std::string(line)});
    show(Panel::help, std::move(rows), "HELP");
  } else if (number == 3 && panel_ == Panel::log && rows_.empty()) {
    return false;
  } else if (number == 5 || (number == 3 && panel_ == Panel::browse)) {
    show_queues();
  } else if (number == 3) {
    show(Panel::log, {}, "");
  } else if (number == 7 || number == 8) {
    page(number == 7 ? -1 : 1);
  } else if ((number == 10 || number == 11) && panel_ == Panel::browse) {
    left_ = number == 11 && size_.columns <= jcl::Listing::line_columns ? sideways_columns : 0;
  } else if (number == 12) {
    if (!history_.empty()) command_ = history_[history_.size() - 1 - recalled_++ % history_.size()];
  } else {
    message_ = fmt::format("PF{} DOES NOTHING HERE; PF1 SHOWS HELP", number);
  }
  return true;
}

void Panels::page(int direction) {
  if (panel_ == Panel::log && rows_.empty()) {
    if (direction > 0) return;
    rows_ = log_rows(SIZE_MAX);
    top_ = rows_.size() - std::min(rows_.size(), body_rows());
  }
  if (direction < 0) {
    top_ -= std::min(top_, body_rows());
  } else if (panel_ == Panel::log && top_ + 2 * body_rows() >= rows_.size()) {
    show(Panel::log, {}, "");
  } else if (top_ + body_rows() < rows_.size()) {
    top_ += body_rows();
  }
}

void Panels::enter(const Keystroke& stroke) {
  const Rows rows = panel_ == Panel::queues ? visible_rows() : Rows{};
  for (std::size_t index = 0; index < rows.size() && panel_ == Panel::queues; ++index) {
    const std::string option = upper(typed_at(stroke, (index + 1) * size_.columns + 1));
    if (!option.empty() && rows[index].job != 0) run_option(rows[index], option);
  }
  if (const std::string command = std::exchange(command_, {}); !command.empty()) {
    std::erase(history_, command);
    history_.push_back(command);
    if (history_.size() > history_max) history_.erase(history_.begin());
    recalled_ = 0;
    run_typed(command);
  } else if (panel_ == Panel::log) {
    show(Panel::log, {}, "");
  }
  if (panel_ == Panel::queues) show_queues();
}

void Panels::run_typed(const std::string& command) {
  std::string_view rest = command;
  const std::string verb = upper(jcl::take_word(rest));
  if (verb == "QUEUES" || verb == "Q") return show_queues();
  if (verb == "BROWSE" || verb == "B") {
    const std::optional<Job> job = system_.spool().find_named(rest);
    return browse(job ? job->number : 0, "LST");
  }
  if (panel_ == Panel::browse && verb == "FIND") return find(upper(rest));
  if (panel_ == Panel::browse && (verb == "TOP" || verb == "BOTTOM")) {
    top_ = verb == "TOP" ? 0 : rows_.size() - std::min(rows_.size(), body_rows());
    return;
  }
  show(Panel::log, {}, "");
  if (const auto done = run_operator_command(system_, command, user_); !done)
    message_ = done.error().detail;
}

void Panels::run_option(const Row& row, const std::string& option) {
  if (option == "B" || option == "S") return browse(row.job, row.queue);
  if (!jcl::is_one_of(option, {"R", "H", "D"})) {
    message_ = fmt::format("'{}' IS NOT B, R, H OR D", option);
    return;
  }
  // A name with signs in it would not read back as an operand.
  const std::string name = jcl::name_up_to(row.name, 8, "") ? row.name : "ALL";
  const auto done = run_operator_command(
      system_, fmt::format("{} {},{},{}", option == "D" ? "L" : option, row.queue, name, row.job),
      user_);
  message_ = done ? done->back() : done.error().detail;
}

void Panels::show(Panel panel, Rows rows, std::string title) {
  const bool keeps_place = panel == Panel::queues && panel_ == panel && top_ < rows.size();
  if (!keeps_place) top_ = 0;
  left_ = 0;
  panel_ = panel;
  rows_ = std::move(rows);
  title_ = std::move(title);
}

void Panels::show_queues() {
  std::vector<Job> jobs = system_.spool().jobs();
  std::ranges::reverse(jobs);
  Rows rows;
  for (const std::string queue : {"RDR", "LST", "PUN"}) {
    rows.push_back({queue_heading(queue), true});
    for (const Job& job : jobs) {
      if (queue == "RDR" && job.in_reader()) {
        rows.push_back({queue_line(job), false, queue, job.number, job.queue.name});
      }
      for (const Output& output : job.outputs) {
        if (queue != output.queue_name()) continue;
        rows.push_back({queue_line(job, output), false, queue, job.number, output.queue.name});
      }
    }
  }
  show(Panel::queues, std::move(rows), "QUEUES");
}

void Panels::browse(JobNumber number, std::string_view queue) {
  const auto job = system_.spool().find(number);
  if (!job) {
    message_ = "THERE IS NO SUCH JOB";
    return;
  }
  std::string text;
  const ByteSink sink = [&](std::string_view piece) -> Result<> {
    text += piece;
    if (text.size() < browse_bytes_max) return {};
    return jcl::invalid("ONLY THE FIRST 16 MB ARE SHOWN; vse output GIVES ALL");
  };
  const auto read = queue == "LST"   ? write_listing(system_, *job, sink)
                    : queue == "PUN" ? write_punch(system_, *job, false, sink)
                                     : system_.spool().read(job->log, sink);
  if (!read) message_ = read.error().detail;
  if (text.empty()) {
    message_ = fmt::format("JOB {} {:05} HAS NO OUTPUT YET", job->queue.name, number);
    return;
  }
  Rows rows;
  for (const std::string_view line : split(trim_right(text), '\n')) {
    rows.push_back(
        {line == "\f" ? std::string(jcl::Listing::line_columns, '-') : std::string(line)});
  }
  show(Panel::browse, std::move(rows),
       fmt::format("{} {} {:05}", queue == "RDR" ? "LOG" : queue, job->queue.name, number));
}

void Panels::find(const std::string& wanted) {
  for (std::size_t index = top_ + 1; index < rows_.size(); ++index) {
    if (upper(rows_[index].text).find(wanted) == std::string::npos) continue;
    top_ = index;
    return;
  }
  message_ = fmt::format("'{}' IS NOT FOUND BELOW THE FIRST LINE SHOWN", wanted);
}

}  // namespace vse::daemon
