#include "programs/idcams/entries/attributes.h"

#include "access/vsam/catalog/manage/passwords.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr OrdinalDate for_ever{1999, 366};
constexpr std::uint32_t retention_days_max = 1830;
constexpr std::uint32_t first_year_of_1900s = 70;
// What a 3390's track holds in blocks of 4 KB.
constexpr std::uint64_t nominal_track_bytes = 48 << 10;

void set_flag(bool& flag, const Parameter& given, std::string_view yes, std::string_view no) {
  flag = given.choice(yes, no).value_or(flag);
}

Result<OrdinalDate> date_in(const Value& value) {
  const auto year = narrow<int>(value.number / 1000);
  const auto day = narrow<int>(value.number % 1000);
  const bool has_century = year >= 1900 && year <= 2155;
  if (day < 1 || day > 366 || (year > 99 && !has_century))
    return fail(Fault::bad_request, "TO({}) is no date: write yyddd or yyyyddd", value.text);
  return OrdinalDate{has_century ? year : year + (year >= int{first_year_of_1900s} ? 1900 : 2000),
                     day};
}

void apply_record_format(const Parameter& format, Cluster& cluster) {
  constexpr std::array forms{std::pair{"FIXUNB", SamFormat::fixed_unblocked},
                             std::pair{"FIXBLK", SamFormat::fixed_blocked},
                             std::pair{"VARUNB", SamFormat::variable_unblocked},
                             std::pair{"VARBLK", SamFormat::variable_blocked},
                             std::pair{"UNDEF", SamFormat::undefined},
                             std::pair{"NOCIFORMAT", SamFormat::no_ci_format}};
  for (const auto& [keyword, form] : forms) {
    if (!format.has(keyword)) continue;
    cluster.sam_format = form;
    cluster.sam_record_bytes = format[keyword].number().value_or(0);
  }
}

}  // namespace

Result<> apply_ownership(const Context& context, const Parameter& given, EntryHeader& header) {
  for (std::size_t level = 0; level < password_keywords.size(); ++level) {
    const Parameter* password = given.find(password_keywords.at(level));
    if (password == nullptr) continue;
    if (password->value().text.size() > password_bytes_max)
      return fail(Fault::bad_request, "{} takes 1 to 8 characters", password->keyword);
    set_password(header, PasswordLevel{narrow<std::uint8_t>(level)}, password->value().text);
  }
  if (given.has("OWNER")) header.owner = given["OWNER"].value().text;
  if (given.has("CODE")) header.protection.code = given["CODE"].value().text;
  if (std::max(header.owner.size(), header.protection.code.size()) > password_bytes_max)
    return fail(Fault::bad_request, "OWNER and CODE take 1 to 8 characters");
  header.protection.attempts = given["ATTEMPTS"].number().value_or(header.protection.attempts);
  if (given.has("TO")) header.expires = TRY(date_in(given["TO"].value()));
  if (const auto days = given["FOR"].number()) {
    header.expires = *days > retention_days_max
                         ? for_ever
                         : context.task.clock.now().date().plus_days(narrow<int>(*days));
  }
  return {};
}

void apply_tuning(const Parameter& given, Tuning& tuning) {
  set_flag(tuning.imbed, given, "IMBED", "NOIMBED");
  set_flag(tuning.replicate, given, "REPLICATE", "NOREPLICATE");
  set_flag(tuning.write_check, given, "WRITECHECK", "NOWRITECHECK");
  set_flag(tuning.speed, given, "SPEED", "RECOVERY");
  set_flag(tuning.ordered, given, "ORDERED", "UNORDERED");
  set_flag(tuning.recoverable, given, "RECOVERABLE", "NOTRECOVERABLE");
  tuning.use_class = given["USECLASS"].number().value_or(tuning.use_class);
}

Result<> apply_key_ranges(const Context& context, const Parameter& given, Cluster& cluster) {
  if (!given.has("KEYRANGES")) return {};
  cluster.key_ranges.clear();
  for (const Parameter& range : given["KEYRANGES"].inner) {
    auto low = TRY(key_of(context, range.values[0]));
    auto high = TRY(key_of(context, range.values[1]));
    cluster.key_ranges.push_back({std::move(low), std::move(high)});
  }
  return {};
}

Result<> apply_attributes(const Context& context, const Parameter& given, Cluster& cluster) {
  if (const Parameter* keys = given.find("KEYS")) {
    if (keys->number(0) == 0U)
      return catalog_error(CatalogCode::bad_sizes,
                           "KEYS is the length, from 1 to 255, then the offset");
    cluster.key_bytes = *keys->number(0);
    (cluster.relation ? cluster.relation->key_offset : cluster.key_offset) = *keys->number(1);
  }
  if (const Parameter* sizes = given.find("RECORDSIZE")) {
    if (sizes->number(1) == 0U)
      return catalog_error(CatalogCode::bad_sizes, "RECORDSIZE cannot be zero");
    cluster.average_record_bytes = *sizes->number(0);
    cluster.record_bytes_max = *sizes->number(1);
  }
  if (const Parameter* free = given.find("FREESPACE")) {
    cluster.ci_free_percent = *free->number(0);
    cluster.ca_free_percent = free->number(1).value_or(0);
  }
  cluster.share_region = given["SHAREOPTIONS"].number(0).value_or(cluster.share_region);
  cluster.share_system = given["SHAREOPTIONS"].number(1).value_or(cluster.share_system);
  cluster.buffer_bytes = given["BUFFERSPACE"].number().value_or(cluster.buffer_bytes);
  set_flag(cluster.erase, given, "ERASE", "NOERASE");
  set_flag(cluster.spanned, given, "SPANNED", "NONSPANNED");
  set_flag(cluster.compressed, given, "COMPRESSED", "NOCOMPRESSED");
  set_flag(cluster.reusable, given, "REUSE", "NOREUSE");
  set_flag(cluster.inhibit_update, given, "INHIBIT", "UNINHIBIT");
  cluster.extra_large |= given.has("EXTRALARGEDATASET");
  if (cluster.relation) {
    set_flag(cluster.relation->unique_key, given, "UNIQUEKEY", "NONUNIQUEKEY");
    set_flag(cluster.relation->upgrade, given, "UPGRADE", "NOUPGRADE");
  } else if (given.choice("UNIQUEKEY", "NONUNIQUEKEY") || given.choice("UPGRADE", "NOUPGRADE")) {
    return catalog_error(CatalogCode::wrong_entry_type,
                         "UNIQUEKEY and UPGRADE are for an alternate index");
  }
  apply_record_format(given["RECORDFORMAT"], cluster);
  apply_tuning(given, cluster.tuning);
  return apply_key_ranges(context, given, cluster);
}

std::optional<SpaceRequest> space_request(const Parameter& given) {
  struct Unit {
    std::string_view keyword;
    SpaceUnit unit;
    std::uint64_t bytes = nominal_track_bytes;
  };
  constexpr std::array units{
      Unit{"CYLINDERS", SpaceUnit::cylinders},       Unit{"TRACKS", SpaceUnit::tracks},
      Unit{"RECORDS", SpaceUnit::records},           Unit{"BLOCKS", SpaceUnit::tracks, 512},
      Unit{"KILOBYTES", SpaceUnit::tracks, 1 << 10}, Unit{"MEGABYTES", SpaceUnit::tracks, 1 << 20}};
  for (const Unit& unit : units) {
    const Parameter* amounts = given.find(unit.keyword);
    if (amounts == nullptr) continue;
    const auto amount = [&](std::size_t position) {
      const std::uint64_t count =
          divide_up(amounts->number(position).value_or(0) * unit.bytes, nominal_track_bytes);
      return narrow<std::uint32_t>(std::min<std::uint64_t>(count, UINT32_MAX));
    };
    return SpaceRequest{unit.unit, amount(0), amount(1)};
  }
  return std::nullopt;
}

Result<std::vector<Extent>> extents_in_label(const Context& context, const std::string& filename) {
  const access::DiskLabel label = TRY(disk_label(context, filename));
  std::vector<Extent> extents;
  std::string volser;
  for (const access::ExtentInformation& statement : label.extents) {
    if (!statement.volser.empty()) volser = statement.volser;
    if (statement.first_track && statement.tracks)
      extents.push_back({volser, {*statement.first_track, *statement.tracks}});
  }
  return extents;
}

Result<> apply_extent_file(const Context& context, const Parameter& file, Component& component) {
  if (!component.unique || file.values.empty()) return {};
  component.extents = TRY(extents_in_label(context, file.value().text));
  for (Extent& extent : component.extents) {
    if (extent.volser.empty() && !component.volumes.empty())
      extent.volser = component.volumes.front();
  }
  return {};
}

}  // namespace vse::idcams
