#pragma once

#include "daemon/system/forms/row_codec.h"

// CSV and JSON Lines. docs/record-maps.md describes both.
namespace vse::daemon {

// With `raw`, formula-like text has no protective apostrophe; see formula_guard.h.
Result<Guesses> read_csv(const RowCodec& codec, bool raw, const ByteSource& source,
                         const RecordSink& sink);
// Goes through the records twice, the first time to learn which columns they need.
Result<> write_csv(const RowCodec& codec, bool raw, const RecordFlow& records,
                   const ByteSink& sink);

// One record as its line of JSON Lines, without the line end. An Error names the field.
Result<std::string> json_of_record(const RowCodec& codec, Bytes record);
Result<Guesses> read_json_lines(const RowCodec& codec, const ByteSource& source,
                                const RecordSink& sink);
Result<> write_json_lines(const RowCodec& codec, const RecordFlow& records, const ByteSink& sink);

}  // namespace vse::daemon
