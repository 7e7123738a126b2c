#pragma once

#include "programs/idcams/records/source.h"

namespace vse::idcams {

// The output of REPRO. It reports each record that the file refuses, in IDCAMS' messages.
class Sink {
 public:
  // `source` outlives it.
  static Result<Sink> open(Context& context, const Parameter& command, const Source& source);

  // False for a record that was refused, after which the copy may go on.
  Result<bool> put(Bytes record);
  Result<> close() { return file_->close(); }

 private:
  Sink(Context& context, const Source& source, std::string name,
       std::unique_ptr<access::RecordStream> file);

  void limit_lengths_to(const access::RecordFormat& format);
  Result<> prepare_cluster(bool replaces);
  Result<bool> report_cluster_error(Bytes record, const Error& error);
  void reject(const Message& message, Bytes key, std::string_view why);
  void reject_length(std::size_t length, std::size_t shortest, std::size_t longest);

  Context* context_;
  const Source* source_;
  std::string name_;
  std::unique_ptr<access::RecordStream> file_;
  access::ClusterStream* cluster_;           // null unless `file_` is a cluster or path
  std::optional<access::LogicalUnit> unit_;  // SYSLST or SYSPCH
  // The lengths that a sequential file or the punch takes. VSAM makes its own check.
  std::size_t shortest_ = 0;
  std::size_t longest_ = SIZE_MAX;
};

// For a message: the key as text if it is all text, and otherwise in hexadecimal.
std::string key_text(const CodePage& code_page, Bytes key);

}  // namespace vse::idcams
