#pragma once

#include "access/liocs/sequential_file.h"
#include "access/vsam/model/cluster.h"
#include "jcl/step/step.h"

// The records of a utility's file, wherever the job puts it: on disk or tape, or in VSAM.
namespace vse::jcl {

struct FileChoice {
  std::string filename;
  std::optional<access::LogicalUnit> unit;
  access::RecordFormat format;  // a cluster has its own
  std::string password;
  ByteVector first_key;     // reading starts at this generic key, or after it
  bool resets = false;      // a reusable cluster is emptied first
  bool is_cluster = false;  // so OPEN must not define a SAM ESDS if there is none
  bool is_unlabelled = false;
  bool leading_tape_mark = false;
  access::Rewind at_open = access::Rewind::rewind;
  access::Rewind at_close = access::Rewind::rewind;
};

class RecordReader {
 public:
  virtual ~RecordReader() = default;
  // A cluster's is fixed if it was defined with RECORDSIZE(n n), and otherwise variable.
  virtual access::RecordFormat format() const = 0;
  // Good until the next call; nothing at the end.
  virtual Result<std::optional<Bytes>> get() = 0;
  virtual Result<> close() = 0;
};

// One that is destroyed without close() leaves its file as a cancelled job would.
class RecordWriter {
 public:
  virtual ~RecordWriter() = default;
  virtual Result<> put(Bytes record) = 0;
  virtual Result<> close() = 0;
};

// Nothing unless the DLBL names a cluster or path that is not a SAM ESDS.
Result<std::optional<vsam::Cluster>> cluster_for(Step& step, const std::string& filename);

// An Error if both name one cluster, which its share options might let feed on itself.
Result<> check_distinct(Step& step, const std::string& input, const std::string& output);

Result<std::unique_ptr<RecordReader>> open_reader(Step& step, const FileChoice& file);
Result<std::unique_ptr<RecordWriter>> open_writer(Step& step, const FileChoice& file);

std::unique_ptr<RecordReader> reader_of(std::unique_ptr<access::RecordFile> file);

// SYSIPT up to /*, SYSLST, and SYSPCH.
std::unique_ptr<RecordReader> card_reader(Step& step);
std::unique_ptr<RecordWriter> line_printer(Step& step);
std::unique_ptr<RecordWriter> card_punch(Step& step);

}  // namespace vse::jcl
