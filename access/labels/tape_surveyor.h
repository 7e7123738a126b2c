#pragma once

#include "access/labels/tape_labels.h"

namespace vse::access {

// The blocks between two tape marks, with the labels around them if there are any.
struct TapeFileSurvey {
  std::size_t number = 0;        // from 1, in the order of the tape
  std::size_t position = 0;      // blocks and tape marks before the data
  std::size_t marks_before = 0;  // tape marks before the data
  std::uint64_t blocks = 0;
  std::uint64_t bytes = 0;
  std::size_t shortest_block = 0;
  std::size_t longest_block = 0;
  // 80, or 81 with a stacker code in front, if all blocks could hold such cards; else zero.
  std::uint32_t card_bytes = 0;
  std::optional<TapeFileLabel> header;
  bool continues = false;  // on another volume
  std::string fault;       // why the file may not be whole
};

struct TapeSurvey {
  std::string volser;  // empty without a VOL1
  std::vector<TapeFileSurvey> files;
  std::uint64_t blocks = 0;  // labels too
  std::size_t tape_marks = 0;
  std::optional<Error> damage;  // what stopped the reading
};

// Finds the files of a tape. Feed it every block and tape mark from the load point on.
class TapeSurveyor {
 public:
  explicit TapeSurveyor(const CodePage& code_page) : codec_(code_page) {}

  void add_block(Bytes block);
  void add_tape_mark();
  TapeSurvey finish(std::optional<Error> damage);

 private:
  enum class Expected { anything, data, trailer };

  void end_section();
  void start_labelled_file();
  void add_file();
  void check_trailer(TapeFileSurvey& file) const;

  TapeLabelCodec codec_;
  TapeSurvey survey_;
  Expected expected_ = Expected::anything;
  std::optional<std::size_t> ended_at_mark_;  // where the last file's data ended
  // The blocks since the last tape mark.
  TapeFileSurvey data_;
  bool has_only_labels_ = false;
  std::string first_label_;
  TapeFileLabel label_;
};

}  // namespace vse::access
