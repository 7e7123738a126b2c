#pragma once

#include "programs/idcams/records/source.h"

namespace vse::idcams {

// Where REPRO puts its records.
class Sink {
 public:
  static Result<std::unique_ptr<Sink>> open(Context& context, const Parameter& command,
                                            const Source& source);
  virtual ~Sink() = default;

  // False for a record that cannot be written, which has been reported.
  virtual Result<bool> put(Bytes record) = 0;
  virtual Result<> close() = 0;
};

// For a message: the key as text if it is all text, and otherwise in hexadecimal.
std::string key_text(const CodePage& code_page, Bytes key);

}  // namespace vse::idcams
