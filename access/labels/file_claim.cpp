#include "access/labels/file_claim.h"

#include <mutex>

#include "base/national_characters.h"

namespace vse::access {
namespace {

struct Claims {
  std::mutex mutex;
  std::vector<const FileClaim*> held;
};

Claims& all_claims() {
  static Claims claims;
  return claims;
}

}  // namespace

FileClaim::FileClaim(const Task& task, const Volume& volume, std::string_view file_id,
                     Purpose purpose)
    : disk_(task.devices.find(volume.cuu)),
      file_id_(as_name(file_id, task.code_page)),
      purpose_(purpose),
      partition_(task.partition) {}

FileClaim::~FileClaim() {
  Claims& claims = all_claims();
  const std::lock_guard lock(claims.mutex);
  std::erase(claims.held, this);
}

bool FileClaim::conflicts_with(const FileClaim& other) const {
  if (disk_ != other.disk_ || file_id_ != other.file_id_) return false;
  return purpose_ == Purpose::replace || other.purpose_ == Purpose::replace ||
         (purpose_ == Purpose::update && other.purpose_ == Purpose::update);
}

Result<std::unique_ptr<FileClaim>> FileClaim::make(const Task& task, const Volume& volume,
                                                   std::string_view file_id, Purpose purpose) {
  std::unique_ptr<FileClaim> claim(new FileClaim(task, volume, file_id, purpose));
  Claims& claims = all_claims();
  const std::lock_guard lock(claims.mutex);
  for (const FileClaim* other : claims.held) {
    if (!claim->conflicts_with(*other)) continue;
    return fail(Fault::bad_request, "{} on {} is open in partition {}, and must be closed first",
                file_id, volume.volser, other->partition_);
  }
  claims.held.push_back(claim.get());
  return claim;
}

}  // namespace vse::access
