#pragma once

namespace vse::access {

enum class RecordCondition {
  wrong_length,  // a block that was read, or a record to be written, does not fit the file's format
};

}  // namespace vse::access
