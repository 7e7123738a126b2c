#pragma once

#include "programs/idcams/records/file_operand.h"

namespace vse::idcams {

// The objects that a BACKUP or RESTORE names, less those that it excludes. A name that ends in an
// asterisk stands for all that start with the rest.
class Selection {
 public:
  Selection(const Context& context, const std::vector<Value>& names, const Parameter& command);

  // Which of the names matches the object, if any. An exact name comes before a generic one.
  std::optional<std::size_t> match(const std::string& object);
  bool excludes(const std::string& object) const;
  // Reports the names that matched nothing.
  void report_unmatched(Report& report, std::string_view place) const;

 private:
  std::vector<std::string> patterns_;
  std::vector<std::string> exclusions_;
  std::vector<bool> matched_;
};

// From BPFILE, STDLABEL and the rewind options. Without the first two it is a tape without labels.
access::FileRequest backup_file_in(const Parameter& command, access::FileUse use);

}  // namespace vse::idcams
