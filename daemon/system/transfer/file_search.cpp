#include "daemon/system/transfer/file_search.h"

#include "access/library/library_access.h"
#include "access/records/cluster_stream.h"
#include "access/records/member_stream.h"
#include "access/records/open_file.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vtoc/vtoc.h"

namespace vse::daemon {
namespace {

using FoundFile = Result<std::optional<TransferFile>>;

// Empty if no catalog has it.
Result<std::string> catalog_with_cluster(const Transfer& transfer) {
  const std::string& named = transfer.options.catalog;
  vsam::CatalogAccess access(transfer.system.vsam().catalogs(), transfer.task);
  if (!named.empty()) TRY(access.open(named));
  std::string found;
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access, named).opened) {
    if (catalog->find<vsam::Cluster>(catalog->base_of(transfer.name)) == nullptr) continue;
    if (!found.empty()) {
      return jcl::invalid("{} is in {} and in {}; choose with --catalog", transfer.name, found,
                          catalog->name());
    }
    found = catalog->name();
  }
  if (!found.empty() || named.empty()) return found;
  return jcl::invalid("catalog {} has no cluster or path {}", named, transfer.name);
}

FoundFile find_member(const Transfer& transfer) {
  const auto path = parse_member_path(transfer.name);
  if (!transfer.options.is_member) {
    if (!path) return std::nullopt;
    access::LibraryAccess libraries(transfer.task, transfer.system.vsam());
    const auto library = libraries.open(path->first.library);
    if (!library && library.error().fault != Fault::bad_request) return library.error();
    if (!library) return std::nullopt;
  }
  if (!path) return path.error();
  if (path->second.is_generic()) {
    return jcl::invalid(
        "{} is not one member; `vse put FOLDER` and `vse get --into FOLDER` take many",
        transfer.name);
  }
  const access::MemberChoice member{path->first, path->second, transfer.options.has_data};
  return TransferFile{.request = {.member = member},
                      .description = access::description_of(member),
                      .lengths = RecordLengths::exactly(jcl::card_columns),
                      .least_bytes = jcl::card_columns};
}

// The part of a disk file that lies on one volume.
struct FilePart {
  access::Volume volume;
  access::FileLabel label;

  std::string first_volser() const {
    return label.volume_sequence > 1 ? label.file_serial : volume.volser;
  }
};

RecordLengths lengths_on_disk(const TransferOptions& options, const std::vector<FilePart>& parts) {
  if (options.record_bytes != 0) return RecordLengths::exactly(options.record_bytes);
  const auto form =
      parts.empty() ? std::nullopt : access::form_from_recfm(parts[0].label.record_format);
  if (form && is_fixed(*form) && parts[0].label.record_bytes != 0)
    return RecordLengths::exactly(parts[0].label.record_bytes);
  return {0, access::variable_block_bytes_max - 2 * access::descriptor_bytes};
}

access::FileRequest disk_input_request(const Transfer& transfer,
                                       const std::vector<FilePart>& parts) {
  const TransferOptions& options = transfer.options;
  access::DiskLabel label{.filename = "GET", .file_id = transfer.name};
  for (const FilePart& part : parts) label.extents.push_back({.volser = part.volume.volser});
  access::FileRequest request{.filename = label.filename, .label = label};
  if (options.record_bytes != 0) {
    request.format = {access::RecordForm::fixed_blocked, options.record_bytes};
  } else if (!parts.empty() && parts[0].label.record_format == 0 && options.form == HostForm::rdw) {
    request.format = {access::RecordForm::spanned_blocked};
  }
  return request;
}

}  // namespace

FoundFile find_cluster(const Transfer& transfer) {
  const std::string catalog = TRY(catalog_with_cluster(transfer));
  if (catalog.empty()) return std::nullopt;
  TransferFile file{.description = fmt::format("{} in catalog {}", transfer.name, catalog)};
  file.request.cluster_name = vsam::FileName{transfer.name, catalog};
  file.request.cluster.acb.password = transfer.options.password;

  const auto stream = TRY(access::open_file(transfer.environment(), file.request));
  const vsam::Acb& acb = stream->cluster()->acb();
  if (acb.cluster().is_unformatted())
    return jcl::invalid("{} has no records: it is a library, or linear", transfer.name);
  const auto [shortest, longest] = acb.record_lengths();
  file.lengths = {narrow<std::uint32_t>(shortest), narrow<std::uint32_t>(longest)};
  file.least_bytes = file.lengths.shortest;
  // RECORDSIZE(n n) is how a deck says that records are fixed, though VSAM takes shorter ones.
  if (acb.cluster().sam_format == vsam::SamFormat::none && is_fixed(*stream->format().form) &&
      transfer.options.form != HostForm::rdw) {
    file.lengths.shortest = file.lengths.longest;
  }
  TRY(stream->close());
  return file;
}

FoundFile find_disk_file(const Transfer& transfer) {
  const std::string& named = transfer.options.volume;
  if (transfer.name.size() > access::dscb_key_bytes)
    return jcl::invalid("a file-id has 44 characters at most");
  TRY(transfer.task.code_page.encode(transfer.name));
  std::vector<FilePart> parts;
  std::optional<Error> damage;
  for (const access::Volume& volume : TRY(access::online_volumes(transfer.task, &damage))) {
    const auto vtoc = access::Vtoc::open(transfer.task, volume);
    if (!vtoc && !vtoc.error().condition.is(access::VtocCondition::missing)) damage = vtoc.error();
    const access::FileLabel* label = vtoc ? vtoc->find(transfer.name) : nullptr;
    if (label != nullptr) parts.push_back({volume, *label});
  }
  if (named.empty() && parts.empty() && damage) {
    return fail(damage->fault, "{} was not found, and one volume cannot be read: {}", transfer.name,
                damage->detail);
  }
  if (named.empty() && parts.empty()) return std::nullopt;
  const std::string volser = named.empty() ? parts[0].first_volser() : named;
  const auto others =
      std::erase_if(parts, [&](const FilePart& part) { return part.first_volser() != volser; });
  if (others != 0 && named.empty()) {
    return jcl::invalid("{} is on {} and on another volume; choose with --volume", transfer.name,
                        volser);
  }
  std::ranges::sort(parts, {}, [](const FilePart& part) { return part.label.volume_sequence; });
  const access::Volume volume = TRY(access::find_volume(transfer.task, volser));
  if (parts.empty()) TRY(access::Vtoc::open(transfer.task, volume));
  const RecordLengths lengths = lengths_on_disk(transfer.options, parts);
  return TransferFile{.request = disk_input_request(transfer, parts),
                      .description = fmt::format("{} on {}", transfer.name, volume.volser),
                      .lengths = lengths,
                      .least_bytes = lengths.shortest,
                      .volume = volume,
                      .volume_count = parts.size()};
}

Result<TransferFile> find_transfer_file(const Transfer& transfer) {
  const TransferOptions& options = transfer.options;
  const std::array named{!options.catalog.empty(), options.is_member, !options.volume.empty()};
  const std::array finders{find_cluster, find_member, find_disk_file};
  const auto named_count = std::ranges::count(named, true);
  if (named_count > 1) return jcl::invalid("give only one of --catalog, --member and --volume");
  for (std::size_t index = 0; index < finders.size(); ++index) {
    if (named_count == 1 && !named.at(index)) continue;
    if (auto file = TRY(finders.at(index)(transfer))) return *std::move(file);
  }
  vsam::CatalogAccess access(transfer.system.vsam().catalogs(), transfer.task);
  if (const auto whole = vsam::survey_catalogs(access).require_whole(); !whole) {
    return fail(whole.error().fault, whole.error().condition, "{} was not found, and {}",
                transfer.name, whole.error().detail);
  }
  return jcl::invalid(
      "{} is in no catalog and on no volume. IDCAMS defines a cluster, `vse put --volume VOLSER` "
      "makes a disk file, and a library member is named LIB.SUBLIB.NAME.TYPE",
      transfer.name);
}

Result<std::pair<access::SublibraryName, access::MemberName>> parse_member_path(
    std::string_view text) {
  const std::size_t period = text.find('.', text.find('.') + 1);
  auto sublibrary = TRY(access::SublibraryName::parse(text.substr(0, period)));
  auto member = TRY(access::MemberName::parse_generic(
      period == std::string_view::npos ? "*.*" : text.substr(period + 1)));
  return std::pair{std::move(sublibrary), std::move(member)};
}

}  // namespace vse::daemon
