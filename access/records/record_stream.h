#pragma once

#include <optional>

#include "access/liocs/common/dtf.h"

namespace vse::access {

class ClusterStream;
class PrinterFile;

// The records of an open file, in order, on any medium. It is both reader and writer, because a
// file that is open for update takes GET and PUT. Records are EBCDIC, and have no descriptor word.
//
// An Error keeps the condition that the access method gave it. Destroying a stream that is not
// closed leaves the file as a cancelled job would.
class RecordStream {
 public:
  virtual ~RecordStream() = default;

  // It has no form for a printer, a punch or IGN.
  virtual RecordFormat format() const { return {}; }
  // The next record, valid until the next call; nothing at the end of the file.
  virtual Result<std::optional<Bytes>> get() { return open_for_output_only(); }
  // Adds a record. In a sequential file that is open for update, it replaces the one last read.
  virtual Result<> put(Bytes /*record*/) { return open_for_input_only(); }
  Result<> close(StepEnd end = StepEnd::normal) { return finish(end); }

  // Replaces the request's `tape.at_close`. A rewind that the request asked for cannot be undone.
  virtual void set_rewind_at_close(Rewind /*rewind*/) {}

  // For the requests that only one medium has. Each is null on the other media.
  virtual RecordFile* sequential_file() { return nullptr; }  // RELSE, NOTE, POINT, FEOV, CNTRL
  virtual ClusterStream* cluster() { return nullptr; }       // keys, RBAs and record numbers
  virtual PrinterFile* printer() { return nullptr; }         // PRTOV, CNTRL

 protected:
  virtual Result<> finish(StepEnd /*end*/) { return {}; }

  static Error open_for_output_only() {
    return {Fault::bad_request, "GET on a file that is open for output"};
  }
  static Error open_for_input_only() {
    return {Fault::bad_request, "PUT on a file that is open for input"};
  }
};

}  // namespace vse::access
