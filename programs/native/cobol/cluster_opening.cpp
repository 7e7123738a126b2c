#include "access/vsam/open/vsam.h"
#include "programs/native/cobol/cluster_file.h"

namespace vse::cobol {
namespace {

using native::CobolOrganisation;
using vsam::OpenCode;

std::uint8_t status_of(OpenCode code) {
  switch (code) {
    case OpenCode::no_label:
    case OpenCode::not_in_catalog:
    case OpenCode::empty_input: return 35;
    case OpenCode::conflicting_options:
    case OpenCode::not_reusable: return 37;
    case OpenCode::wrong_password: return 91;
    case OpenCode::not_available: return 93;
    case OpenCode::io_error: return 30;
    default: return 90;
  }
}

// What is defined over a cluster.
struct Dependents {
  bool has_index = false;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::string> paths;  // by key offset and length
};

class ClusterOpening {
 public:
  explicit ClusterOpening(const FileContext& context)
      : context_(context), step_(context.step), opening_(context.opening) {}

  Result<Opened> run() {
    auto opened = open_all();
    if (opened || opened.error().fault == Fault::cancelled) return opened;
    const Error& error = opened.error();
    const unsigned code = vsam::open_error_byte(error);
    const std::uint8_t status = mismatch_ ? 39 : status_of(static_cast<OpenCode>(code));
    while (!acbs_.empty()) acbs_.pop_back();
    if (status == 35 && opening_.is_optional && opening_.mode == CobolMode::input)
      return Opened{{5}, make_absent_file()};
    context_.cause = error.detail;
    return Opened{{status, static_cast<std::uint16_t>(code == 0 ? 0 : 0x0800 | code)}};
  }

 private:
  template <class... Args>
  Error mismatch(fmt::format_string<Args...> format, Args&&... arguments) {
    mismatch_ = true;
    return fail(Fault::bad_request, format, std::forward<Args>(arguments)...);
  }

  Result<Opened> open_all() {
    const auto file = TRY(vsam::FileName::from_label(step_.task, context_.description.filename));
    const bool creates = opening_.mode == CobolMode::output;
    const bool is_kept = file.label.at_open == access::OpenDisposition::old_file;
    options_ = {.output = opening_.mode != CobolMode::input,
                .name_sharing = opening_.keys.size() > 1,
                .strings = 2,
                .password = step_.task.code_page.decode_field(opening_.password),
                .load_mode = false,
                .build_indexes = true,
                .exclusive = creates,
                .quiet = true};
    // The file is checked before OPEN or a DISP can empty it.
    if (creates || file.label.at_open || file.label.at_close || file.label.at_abnormal_end) {
      vsam::AcbOptions looking = options_;
      looking.output = false;
      looking.allow_empty = true;
      const auto acb = TRY(
          vsam::Acb::open(step_.vsam, step_.task,
                          {file.name, file.catalog, {.filename = file.label.filename}}, looking));
      TRY(check_base(*acb));
      options_.reset = creates && !is_kept;
    }
    acbs_.push_back(TRY(vsam::Acb::open(step_.vsam, step_.task, file, options_)));
    const vsam::Acb& base = *acbs_.front();
    TRY(check_base(base));
    const bool is_absent = base.was_empty() && !creates;
    if (is_absent && !opening_.is_optional) {
      return vsam::open_error(
          OpenCode::empty_input, file,
          file.name + " has never been loaded; open it OUTPUT, or make it OPTIONAL");
    }
    const Dependents dependents = TRY(dependents_of(file, base.cluster().name()));
    const bool reads = opening_.mode == CobolMode::input || opening_.mode == CobolMode::update;
    for (std::size_t index = 1; reads && index < opening_.keys.size(); ++index)
      TRY(open_path(file, dependents, index));
    if (base.warning() != OpenCode::ok) step_.task.console.tell(base.warning_text());
    const std::uint8_t status = base.warning() == OpenCode::not_closed_last_time ? 97
                                : is_absent                                      ? 5
                                                                                 : 0;
    const auto code = static_cast<unsigned>(base.warning());
    auto opened =
        std::make_unique<ClusterFile>(context_, std::move(acbs_), creates && !dependents.has_index);
    if (!reads) TRY(opened->find_highest_key());
    return Opened{{status, static_cast<std::uint16_t>(code == 0 ? 0 : 0x0400 | code)},
                  std::move(opened)};
  }

  Result<> check_key(const vsam::Acb& acb, const native::CobolKey& key) {
    if (acb.key_offset() == key.offset && acb.key_bytes() == key.length) return {};
    return mismatch("the program's key has {} bytes at offset {}, and {} has KEYS({} {})",
                    key.length, key.offset, acb.file().name, acb.key_bytes(), acb.key_offset());
  }

  Result<> check_base(const vsam::Acb& acb) {
    const vsam::Cluster& cluster = acb.cluster();
    const bool is_indexed = cluster.organisation == vsam::Organisation::ksds || acb.is_path();
    const bool is_esds = cluster.organisation == vsam::Organisation::esds && !acb.is_path();
    const bool fits = opening_.organisation == CobolOrganisation::indexed ? is_indexed
                      : opening_.organisation == CobolOrganisation::relative
                          ? cluster.is_numbered()
                          : is_esds || opening_.mode == CobolMode::input;
    if (!fits) {
      return mismatch("{} is a {}, which the program's ORGANIZATION does not fit", cluster.name(),
                      vsam::to_string(cluster.organisation));
    }
    if (opening_.mode != CobolMode::input && opening_.shortest > acb.record_lengths().longest) {
      return mismatch("the program's records have {} bytes, and those of {} at most {}",
                      opening_.shortest, cluster.name(), acb.record_lengths().longest);
    }
    return opening_.keys.empty() ? Result<>{} : check_key(acb, opening_.keys.front());
  }

  Result<Dependents> dependents_of(const vsam::FileName& file, const std::string& base) {
    vsam::CatalogAccess catalogs(step_.vsam.catalogs(), step_.task);
    const vsam::Catalog& catalog = *TRY(catalogs.open(file.catalog));
    Dependents found;
    for (const std::string& name : catalog.dependents(base)) {
      const auto* index = catalog.find<vsam::Cluster>(name);
      if (index == nullptr) continue;
      found.has_index = true;
      for (const std::string& path : catalog.dependents(name))
        found.paths.emplace(std::pair{index->relation->key_offset, index->key_bytes}, path);
    }
    return found;
  }

  // VSE wants a DLBL for it, named as the base with the key's number; without, the catalog is
  // asked.
  Result<> open_path(const vsam::FileName& base, const Dependents& dependents, std::size_t index) {
    constexpr std::size_t filename_max = 7;
    const native::CobolKey& key = opening_.keys[index];
    const std::string number = std::to_string(index);
    const std::string filename =
        base.label.filename.substr(0, filename_max - number.size()) + number;
    vsam::FileName path{{}, base.catalog, {.filename = filename}};
    if (filename != base.label.filename && step_.task.labels.find(filename)) {
      path = TRY(vsam::FileName::from_label(step_.task, filename));
    } else if (const auto found = dependents.paths.find({key.offset, key.length});
               found != dependents.paths.end()) {
      path.name = found->second;
    } else {
      return mismatch(
          "{} has no path over an alternate index with KEYS({} {}); define them with IDCAMS",
          base.name, key.length, key.offset);
    }
    vsam::AcbOptions options = options_;
    options.output = false;
    options.allow_empty = true;
    acbs_.push_back(TRY(vsam::Acb::open(step_.vsam, step_.task, path, options)));
    if (acbs_.back()->cluster().name() != acbs_.front()->cluster().name())
      return mismatch("the DLBL {} must name a path over {}", filename, base.name);
    return check_key(*acbs_.back(), key);
  }

  const FileContext& context_;
  jcl::Step& step_;
  const CobolOpening& opening_;
  vsam::AcbOptions options_;
  std::vector<std::unique_ptr<vsam::Acb>> acbs_;
  bool mismatch_ = false;
};

}  // namespace

Result<Opened> open_cluster_file(const FileContext& context) {
  return ClusterOpening(context).run();
}

}  // namespace vse::cobol
