#include "tests/support/vsam_rig.h"

#include "access/vsam/catalog/manage/default_catalogs.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/format/control_interval.h"
#include "tests/support/results.h"

namespace vse::test {

using namespace vse::vsam;

VsamRig::VsamRig(FileSystem& files, const VsamRigOptions& options)
    : IoRig(files, options.disks, options.folder), vsam(options.buffer_bytes) {
  task().managed_space = &sam_space;
  if (CatalogAccess(vsam.catalogs(), task()).open({})) return;
  must(install_default_catalogs(vsam.catalogs(), task(), options.disks[0].volser,
                                options.disks[1].volser, 10));
}

void VsamRig::define(const Cluster& cluster, access::Task* in) {
  CatalogAccess access(vsam.catalogs(), in != nullptr ? *in : task());
  must(define_cluster(access, *must(access.open({})), cluster));
  must(access.commit());
}

void VsamRig::define_path(const std::string& name, const std::string& target, bool update) {
  CatalogAccess access(vsam.catalogs(), task());
  must(vsam::define_path(access, *must(access.open({})), {{.name = name}, target, update}));
  must(access.commit());
}

Result<std::unique_ptr<Acb>> VsamRig::try_open(const std::string& name, const AcbOptions& options,
                                               access::Task* in) {
  return Acb::open(vsam, in != nullptr ? *in : task(), FileName{name}, options);
}

std::unique_ptr<Acb> VsamRig::open(const std::string& name, const AcbOptions& options,
                                   access::Task* in) {
  return must(try_open(name, options, in));
}

std::unique_ptr<Acb> VsamRig::open_for_changes(const std::string& name, AcbOptions options,
                                               access::Task* in) {
  options.output = options.build_indexes = true;
  options.load_mode = false;
  return open(name, options, in);
}

void VsamRig::load(const std::string& name, const Records& records) {
  const auto acb = open(name, {.output = true, .build_indexes = true});
  Requests requests(*acb);
  for (const std::string& record : records) {
    if (!succeeded(requests.append(record))) throw std::runtime_error(requests.error().detail);
  }
  must(acb->close());
}

Records VsamRig::read_all(const std::string& name) {
  const auto acb = open(name, {.allow_empty = true});
  Requests requests(*acb);
  Records records;
  for (Feedback feedback = requests.next(); feedback != Feedback::end_of_data;
       feedback = requests.next()) {
    if (!succeeded(feedback)) throw std::runtime_error(requests.error().detail);
    records.push_back(requests.text());
  }
  return records;
}

std::vector<Records> VsamRig::read_cis(const std::string& name) {
  const auto acb = open(name);
  Requests requests(*acb);
  requests.options.access = Access::control_interval;
  std::vector<Records> cis;
  for (CiLayout layout; requests.next() == Feedback::ok && layout.decode(requests.record());) {
    if (!layout.empty()) cis.emplace_back();
    for (std::size_t slot = 0; slot < layout.count(); ++slot)
      cis.back().emplace_back(chars_of(layout.record(requests.record(), slot)));
  }
  return cis;
}

Cluster VsamRig::entry(const std::string& name) {
  CatalogAccess access(vsam.catalogs(), task());
  return must(access.open({}))->all<Cluster>().at(name);
}

bool VsamRig::has_entry(const std::string& name) {
  CatalogAccess access(vsam.catalogs(), task());
  return must(access.open({}))->uses_name(name);
}

Records VsamRig::faults(const std::string& name) {
  return must(examine(vsam, task(), FileName{name})).faults;
}

Cluster cluster_of(Organisation organisation, const std::string& name,
                   std::uint32_t record_bytes_max, std::uint32_t tracks) {
  return {.header = {.name = name},
          .organisation = organisation,
          .average_record_bytes = record_bytes_max,
          .record_bytes_max = record_bytes_max,
          .data = {.space = {SpaceUnit::tracks, tracks, tracks},
                   .requested_ci_bytes = 512,
                   .volumes = {"SYSWK1", "DOSRES"}}};
}

Cluster ksds_of(const std::string& name, std::uint32_t key_bytes, std::uint32_t record_bytes_max,
                std::uint32_t tracks) {
  Cluster cluster = cluster_of(Organisation::ksds, name, record_bytes_max, tracks);
  cluster.key_bytes = key_bytes;
  return cluster;
}

Cluster aix_of(const std::string& name, const std::string& base, std::uint32_t key_bytes,
               std::uint32_t key_offset, bool unique) {
  Cluster cluster = ksds_of(name, key_bytes, 8000);
  cluster.relation = Relation{base, key_offset, unique};
  return cluster;
}

std::string numbered_record(std::uint64_t number, std::size_t key_bytes, std::size_t record_bytes) {
  std::string record = fmt::format("{:0{}}", number, key_bytes);
  record.resize(record_bytes, '.');
  return record;
}

void Requests::use(Processing processing, Intent intent, Direction direction) {
  options.processing = processing;
  options.intent = intent;
  options.direction = direction;
}

Feedback Requests::next() {
  use(Processing::sequential);
  return get();
}

Feedback Requests::previous() {
  use(Processing::sequential, Intent::no_update, Direction::backward);
  return get();
}

Feedback Requests::read(std::string_view search_key, Intent intent) {
  use(Processing::direct, intent);
  key = bytes_of(search_key);
  return get();
}

Feedback Requests::read(std::uint64_t search_number, Intent intent) {
  use(Processing::direct, intent);
  number = search_number;
  return get();
}

Feedback Requests::point_at(std::string_view search_key) {
  use(Processing::sequential);
  key = bytes_of(search_key);
  return point();
}

Feedback Requests::append(std::string_view text) {
  use(Processing::sequential);
  return put(bytes_of(text));
}

Feedback Requests::insert(std::string_view text, std::uint64_t at_number) {
  use(Processing::direct);
  number = at_number;
  return put(bytes_of(text));
}

Feedback Requests::rewrite(std::string_view text) {
  options.intent = Intent::update;
  return put(bytes_of(text));
}

}  // namespace vse::test

void vse::vsam::PrintTo(Feedback feedback, std::ostream* out) {
  *out << return_code(feedback) << '/' << reason_code(feedback) << " (" << explain(feedback) << ')';
}
