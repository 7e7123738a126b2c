#include "access/vsam/catalog/store/catalog_file.h"

#include "access/piocs/disk_program.h"
#include "access/vsam/catalog/store/entry_codec.h"

// The anchor is record 1 of its track:  "VSEDCTLG" | format version (4) | length (4) | entry

namespace vse::vsam {
namespace {

constexpr std::string_view anchor_signature = "VSEDCTLG";
constexpr std::size_t anchor_header_bytes = 16;
constexpr std::uint16_t anchor_bytes = 4096;

ByteVector key_for(std::size_t kind, std::string_view name) {
  ByteVector key(CatalogFile::key_bytes, narrow<std::uint8_t>(kind));
  CodePage::cp037().encode_field(name, Buffer(key).subspan(1));
  return key;
}

// Converts the feedback codes of the catalog's own KSDS, which mean nothing to the catalog's
// callers.
Result<> as_catalog_outcome(Result<> outcome, const Cluster& self) {
  const auto feedback = outcome ? std::nullopt : refusal_in(outcome.error());
  if (!feedback) return outcome;
  return catalog_error(CatalogCode::damaged, "catalog {} is damaged: {}. {}", self.name(),
                       explain(*feedback), outcome.error().detail);
}

}  // namespace

Result<Cluster> CatalogFile::read_anchor(access::Task& task, const Place& place) {
  ByteVector anchor(anchor_bytes);
  channel::Program program;
  access::add_search_for(program, place.volume.geometry.cchh(place.anchor_track), 1);
  program.read(channel::dasd::read_data, anchor, channel::flag::suppress_length);
  TRY(access::execute(task, place.volume.unit, program,
                      std::array{channel::TrackRange{place.anchor_track, 1}}));
  const std::string& volser = place.volume.volser;
  if (CodePage::cp037().decode(Bytes(anchor).first(anchor_signature.size())) != anchor_signature) {
    return fail(
        Fault::unsupported,
        "the catalog on {} was not written by vsed; IBM's catalog records are not supported, "
        "so bring its clusters over with REPRO",
        volser);
  }
  if (const std::uint32_t version = be32(anchor, 8); version > catalog_format_version) {
    return fail(Fault::unsupported,
                "the catalog on {} has format version {}, which needs a newer vsed", volser,
                version);
  }
  const std::size_t length =
      std::min<std::size_t>(be32(anchor, 12), anchor_bytes - anchor_header_bytes);
  auto entry = decode_entry(Bytes(anchor).subspan(anchor_header_bytes, length));
  if (!entry || !std::holds_alternative<Cluster>(*entry)) {
    return catalog_error(CatalogCode::damaged, "the first record of the catalog on {} is damaged",
                         volser);
  }
  return std::get<Cluster>(*std::move(entry));
}

Result<> CatalogFile::write_anchor() {
  const ByteVector entry = encode_entry(cluster_->cluster());
  ByteVector anchor(anchor_bytes);
  copy_bytes(CodePage::cp037().encode_lossy(anchor_signature), anchor);
  put_be32(anchor, 8, catalog_format_version);
  put_be32(anchor, 12, entry.size());
  copy_bytes(entry, Buffer(anchor).subspan(anchor_header_bytes));
  const std::uint32_t cchh = place_.volume.geometry.cchh(place_.anchor_track);
  channel::Program program;
  access::add_search_for(program, cchh, 0);
  program.send(channel::dasd::write_count_key_data,
               channel::dasd::Count{cchh, 1, 0, anchor_bytes}.encode(), channel::flag::chain_data);
  program.write(channel::dasd::write_count_key_data, anchor);
  return access::execute_whole(*context_.task, place_.volume.unit, program,
                               std::array{channel::TrackRange{place_.anchor_track, 1}});
}

Result<std::unique_ptr<CatalogFile>> CatalogFile::open(RequestContext& context, BufferPool& pool,
                                                       Place place, Cluster self,
                                                       const OpenCluster::Extender& extender) {
  std::unique_ptr<CatalogFile> file(new CatalogFile(context, std::move(place)));
  file->cluster_ = TRY(OpenCluster::open(context, pool, std::move(self), extender));
  return file;
}

Result<> CatalogFile::for_each(const std::function<void(Entry)>& visit) {
  const auto read_all = [&]() -> Result<> {
    Cursor cursor;
    RecordStore& records = cluster_->records();
    for (bool found = TRY(records.seek(cursor, ByteVector(key_bytes), Match::at_least)); found;
         found = TRY(records.step(cursor, Direction::forward))) {
      auto entry = decode_entry(cursor.record.subspan(key_bytes));
      if (!entry) {
        return refuse(Feedback::invalid_ci,
                      fmt::format("The entry for {} cannot be read",
                                  CodePage::cp037().decode_field(Bytes(cursor.key).subspan(1))));
      }
      visit(*std::move(entry));
      ++context_.request;
    }
    return {};
  };
  return as_catalog_outcome(read_all(), cluster_->cluster());
}

Result<> CatalogFile::store(const Entry& entry, std::string_view name, bool is_new) {
  const ByteVector key = key_for(entry.index(), name);
  ByteVector record = key;
  append(record, encode_entry(entry));
  if (record.size() > cluster_->cluster().record_bytes_max) {
    return catalog_error(CatalogCode::catalog_full, "the entry for {} is too large for catalog {}",
                         name, cluster_->cluster().name());
  }
  Cursor placed;
  ++(is_new ? cluster_->statistics().inserted : cluster_->statistics().updated);
  cluster_->statistics().records += is_new ? 1 : 0;
  RecordStore& records = cluster_->records();
  return as_catalog_outcome(is_new ? records.insert(key, record, Insertion::normal, placed)
                                   : records.replace(key, record),
                            cluster_->cluster());
}

Result<> CatalogFile::erase(std::size_t kind, std::string_view name) {
  ++cluster_->statistics().deleted;
  --cluster_->statistics().records;
  return as_catalog_outcome(cluster_->records().erase(key_for(kind, name)), cluster_->cluster());
}

Result<> CatalogFile::write() {
  TRY(cluster_->write_unsettled());
  TRY(cluster_->write_settled());
  return write_anchor();
}

}  // namespace vse::vsam
