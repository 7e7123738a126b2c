#pragma once

#include "access/records/medium.h"
#include "jcl/step/step.h"
#include "programs/native/cobol/record_converter.h"

namespace vse::cobol {

using native::CobolMode;
using native::CobolOpening;
using native::CobolRequest;
using native::Verb;

// The file status and other results of a statement that did not abend.
struct Outcome {
  std::uint8_t status = 0;
  std::uint16_t vsam_feedback = 0;
  std::uint32_t number = 0;  // of a relative record
  std::uint32_t credit = 0;  // see native::CobolAnswer
  bool is_end_of_page = false;
  Bytes record;  // after a READ: EBCDIC, good until the next request

  bool succeeded() const { return status < 10; }
};

// A COBOL file on one of our access methods. Records and keys are EBCDIC here.
class OpenFile {
 public:
  virtual ~OpenFile() = default;
  virtual Result<Outcome> serve(const CobolRequest& request, Bytes data) = 0;
  virtual Result<Outcome> close(Verb how, access::StepEnd end) = 0;
  // Whether reading records early could change nothing that the program sees.
  virtual bool may_read_ahead() const = 0;
  // Whether a record shorter or longer than the FD says gives status 04.
  virtual bool checks_lengths() const { return true; }
};

// What opening a file needs. Failures leave their message in `cause`.
struct FileContext {
  jcl::Step& step;
  const FileDescription& description;
  const CobolOpening& opening;
  std::string& cause;
};

// `file` is null if OPEN failed.
struct Opened {
  Outcome outcome;
  std::unique_ptr<OpenFile> file;
};

Result<Opened> open_sequential_file(const FileContext& context,
                                    std::optional<access::LogicalUnit> unit, access::Medium medium);
Result<Opened> open_cluster_file(const FileContext& context);
// For a file that is OPTIONAL and absent, or assigned to IGN: READ finds the end, WRITE is dropped.
std::unique_ptr<OpenFile> make_absent_file();

}  // namespace vse::cobol
