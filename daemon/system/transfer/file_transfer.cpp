#include "daemon/system/transfer/file_transfer.h"

#include "access/records/cluster_stream.h"
#include "access/records/member_stream.h"
#include "access/records/open_file.h"
#include "daemon/system/transfer/new_disk_file.h"

namespace vse::daemon {
namespace {

// A template, so that a caller who knows the file's class saves a virtual call for each record.
template <class File>
Result<> pass_records(File& file, const RecordSink& sink) {
  while (const auto record = TRY(file.get())) TRY(sink(*record));
  return {};
}

Error with_remedy(Error error, std::string_view remedy) {
  error.detail.append("; ").append(remedy);
  return error;
}

// The records before one that VSAM refuses stay in the cluster.
Result<> add_to_cluster(const Transfer& transfer, access::FileRequest request,
                        StagedRecords& records) {
  request.cluster.takes_any_order = true;
  request.cluster.acb.load_mode = false;
  request.cluster.acb.build_indexes = true;
  const auto cluster = TRY(access::open_file(transfer.environment(), request));
  const Result<> outcome = records.write_to(*cluster);
  TRY(cluster->close());
  if (outcome) return {};
  Error error = outcome.error();
  if (!request.replaces && error.condition.is(vsam::Feedback::duplicate_key))
    error = with_remedy(error, "--replace would replace that record");
  return fail(error.fault, error.condition, "record {}: {}; the {} before it are stored",
              records.written() + 1, error.detail, records.written());
}

}  // namespace

Result<> read_records(const Transfer& transfer, const TransferFile& file, const RecordSink& sink) {
  if (!file.exists()) return jcl::invalid("there is no {}", file.description);
  const auto stream = TRY(access::open_file(transfer.environment(), file.request));
  if (access::ClusterStream* cluster = stream->cluster()) {
    TRY(pass_records(*cluster, sink));
  } else if (access::RecordFile* sequential = stream->sequential_file()) {
    TRY(pass_records(*sequential, sink));
  } else {
    TRY(pass_records(*stream, sink));
  }
  return stream->close();
}

Result<> write_records(const Transfer& transfer, const TransferFile& file, StagedRecords& records) {
  access::FileRequest request =
      file.volume ? TRY(plan_disk_file(transfer, file, records)) : file.request;
  request.use = access::FileUse::output;
  request.replaces = transfer.options.replace;
  if (request.cluster_name) return add_to_cluster(transfer, request, records);
  const auto stream = TRY(access::open_file(transfer.environment(), request));
  TRY(records.write_to(*stream));
  Result<> closed = stream->close();
  if (closed || !closed.error().condition.is(access::MemberCondition::exists)) return closed;
  return with_remedy(closed.error(), "--replace would replace it");
}

}  // namespace vse::daemon
