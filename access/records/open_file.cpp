#include "access/records/open_file.h"

#include "access/records/cluster_stream.h"
#include "access/records/member_stream.h"
#include "access/records/sequential_stream.h"
#include "access/records/unit_record_stream.h"

namespace vse::access {
namespace {

class IgnoredStream final : public RecordStream {
 public:
  Result<std::optional<Bytes>> get() override { return std::nullopt; }
  Result<> put(Bytes /*record*/) override { return {}; }
};

}  // namespace

OpenedStream open_file(const FileEnvironment& environment, const FileRequest& request) {
  const Medium medium = TRY(medium_of(environment, request));
  if (!request.cluster.first_key.empty() && medium != Medium::cluster)
    return fail(Fault::bad_request, "{} is no cluster, so it has no keys", request.filename);
  switch (medium) {
    case Medium::disk:
    case Medium::sam_esds: return open_disk_stream(environment.task, request);
    case Medium::tape: return open_tape_stream(environment.task, request);
    case Medium::cluster: return ClusterStream::open(environment, request);
    case Medium::member: return open_member_stream(environment, request);
    case Medium::reader:
    case Medium::punch:
    case Medium::printer:
    case Medium::system_unit: return open_unit_record_stream(environment, request, medium);
    case Medium::ignored: break;
  }
  return std::make_unique<IgnoredStream>();
}

}  // namespace vse::access
