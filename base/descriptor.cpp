#include "base/descriptor.h"

#include <unistd.h>

namespace vse {

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

}  // namespace vse
