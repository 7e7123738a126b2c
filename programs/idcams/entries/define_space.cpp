#include "programs/idcams/entries/define_space.h"

#include "access/vsam/format/control_interval.h"
#include "programs/idcams/entries/attributes.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::uint32_t catalog_record_bytes = 505;

Result<std::uint32_t> tracks_in(const Context& context, const Parameter& given,
                                const std::string& volser, std::uint32_t record_bytes) {
  const SpaceRequest request = space_request(given).value_or(SpaceRequest{});
  const auto volume = access::find_volume(context.task, volser);
  if (!volume) return catalog_error(CatalogCode::volume_not_online, "{}", volume.error().detail);
  const channel::DiskType& disk = *volume->geometry.type;
  std::uint64_t tracks = request.primary;
  if (request.unit == SpaceUnit::cylinders) tracks *= disk.heads;
  if (request.unit == SpaceUnit::records) {
    if (record_bytes == 0)
      return catalog_error(CatalogCode::missing_parameter, "RECORDS needs RECORDSIZE");
    tracks = divide_up(tracks * record_bytes,
                       disk.records_per_track(0, 4096) * (4096 - segment_overhead));
  }
  return narrow<std::uint32_t>(std::min<std::uint64_t>(tracks, UINT32_MAX));
}

Result<SpaceDefinition> describe_space(const Context& context, const Parameter& given,
                                       const std::string& volser, std::uint32_t record_bytes) {
  const auto tracks = TRY(tracks_in(context, given, volser, record_bytes));
  SpaceDefinition space{.volser = volser,
                        .tracks = tracks,
                        .origin = given["ORIGIN"].number(),
                        .dedicate = given.has("DEDICATE"),
                        .space_class = given["CLASS"].number().value_or(0)};
  if (given.has("BLOCKS") && space.origin)
    return fail(Fault::unsupported,
                "an ORIGIN in FBA blocks has no place on a CKD disk; leave it out, or use TRACKS");
  if (given.has("FILE") && !space.dedicate && !space.origin && !given.has("CANDIDATE")) {
    const std::vector<Extent> extents = TRY(extents_in_label(context, given["FILE"].value().text));
    for (const Extent& extent : extents) {
      if (extent.volser == volser || extent.volser.empty()) space.extents.push_back(extent.tracks);
    }
  }
  if (space.tracks == 0 && !space.dedicate && space.extents.empty() && !given.has("CANDIDATE")) {
    return catalog_error(CatalogCode::missing_parameter,
                         "{} needs CYLINDERS, TRACKS, RECORDS or DEDICATE", given.keyword);
  }
  return space;
}

}  // namespace

Result<> define_data_spaces(Context& context, CatalogAccess& access, Catalog& catalog,
                            const Parameter& given) {
  const std::vector<std::string> volumes = given["VOLUMES"].texts();
  for (const std::string& volser : volumes) {
    const std::uint32_t record_bytes = given["RECORDSIZE"].number().value_or(0);
    TRY(define_space(access, catalog, TRY(describe_space(context, given, volser, record_bytes))));
  }
  TRY(access.commit());
  for (const std::string& volser : volumes) context.report.say(message::space_allocated, volser);
  return {};
}

Result<> define_catalog(Context& context, const Parameter& command, const Parameter& given) {
  if (given["VOLUMES"].values.size() != 1)
    return fail(Fault::bad_request, "a catalog lies on one volume");
  const std::string& volser = given["VOLUMES"].value().text;
  SpaceDefinition space = TRY(describe_space(context, given, volser, catalog_record_bytes));
  const auto own_tracks = TRY(tracks_in(context, command["DATA"], volser, catalog_record_bytes));
  CatalogDefinition definition{.header = {.name = given["NAME"].value().text},
                               .is_master = given.keyword == "MASTERCATALOG",
                               .space = std::move(space),
                               .own_tracks = own_tracks};
  TRY(apply_ownership(context, given, definition.header));
  apply_tuning(given, definition.tuning);
  CatalogAccess access(context.vsam.catalogs(), context.task);
  if (!definition.is_master)
    TRY(open_catalog(access, {{}, command["CATALOG"].value().password}, PasswordLevel::update));
  TRY(vsam::define_catalog(access, definition));
  TRY(access.commit());
  context.report.say(message::catalog_allocated, volser);
  return {};
}

}  // namespace vse::idcams
