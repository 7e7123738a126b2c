#include "programs/idcams/listcat/entry_lines.h"

#include <fmt/format.h>

#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/format/control_interval.h"
#include "base/text.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::size_t item_columns = 24;

std::string or_null(const std::string& text) { return text.empty() ? "(NULL)" : printable(text); }

std::string_view organisation_word(const Cluster& cluster) {
  if (cluster.organisation == Organisation::linear) return "LINEAR";
  return cluster.is_numbered() ? "NUMBERED" : cluster.has_index() ? "INDEXED" : "NONINDEXED";
}

std::vector<std::string> attribute_words(const Cluster& cluster, const Component& component) {
  const Tuning& tuning = cluster.tuning;
  std::vector<std::string> words{
      fmt::format("SHROPTNS({},{})", cluster.share_region, cluster.share_system),
      tuning.speed ? "SPEED" : "RECOVERY",
      cluster.no_allocation ? "NOALLOC"
      : component.unique    ? "UNIQUE"
                            : "SUBALLOC",
      cluster.erase ? "ERASE" : "NOERASE"};
  const bool is_data = &component == &cluster.data;
  if (is_data) words.emplace_back(organisation_word(cluster));
  words.insert(words.end(),
               {tuning.write_check ? "WRITECHECK" : "NOWRITECHK",
                tuning.imbed ? "IMBED" : "NOIMBED", tuning.replicate ? "REPLICATE" : "NOREPLICAT",
                tuning.ordered ? "ORDERED" : "UNORDERED", cluster.reusable ? "REUSE" : "NOREUSE"});
  if (!is_data) return words;
  words.emplace_back(cluster.spanned ? "SPANNED" : "NONSPANNED");
  if (cluster.relation) words.emplace_back(cluster.relation->unique_key ? "UNIQKEY" : "NONUNIQKEY");
  for (const auto& [holds, word] : {std::pair{cluster.compressed, "COMPRESSED"},
                                    {cluster.extra_large, "EXTRALARGE"},
                                    {cluster.inhibit_update, "INH-UPDATE"},
                                    {cluster.temporarily_exported, "TEMP-EXP"},
                                    {cluster.implicit, "IMP-DEFINE"},
                                    {tuning.recoverable, "RECVABLE"},
                                    {cluster.open_for_output, "OPEN"}}) {
    if (holds) words.emplace_back(word);
  }
  return words;
}

// The space that is allocated, and not yet in use.
std::uint64_t free_bytes(const Component& component) {
  std::uint64_t used = component.used_cis * std::uint64_t{component.geometry.ci_bytes};
  for (const Extent& extent : component.extents) {
    if (component.used_cis == 0) used += extent.used_cas * component.geometry.ca_bytes();
  }
  return component.high_allocated_rba() - used;
}

}  // namespace

std::string item(std::string_view label, std::string_view value) {
  const std::size_t hyphens =
      item_columns - std::min(label.size() + value.size(), item_columns - 1);
  return fmt::format("{}{}{}", label, std::string(hyphens, '-'), value);
}

std::string item(std::string_view label, std::uint64_t value) {
  return item(label, std::to_string(value));
}

std::string device_type_item(const std::string& device_type) {
  return item("DEVTYPE", printable(device_type));
}

std::string cchh_item(std::string_view label, const std::string& device_type, std::uint32_t track) {
  const channel::DiskType* disk = channel::find_disk_type(device_type);
  return item(label, disk == nullptr
                         ? "(NULL)"
                         : fmt::format("X'{:08X}'", channel::DiskGeometry{disk}.cchh(track)));
}

void EntryLines::title(std::string_view kind, const std::string& name, bool is_part) {
  if (detail_ != Detail::name || !is_part) report_.line();
  const std::size_t indent = is_part ? 3 : 0;
  report_.line(
      fmt::format("{:{}}{:-<{}} {}", "", indent, std::string(kind) + ' ', 15 - indent, name));
}

void EntryLines::group(std::string_view name) { report_.line(fmt::format("     {}", name)); }

void EntryLines::row(const std::vector<std::string>& items, std::size_t indent) {
  report_.line(
      std::string(trim_right(fmt::format("{:{}}{:24}", "", indent, fmt::join(items, "     ")))));
}

void EntryLines::history(const EntryHeader& header) {
  if (detail_ < Detail::history) return;
  group("HISTORY");
  row({item("OWNER-IDENT", or_null(header.owner)),
       item("CREATION", jcl::day_text(header.created))});
  row({item("RELEASE", 2), item("EXPIRATION", jcl::day_text(header.expires))});
}

void EntryLines::protection(const Protection& protection) {
  if (!has_passwords(protection)) return row({item("PROTECTION", "(NULL)")}, 5);
  const auto masked = [&](std::string_view label, PasswordLevel level) {
    return item(label, protection.hashes.at(static_cast<std::size_t>(level)).empty() ? "(NULL)"
                                                                                     : "********");
  };
  group("PROTECTION");
  row({masked("MASTERPW", PasswordLevel::master), masked("UPDATEPW", PasswordLevel::update),
       item("CODE", or_null(protection.code))});
  row({masked("CONTROLPW", PasswordLevel::control), masked("READPW", PasswordLevel::read),
       item("ATTEMPTS", protection.attempts)});
}

void EntryLines::associations(const std::vector<std::string>& names) {
  constexpr std::array<std::pair<EntryType, std::string_view>, 5> labels{
      {{EntryType::cluster, "CLUSTER"},
       {EntryType::alternate_index, "AIX"},
       {EntryType::data, "DATA"},
       {EntryType::index, "INDEX"},
       {EntryType::path, "PATH"}}};
  group("ASSOCIATIONS");
  for (const std::string& name : names) {
    const Cluster& self = catalog_.self();
    const EntryType type = name == self.data.name ? EntryType::data
                           : name == self.index->name
                               ? EntryType::index
                               : catalog_.type_of(name).value_or(EntryType::cluster);
    for (const auto& [each, label] : labels) {
      if (each == type && !name.empty()) row({fmt::format("{:-<9}{}", label, name)});
    }
  }
}

void EntryLines::cluster(const Cluster& cluster) {
  title(cluster.relation ? "AIX" : "CLUSTER", cluster.name());
  history(cluster.header);
  if (detail_ != Detail::all) return;
  protection(cluster.header.protection);
  std::vector<std::string> related = catalog_.dependents(cluster.name());
  if (cluster.index) related.insert(related.begin(), cluster.index->name);
  related.insert(related.begin(), cluster.data.name);
  if (cluster.relation) related.insert(related.begin(), cluster.relation->base);
  associations(related);
  if (!cluster.relation) return;
  group("ATTRIBUTES");
  row({cluster.relation->upgrade ? "UPGRADE" : "NOUPGRADE"});
}

void EntryLines::component(const Cluster& cluster, const Component& component) {
  title(&component == &cluster.data ? "DATA" : "INDEX", component.name, true);
  history(cluster.header);
  if (detail_ == Detail::all) {
    associations({cluster.name()});
    attributes(cluster, component);
    statistics(cluster, component);
  }
  if (detail_ >= Detail::allocation) allocation(component);
  if (detail_ >= Detail::volume) volumes(cluster, component);
}

void EntryLines::attributes(const Cluster& cluster, const Component& component) {
  constexpr std::array<std::string_view, 7> sam_formats{"",       "FIXUNB", "FIXBLK",    "VARUNB",
                                                        "VARBLK", "UNDEF",  "NOCIFORMAT"};
  const bool is_data = &component == &cluster.data;
  const CiGeometry& geometry = component.geometry;
  group("ATTRIBUTES");
  row({item("KEYLEN", cluster.key_bytes),
       item("AVGLRECL", is_data ? cluster.average_record_bytes : 0),
       item("BUFSPACE", is_data ? cluster.buffer_bytes : 0), item("CISIZE", geometry.ci_bytes)});
  row({item("RKP", cluster.key_offset),
       item("MAXLRECL",
            is_data ? cluster.record_bytes_max : geometry.ci_bytes - one_record_overhead),
       item("EXCPEXIT", "(NULL)"), item("CI/CA", geometry.cis_per_ca())});
  if (is_data && cluster.relation) row({item("AXRKP", cluster.relation->key_offset)});
  if (cluster.organisation == Organisation::rrds) {
    const std::uint64_t slots =
        (geometry.ci_bytes - cidf_bytes) / (cluster.record_bytes_max + rdf_bytes);
    row({item("RECORDS/CI", slots),
         item("MAXRECS", component.high_allocated_rba() / geometry.ci_bytes * slots)});
  }
  if (cluster.sam_format != SamFormat::none) {
    row({item("RECORDFORMAT", sam_formats.at(static_cast<std::size_t>(cluster.sam_format))),
         item("SAMLRECL", cluster.sam_record_bytes)});
  }
  const std::vector<std::string> words = attribute_words(cluster, component);
  constexpr std::size_t words_per_line = 8;
  for (std::size_t first = 0; first < words.size(); first += words_per_line) {
    const auto some =
        std::span(words).subspan(first, std::min(words_per_line, words.size() - first));
    row({fmt::format("{:13}", fmt::join(some, "  "))});
  }
}

void EntryLines::statistics(const Cluster& cluster, const Component& component) {
  const bool is_data = &component == &cluster.data;
  const Statistics& counts = component.statistics;
  const IndexState& index = cluster.index_state;
  std::uint64_t index_records = component.used_cis - (is_data ? 0 : index.free_index_records.count);
  for (const FreeChain& chain : index.free_cas) index_records -= chain.count;
  const auto index_item = [&](std::string text) {
    return is_data ? std::string() : std::move(text);
  };
  const std::uint64_t ci_bytes = component.geometry.ci_bytes;
  group("STATISTICS");
  row({item("REC-TOTAL", is_data ? counts.records : index_records),
       item("SPLITS-CI", counts.ci_splits), item("EXCPS", counts.excps), index_item("INDEX:")});
  row({item("REC-DELETED", counts.deleted), item("SPLITS-CA", counts.ca_splits),
       item("EXTENTS", component.extents.size()), index_item(item("LEVELS", index.levels))});
  row({item("REC-INSERTED", counts.inserted),
       item("FREESPACE-%CI", is_data ? cluster.ci_free_percent : 0), "SYSTEM-TIMESTAMP:",
       index_item(item("SEQ-SET-RBA", index.first_sequence_record * ci_bytes))});
  row({item("REC-UPDATED", counts.updated),
       item("FREESPACE-%CA", is_data ? cluster.ca_free_percent : 0),
       fmt::format("     X'{:016X}'", counts.closed_at_tod),
       index_item(item("HI-LEVEL-RBA", index.root * ci_bytes))});
  row({item("REC-RETRIEVED", counts.retrieved), item("FREESPC-BYTES", free_bytes(component))});
}

void EntryLines::path(const Path& path) {
  title("PATH", path.header.name);
  history(path.header);
  if (detail_ != Detail::all) return;
  protection(path.header.protection);
  std::vector<std::string> related{path.target};
  if (const std::string base = catalog_.base_of(path.target); base != path.target)
    related.push_back(base);
  associations(related);
  group("ATTRIBUTES");
  row({path.update ? "UPDATE" : "NOUPDATE"});
}

void EntryLines::non_vsam(const NonVsam& entry) {
  title("NONVSAM", entry.header.name);
  history(entry.header);
  if (detail_ < Detail::volume) return;
  group("VOLUMES");
  for (std::size_t at = 0; at < entry.volumes.size(); ++at) {
    row({item("VOLSER", printable(entry.volumes[at])),
         device_type_item(entry.device_types.at(std::min(at, entry.device_types.size() - 1))),
         item("FSEQN",
              at < entry.file_sequence_numbers.size() ? entry.file_sequence_numbers[at] : 0)});
  }
}

void EntryLines::user_catalog(const CatalogLink& link) {
  title("USERCATALOG", link.header.name);
  history(link.header);
  if (detail_ < Detail::volume) return;
  group("VOLUMES");
  row({item("VOLSER", link.volser), device_type_item(link.device_type)});
}

}  // namespace vse::idcams
