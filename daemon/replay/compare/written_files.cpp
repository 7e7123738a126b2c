#include "daemon/replay/compare/written_files.h"

#include "access/liocs/common/record_format.h"
#include "access/record_map/map_store.h"
#include "access/records/cluster_stream.h"
#include "access/records/open_file.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "base/paths.h"
#include "base/pieces.h"
#include "base/whole_files.h"
#include "daemon/system/images/tape_extraction.h"
#include "daemon/system/transfer/file_search.h"
#include "daemon/system/transfer/file_transfer.h"

namespace vse::daemon {
namespace {

class FileCollector {
 public:
  FileCollector(SiteSystem& site_system, const std::vector<JobRun>& jobs)
      : site_system_(site_system), system_(site_system.system()), service_(system_), jobs_(jobs) {
    for (const JobRun& job : jobs) {
      note_writers(job.files, place_of(job));
      for (std::size_t step = 0; step < job.steps.size(); ++step)
        note_writers(job.steps[step].files, place_of(job, step));
    }
  }

  Result<std::vector<WrittenFile>> collect(const ClusterNames& old_clusters) {
    // A cluster that is new may have got its records under another name.
    for (const auto& cluster : clusters_of(system_)) {
      const FileUse file{.file_id = cluster.second, .place = cluster.first};
      if (!old_clusters.contains(cluster) || writers_.contains(identity_of(file)))
        TRY(add(file, [&](WrittenFile& into) { return read_cluster(file, into); }));
    }
    for (const auto& [identity, writer] : writers_) {
      if (writer.file.medium == FileUse::Medium::disk) TRY(add_disk_file(writer.file));
    }
    TRY(system_.tapes().close());
    const std::string tapes = system_.folder() + "/tapes";
    if (host_files().exists(tapes)) {
      for (const std::string& name : TRY(host_files().list(tapes)))
        TRY(add_tape(path_within(tapes, name)));
    }
    // In the order of writing, so that the first file that differs is reported first.
    std::ranges::stable_sort(files_, {}, [&](const WrittenFile& file) {
      const auto writer = writers_.find(file.identity);
      return writer == writers_.end() ? SIZE_MAX : writer->second.turn;
    });
    for (const JobRun& job : jobs_) add_punch(job);
    return std::move(files_);
  }

 private:
  struct Writer {
    FileUse file;
    std::string place;
    std::size_t turn = 0;
  };

  void note_writers(const std::vector<FileUse>& files, const std::string& place) {
    for (const FileUse& file : files) {
      if (file.writes) writers_.insert_or_assign(identity_of(file), Writer{file, place, ++turns_});
    }
  }

  Result<> add(const FileUse& file, const std::function<Result<>(WrittenFile&)>& read) {
    WrittenFile written{.name = name_of(file), .identity = identity_of(file)};
    const auto settings = site_system_.site().files.find(written.name);
    if (settings != site_system_.site().files.end() && settings->second.is_ignored) return {};
    const auto writer = writers_.find(written.identity);
    if (writer != writers_.end()) written.writer = writer->second.place;
    if (const auto done = read(written); !done) written.fault = done.error().detail;
    if (writer == writers_.end() && written.records.empty()) return {};
    const unsigned count = ++name_counts_[written.name];
    written.stem =
        "files/" + safe_file_name(written.name) + (count > 1 ? fmt::format("~{}", count) : "");
    const bool is_cluster = file.medium == FileUse::Medium::cluster;
    // If the file has several maps and none is named DEFAULT, no map is used.
    auto map = maps::MapStore(system_.vsam(), service_.task())
                   .find({written.name, is_cluster ? file.place : ""});
    if (map && *map) written.layout = TRY(maps::Layout::make(**map, system_.code_page()));
    files_.push_back(std::move(written));
    return {};
  }

  Result<> read_cluster(const FileUse& file, WrittenFile& into) {
    access::FileRequest request{.cluster_name = vsam::FileName{file.file_id, file.place}};
    request.cluster.acb.password_checked = true;
    request.cluster.acb.accepts_unfinished = true;
    const auto stream = TRY(access::open_file({service_.task(), system_.vsam()}, request));
    access::ClusterStream& cluster = *stream->cluster();
    const vsam::Acb& acb = cluster.acb();
    into.is_numbered = acb.cluster().is_numbered();
    if (acb.cluster().organisation == vsam::Organisation::ksds) {
      into.key_offset = acb.key_offset();
      into.key_bytes = acb.key_bytes();
    }
    while (const auto record = TRY(cluster.get()))
      into.records.push_back({to_vector(*record), into.is_numbered ? cluster.record_number() : 0});
    return cluster.close();
  }

  Result<> add_disk_file(const FileUse& file) {
    service_.console().preset_reply(access::OpenCondition::data_secured, "YES");
    const Transfer transfer{system_, service_.task(), file.file_id, {.volume = file.place}};
    const auto found = TRY(find_disk_file(transfer));
    if (!found || !found->exists()) return {};
    return add(file, [&](WrittenFile& into) {
      return read_records(transfer, *found, append_to(into.records));
    });
  }

  // A program may write to a tape without an OPEN, so the images are compared.
  Result<> add_tape(const std::string& path) {
    const auto& tapes = site_system_.tapes().tapes();
    const auto known = std::ranges::find(tapes, path, &TapeLibrary::Tape::copy);
    const std::string original = known == tapes.end() ? "" : known->original;
    const bool was_opened = std::ranges::any_of(
        writers_, [&](const auto& writer) { return writer.second.file.place == path; });
    if (!was_opened && !original.empty() && TRY(have_same_bytes(original, path))) return {};
    for (const TapeFileSurvey& found : TRY(site_system_.tapes().survey_of(path)).files) {
      FileUse file{FileUse::Medium::tape, found.header ? found.header->file_id : "", path};
      file.position = narrow<std::uint32_t>(found.position);
      const auto writer = writers_.find(identity_of(file));
      if (writer != writers_.end()) file.format = writer->second.file.format;
      TRY(add(file, [&](WrittenFile& into) -> Result<> {
        TRY(read_tape_file(path, found, file.format, system_.code_page(), into.records));
        return found.fault.empty() ? Result<>{} : Error{Fault::damaged, found.fault};
      }));
    }
    return {};
  }

  void add_punch(const JobRun& job) {
    if (job.punch.empty()) return;
    WrittenFile& cards = files_.emplace_back(WrittenFile{
        .name = "SYSPCH", .stem = "punch/" + job_file_name(job), .writer = place_of(job)});
    for (const Bytes card : pieces_of(bytes_of(job.punch), jcl::card_columns))
      cards.records.push_back({to_vector(card)});
  }

  SiteSystem& site_system_;
  System& system_;
  ServiceTask service_;
  const std::vector<JobRun>& jobs_;
  std::map<std::string, Writer> writers_;
  std::size_t turns_ = 0;
  std::map<std::string, unsigned> name_counts_;
  std::vector<WrittenFile> files_;
};

}  // namespace

// An alternate index only repeats its base, and a library has no records.
ClusterNames clusters_of(System& system) {
  ServiceTask service(system);
  vsam::CatalogAccess access(system.vsam().catalogs(), service.task());
  ClusterNames found;
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access).opened) {
    const std::string& name = catalog->name();
    for (const auto& [key, cluster] : catalog->all<vsam::Cluster>()) {
      if (!cluster.relation && !cluster.is_unformatted() && cluster.name() != name &&
          cluster.name() != maps::map_file_name && !(cluster.no_allocation && cluster.is_empty()))
        found.emplace(name, cluster.name());
    }
  }
  return found;
}

Result<> read_tape_file(const std::string& path, const TapeFileSurvey& file,
                        access::RecordFormat format, const CodePage& code_page, Records& records) {
  if (file.header && !file.header->record_format.empty()) {
    format = {access::form_from_letters(file.header->record_format), file.header->record_bytes,
              file.header->block_bytes};
  }
  const auto reel = TRY(devices::Reel::open(host_files(), path, devices::TapeMode::read));
  return TapeExtraction(*reel, code_page)
      .read_records(file, TRY(access::input_format(file_name_of(path), format, {})),
                    append_to(records));
}

Result<std::vector<WrittenFile>> written_files(SiteSystem& site_system,
                                               const std::vector<JobRun>& jobs,
                                               const ClusterNames& old_clusters) {
  return FileCollector(site_system, jobs).collect(old_clusters);
}

}  // namespace vse::daemon
