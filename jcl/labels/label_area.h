#pragma once

#include <functional>
#include <mutex>

#include "access/labels/label_information.h"
#include "jcl/cards/statement.h"

namespace vse::jcl {

// Labels by filename, each with the statements that made it.
class LabelArea {
 public:
  // Reads DLBL, EXTENT and TLBL statements, one a line, as text() writes them.
  static Result<LabelArea> parse(std::string_view text);

  // Takes a DLBL or a TLBL, or an EXTENT for the DLBL just before it.
  Result<> add(Statement statement);
  // Adds the labels of `newer`, replacing those with the same filenames.
  void merge(const LabelArea& newer);
  bool remove(const std::string& filename) { return entries_.erase(filename) != 0; }
  bool empty() const { return entries_.empty(); }
  std::optional<access::Label> find(std::string_view filename) const;
  std::string text() const;

 private:
  struct Entry {
    access::Label label;
    std::string statements;
  };
  std::map<std::string, Entry, std::less<>> entries_;
  std::string last_filename_;
};

// Identifies a standard label area: system, partition or class.
struct StandardArea {
  enum class Kind { partition, job_class, system };
  Kind kind = Kind::system;
  std::string name;  // of the partition or class
  auto operator<=>(const StandardArea&) const = default;
};

// Labels that a job has given for a standard area, and that are not in it yet.
struct UnsavedLabels {
  StandardArea area;
  LabelArea labels;
};

// The standard label areas, which outlast a job. Any thread may call.
class StandardLabels {
 public:
  using Store = std::function<Result<>(const LabelArea& system_area)>;
  // The `configured` labels are searched last, and no job changes them. The system area starts as
  // `stored`, and `store` is called after each change to it.
  StandardLabels(LabelArea configured, LabelArea stored, Store store);

  Result<> change(const StandardArea& area, const std::function<void(LabelArea&)>& edit);
  std::optional<access::Label> find(std::string_view filename, const std::string& partition,
                                    char job_class, const UnsavedLabels& unsaved) const;

 private:
  mutable std::mutex mutex_;
  LabelArea configured_;
  std::map<StandardArea, LabelArea> areas_;
  Store store_;
};

// The labels that one partition sees: user, partition, class and then system labels.
class PartitionLabels final : public access::LabelSource {
 public:
  PartitionLabels(StandardLabels& standard, std::string partition)
      : standard_(standard), partition_(std::move(partition)) {}

  std::optional<access::Label> find(std::string_view filename) const override;

  void set_class(char job_class) { class_ = job_class; }
  // Sends later label statements to a standard area, or to the user area if `area` is empty.
  void direct_to(std::optional<StandardArea> area);
  Result<> add(const Statement& statement);
  // Puts the standard labels that add() has taken into their area, where other partitions see
  // them. That writes the whole area, so it is done once for a run of labels.
  Result<> save();
  // The next user label will be the first of a new set.
  void end_step();
  void end_job();

 private:
  StandardLabels& standard_;
  std::string partition_;
  char class_ = ' ';
  LabelArea user_;
  bool user_set_is_closed_ = false;
  std::optional<StandardArea> target_;
  LabelArea newest_standard_;  // the label that a following EXTENT belongs to
  UnsavedLabels unsaved_;
};

}  // namespace vse::jcl
