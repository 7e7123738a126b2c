#pragma once

#include "access/vsam/requests/rpl.h"
#include "programs/idcams/session/context.h"

namespace vse::idcams {

// The records that REPRO or PRINT reads: its input, from its starting point to its ending point.
class Source {
 public:
  // How a record is known.
  enum class Order { sequence, key, address, number };

  static Result<std::unique_ptr<Source>> open(Context& context, const Parameter& command);
  virtual ~Source() = default;

  const std::string& name() const { return name_; }
  // Good until the next call; nothing at the end.
  Result<std::optional<Bytes>> next();

  // Of the record last read.
  virtual Order order() const { return Order::sequence; }
  virtual std::uint64_t position() const { return count_; }
  virtual Bytes key() const { return {}; }
  // The longest record that there can be; zero if it is not known.
  virtual std::size_t record_bytes_max() const = 0;
  // Nothing unless it is a cluster or path.
  virtual std::optional<std::string> catalog() const { return std::nullopt; }
  virtual Result<> close() = 0;

 protected:
  explicit Source(std::string name) : name_(std::move(name)) {}
  virtual Result<std::optional<Bytes>> read() = 0;

 private:
  std::string name_;
  std::uint64_t count_ = 0;
  std::uint64_t last_ = UINT64_MAX;
};

// What INFILE or INDATASET, or OUTFILE or OUTDATASET, names. Nothing if it is to be opened as a
// sequential file.
struct VsamOperand {
  vsam::FileName file;
  std::string password;
  bool is_catalog = false;
  // The data component was named, so the records come in the order of their addresses.
  bool is_component = false;
};
Result<std::optional<VsamOperand>> vsam_operand(Context& context, const Parameter& command,
                                                const Parameter& operand);

}  // namespace vse::idcams
