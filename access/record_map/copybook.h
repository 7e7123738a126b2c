#pragma once

#include "access/record_map/record_map.h"

namespace vse::maps {

enum class SourceForm {
  detect,
  fixed,  // sequence numbers, an indicator in column 7, nothing after column 72
  free,
};

// Reads COBOL data description entries, with COPY already expanded, as IBM's compilers lay them
// out. Gives a Field for each 01 or 77 level; entries that start at a deeper level get a nameless
// group. Levels 66 and 88, VALUE and the like are read and dropped. Errors start "line N: ".
Result<std::vector<Field>> parse_data_description(std::string_view text,
                                                  SourceForm form = SourceForm::detect);

// The records share one area, as those of an FD do.
RecordMap map_of_records(std::vector<Field> records);

// Both steps, for a copybook file, which may have a BOM, CR LF, tabs or Latin-1 comments.
Result<RecordMap> parse_copybook(std::string_view text);

}  // namespace vse::maps
