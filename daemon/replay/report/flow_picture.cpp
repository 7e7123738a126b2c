// Each step is a row and each file a column, so that a long stream grows downward.
#include "daemon/replay/report/markup.h"
#include "daemon/replay/report/reports.h"
#include "jcl/cards/card.h"

namespace vse::daemon {
namespace {

constexpr int row_height = 26;
constexpr int column_width = 46;
constexpr int character_width = 8;

class FlowPicture {
 public:
  explicit FlowPicture(const CaseOutcome& outcome) : outcome_(outcome) {
    for (const JobRun& job : outcome.jobs) {
      add_row(job.name + " job control", job.files);
      for (std::size_t index = 0; index < job.steps.size(); ++index) {
        const StepRun& step = job.steps[index];
        add_row(fmt::format("{} {} {}{}", job.name, index + 1, step.record.program,
                            step.record.stood_in ? " (stood in)" : ""),
                step.files);
      }
    }
  }

  std::string draw() {
    if (rows_.empty()) return "";
    int longest_name = 0;
    for (const Row& row : rows_) left_ = std::max(left_, width_of(row.label) + column_width);
    for (const Column& column : columns_)
      longest_name = std::max(longest_name, width_of(column.label));
    // The names slant at 30 degrees.
    top_ = longest_name / 2 + 2 * row_height - 10;
    std::string shapes;
    for (std::size_t index = 0; index < rows_.size(); index += 2) {
      shapes += fmt::format(R"(<rect class="band" x="0" y="{}" width="{}" height="{}"/>)",
                            y_of(index) - row_height / 2, x_of(columns_.size()), row_height);
    }
    for (std::size_t index = 0; index < columns_.size(); ++index) shapes += draw_column(index);
    for (std::size_t index = 0; index < rows_.size(); ++index) shapes += draw_row(index);
    return fmt::format(
        R"(<svg class="flow" role="img" aria-label="Which step read and wrote which file" width="{}" height="{}">{}</svg>)",
        x_of(columns_.size() - 1) + longest_name * 7 / 8 + column_width, y_of(rows_.size()),
        shapes);
  }

 private:
  struct Column {
    std::string identity;
    std::string label;
    std::size_t last_row = 0;
  };
  struct Row {
    std::string label;
    std::map<std::size_t, bool> writes;  // by column
  };

  static int width_of(std::string_view text) {
    return narrow<int>(jcl::column_count(text)) * character_width;
  }
  int x_of(std::size_t column) const { return left_ + narrow<int>(column) * column_width; }
  int y_of(std::size_t row) const { return top_ + narrow<int>(row) * row_height; }

  void add_row(std::string label, const std::vector<FileUse>& files) {
    constexpr std::array<std::string_view, 3> media{"VSAM", "disk", "tape"};
    if (files.empty()) return;
    Row row{std::move(label)};
    for (const FileUse& file : files) {
      auto column = std::ranges::find(columns_, identity_of(file), &Column::identity);
      if (column == columns_.end()) {
        column = columns_.insert(
            column,
            {identity_of(file), fmt::format("{} ({})", name_of(file),
                                            media.at(static_cast<std::size_t>(file.medium)))});
      }
      column->last_row = rows_.size();
      row.writes[column - columns_.begin()] |= file.writes;
    }
    rows_.push_back(std::move(row));
  }

  std::string draw_column(std::size_t index) const {
    const Column& column = columns_[index];
    return fmt::format(
        R"svg(<g class="{0}"><path class="life" d="M{1} {2}V{3}"/><text transform="translate({1} {4}) rotate(-30)">{5}</text></g>)svg",
        outcome_.differing_files.contains(column.identity) ? "file differs" : "file", x_of(index),
        top_ - row_height + 6, y_of(column.last_row), top_ - row_height, as_markup(column.label));
  }

  std::string draw_row(std::size_t index) const {
    const Row& row = rows_[index];
    const int y = y_of(index);
    std::string shapes = fmt::format(
        R"(<text x="6" y="{}">{}</text><path class="link" d="M{} {}H{}"/>)", y + 4,
        as_markup(row.label), x_of(row.writes.begin()->first), y, x_of(row.writes.rbegin()->first));
    for (const auto& [column, writes] : row.writes) {
      const bool differs = outcome_.differing_files.contains(columns_[column].identity);
      shapes += fmt::format(
          R"(<g class="{}{}"><title>{} {} {}</title><rect x="{}" y="{}" width="20" height="20" rx="{}"/><text x="{}" y="{}">{}</text></g>)",
          writes ? "writes" : "reads", differs ? " differs" : "", as_markup(row.label),
          writes ? "writes" : "reads", as_markup(columns_[column].label), x_of(column) - 10, y - 10,
          writes ? 3 : 10, x_of(column), y + 4, writes ? 'W' : 'R');
    }
    return shapes;
  }

  const CaseOutcome& outcome_;
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  int left_ = 0;
  int top_ = 0;
};

}  // namespace

std::string flow_picture(const CaseOutcome& outcome) { return FlowPicture(outcome).draw(); }

}  // namespace vse::daemon
