#pragma once

#include "daemon/network/tn3270/data_stream.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// What one 3270 shows, and what its keys do.
class Panels {
 public:
  // `connection_name` is for the diagnostic log.
  Panels(System& system, ScreenSize size, std::string connection_name);

  // Two screens have the same layout unless a key was pressed between them.
  Screen screen() const;
  // False if the session is over.
  bool press(const Keystroke& stroke);
  bool is_signed_on() const { return panel_ != Panel::sign_on; }

 private:
  enum class Panel { sign_on, log, help, queues, browse };
  struct Row {
    std::string text;
    bool bright = false;
    // For the queue panel.
    std::string queue;
    JobNumber job = 0;
    std::string name;
  };
  using Rows = std::vector<Row>;

  std::size_t body_rows() const { return size_.rows - 4; }
  std::size_t command_address() const { return (size_.rows - 2) * size_.columns + 6; }
  Screen sign_on_screen() const;
  Rows log_rows(std::size_t count) const;
  Rows visible_rows() const;

  bool sign_on(const Keystroke& stroke);
  void enter(const Keystroke& stroke);
  bool press_function(unsigned number);
  void run_typed(const std::string& command);
  void run_option(const Row& row, const std::string& option);
  void show(Panel panel, Rows rows, std::string title);
  void show_queues();
  void browse(JobNumber number, std::string_view queue);
  void find(const std::string& wanted);
  void page(int direction);

  System& system_;
  ScreenSize size_;
  std::string connection_name_;
  Panel panel_;
  std::string user_;
  unsigned failed_sign_ons_ = 0;

  std::string title_;
  Rows rows_;  // in the log panel, none while it follows the newest lines
  std::size_t top_ = 0;
  std::size_t left_ = 0;
  std::string message_;
  std::string command_;
  std::vector<std::string> history_;
  std::size_t recalled_ = 0;
};

}  // namespace vse::daemon
