#pragma once

#include <vector>

#include "channel/storage.h"

namespace vse::channel {

// Builds a format-0 channel program and the storage that it runs against. Commands are chained
// as they are added. Buffers passed by reference must stay in place until the program has run.
// A program, with its data, fits in 16 MB. Reuse one with clear() to avoid allocation.
class Program {
 public:
  // The position of a CCW in the program.
  using Index = std::size_t;

  void clear();
  bool empty() const { return steps_.empty(); }
  std::size_t size() const { return steps_.size(); }

  Index read(std::uint8_t command, Buffer into, std::uint8_t flags = 0);
  Index write(std::uint8_t command, Bytes from, std::uint8_t flags = 0);
  // Keeps a copy of `argument`, such as a seek address or a count field.
  Index send(std::uint8_t command, Bytes argument, std::uint8_t flags = 0);
  // A command that moves no data, such as Rewind.
  Index control(std::uint8_t command);
  Index tic(Index target);
  // A search and the TIC that repeats it.
  Index search(std::uint8_t command, Bytes argument);

  // Lays the program out in storage, which is valid until the next change.
  const Storage& assemble();
  static constexpr Address first_ccw = 0x1000;
  // The last CCW that was used.
  static Index index_of(const Csw& csw) { return (csw.next_ccw - first_ccw) / ccw_bytes - 1; }

 private:
  enum class Source : std::uint8_t { target, argument, read_only, writable };
  struct Step {
    Ccw ccw;
    Source source;
    const std::uint8_t* bytes;
  };
  Index add(Step step);

  std::vector<Step> steps_;
  ByteVector arguments_;
  ByteVector ccws_;
  Storage storage_;
};

}  // namespace vse::channel
