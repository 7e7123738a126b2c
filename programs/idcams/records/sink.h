#pragma once

#include "programs/idcams/records/source.h"

namespace vse::idcams {

// The output of REPRO. It reports each record that the file refuses, in IDCAMS' messages.
class Sink {
 public:
  // `source` outlives it.
  static Result<Sink> open(Context& context, const Parameter& command, const Source& source);

  // False for a record that was refused, after which the copy may go on.
  [[gnu::always_inline]] Result<bool> put(Bytes record) {
    if (record.size() < shortest_ || record.size() > longest_) return refuse_length(record.size());
    if (is_listing_) TRY(context_->report.flush());
    if (keeps_numbers_) cluster_->set_next_number(source_->position());
    const Result<> written = file_->put(record);
    if (written) return true;
    return report_error(record, written.error());
  }
  Result<> close() { return file_->close(); }

 private:
  Sink(Context& context, const Source& source, std::string name,
       std::unique_ptr<access::RecordStream> file);

  void limit_lengths_to(const access::RecordFormat& format);
  Result<> prepare_cluster(bool replaces);
  bool refuse_length(std::size_t length);
  Result<bool> report_error(Bytes record, const Error& error);
  void reject(const Message& message, Bytes key, std::string_view why);
  void reject_length(std::size_t length, std::size_t shortest, std::size_t longest);

  Context* context_;
  const Source* source_;
  std::string name_;
  std::unique_ptr<access::RecordStream> file_;
  access::ClusterStream* cluster_;  // null unless `file_` is a cluster or path
  bool keeps_numbers_ = false;      // from one numbered cluster to another
  bool is_listing_ = false;         // SYSLST, where the messages so far must come before the record
  bool is_punch_ = false;
  // The lengths that a sequential file or the punch takes. VSAM makes its own check.
  std::size_t shortest_ = 0;
  std::size_t longest_ = SIZE_MAX;
};

// For a message: the key as text if it is all text, and otherwise in hexadecimal.
std::string key_text(const CodePage& code_page, Bytes key);

}  // namespace vse::idcams
