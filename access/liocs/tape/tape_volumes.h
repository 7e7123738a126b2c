#pragma once

#include "access/labels/open_dialogue.h"
#include "access/labels/tape_labels.h"
#include "access/liocs/common/dtf.h"
#include "access/liocs/tape/tape_unit.h"

namespace vse::access {

// The label processing of a tape file, volume by volume. Each open leaves the tape at the data.
// tape_volumes.cpp has what both directions share; tape_input.cpp and tape_output.cpp the rest.
class TapeVolumes {
 public:
  TapeVolumes(OpenDialogue dialogue, const Dtfmt& dtf);

  TapeUnit& drive() { return drive_; }
  bool is_labelled() const { return is_labelled_; }
  // What the header says of the records; nothing, without a label 2.
  RecordFormat labelled_format() const;

  Result<> open_input();
  // After the data's tape mark, or the blank tape in its place. True if another volume follows.
  // `blocks` is how many were read, if that is known.
  Result<bool> read_trailer(std::optional<std::uint64_t> blocks);
  Result<> open_backward();
  // After the tape mark before the data.
  Result<> read_header_backward(std::optional<std::uint64_t> blocks);

  // Gives the number of blocks that the file has already, if the TLBL says to extend it.
  Result<std::uint64_t> open_output(const RecordFormat& format);
  enum class Ending { file, volume };
  Result<> write_trailer(Ending ending, std::uint64_t blocks);

  // Unloads the volume, and opens the next: on an alternate drive, or when it has been mounted.
  Result<> next_volume();
  // Rewinds or unloads, as the DTF says.
  Result<> close();

  // Tells the OpenObserver, if there is one.
  void report_open(std::uint32_t data_position, const RecordFormat& format) const;

 private:
  // Labels up to a tape mark.
  struct Group {
    std::string volser;      // empty without a VOL1
    std::string first_name;  // the label 1 that it has, if any
    TapeFileLabel label;
    bool is_blank = false;  // the tape has nothing here
  };
  // A volume is refused when the operator replies NEWTAP.
  enum class Verdict { accepted, refused };

  Result<> begin();
  Result<> open_volume();
  Result<> wait_for_tape();
  Result<Verdict> query(OpenCondition condition, std::string_view detail) const;
  Result<Group> read_group(Direction direction = Direction::forward);
  Result<Group> skip_to_file(Group header);
  Result<Verdict> check_volser(const Group& header) const;

  Result<Verdict> accept_input();
  Result<Verdict> check_header(const TapeFileLabel& found) const;
  Result<> check_count(const TapeFileLabel& trailer, std::optional<std::uint64_t> blocks) const;

  Result<std::optional<std::uint64_t>> go_to_end_of_old_file();
  Result<Verdict> accept_unlabelled_output();
  Result<Verdict> accept_output();
  Result<Verdict> accept_first_output();
  Result<Verdict> accept_further_output();
  Result<Verdict> overwrite(const Group& header, std::uint32_t position);
  Result<> write_group(std::string_view name);

  OpenDialogue dialogue_;
  Dtfmt dtf_;
  bool is_labelled_;
  TapeLabel wanted_;
  TapeLabelCodec codec_;
  TapeUnit drive_;
  std::size_t volumes_done_ = 0;
  std::string volser_;
  TapeFileLabel label_;
  std::uint32_t header_position_ = 0;  // of the header group that skip_to_file() ended at
};

}  // namespace vse::access
