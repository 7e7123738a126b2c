#pragma once

#include <deque>

#include "programs/native/cobol/open_file.h"
#include "programs/native/phase/phase.h"
#include "programs/native/process/handles.h"

namespace vse::cobol {

// The files of the COBOL programs in one step: the boundary between their characters and EBCDIC.
class CobolFiles {
 public:
  explicit CobolFiles(jcl::Step& step) : step_(step), characters_(step.task.code_page) {}

  const native::CharacterSet& characters() const { return characters_; }
  // For each module in turn, of any language.
  Result<> add_module(const native::Module& module);

  Result<> open(const CobolOpening& opening, ByteVector& answer);
  Result<> serve(Bytes data, bool is_awaited, ByteVector& answer);
  // After an answer has gone: reads the next batch while the program works on the last.
  void work_ahead();
  // Gives the coding of each byte of a sort record.
  Result<> tell_codings(const CobolOpening& file, ByteVector& answer);
  // The abend for a status that the program does not handle. `what` is the status and the file.
  Error unhandled(std::string_view what, const std::string& report_location) const;
  Result<> close_all(access::StepEnd end);

 private:
  struct File {
    const FileDescription& description;
    CobolOpening opening;
    RecordConverter converter;
    std::unique_ptr<OpenFile> records;
    // The end of file or error that reading ahead met. It is given when the program reads that far.
    std::optional<Result<Outcome>> postponed;
    std::string postponed_cause;
    // The answer to the next READ NEXT, which comes before what is postponed.
    ByteVector prepared;
  };

  Result<const FileDescription*> description_of(const CobolOpening& opening) const;
  Result<RecordConverter::Map> map_for(const FileDescription& description);
  Result<std::optional<maps::RecordMap>> map_of(const std::string& filename);
  access::Medium medium_of(const FileDescription& description, const CobolOpening& opening,
                           std::optional<access::LogicalUnit> unit);
  Result<> read(File& file, const CobolRequest& request, ByteVector& answer);
  void read_ahead(File& file, std::uint32_t count, ByteVector& answer);
  Result<> add_answer(File& file, Outcome outcome, ByteVector& answer);
  Result<Bytes> converted(File& file, const CobolRequest& request, Bytes data);
  void tell_cause(const FileDescription& description, const Outcome& outcome);

  jcl::Step& step_;
  native::CharacterSet characters_;
  std::deque<FileDescriptions> modules_;
  std::string cause_;  // of the last request's failure, if the status does not say it all
  native::Handles<std::unique_ptr<File>> files_;
  ByteVector scratch_;
  // The file whose last batch was full, which work_ahead() reads on in.
  File* scanned_ = nullptr;
};

}  // namespace vse::cobol
