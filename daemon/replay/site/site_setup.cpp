// What a site puts into its scratch system before any deck runs.
#include <fmt/format.h>

#include "access/library/library_access.h"
#include "access/vsam/catalog/manage/default_catalogs.h"
#include "access/vsam/catalog/manage/define_space.h"
#include "access/vtoc/vtoc.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "daemon/replay/site/site_system.h"

namespace vse::daemon {
namespace {

constexpr unsigned setup_code_max = 4;
constexpr std::size_t quoted_log_lines = 12;

Result<> within(std::string_view what, const Result<>& outcome) {
  if (outcome) return {};
  return fail(outcome.error().fault, "{}: {}", what, outcome.error().detail);
}

// Decks mostly name low tracks, so a catalog takes the upper half of the last free extent.
Result<vsam::SpaceDefinition> space_on(access::Task& task, const std::string& volser) {
  const access::Volume volume = TRY(access::find_volume(task, volser));
  const auto gaps = TRY(access::Vtoc::open(task, volume)).free_space();
  const std::uint32_t heads = volume.geometry.type->heads;
  const std::uint32_t tracks = gaps.empty() ? 0 : gaps.back().count / 2 / heads * heads;
  if (tracks == 0) return jcl::invalid("volume {} has no room for VSAM space", volser);
  return vsam::SpaceDefinition{volser, tracks, gaps.back().end() / heads * heads - tracks};
}

Result<> set_up_catalog(System& system, const std::string& name, const conf::SiteCatalog& wanted,
                        const std::string& own_volser) {
  ServiceTask service(system);
  std::vector<vsam::SpaceDefinition> spaces;
  for (const std::string& volser : wanted.volumes)
    spaces.push_back(TRY(space_on(service.task(), volser)));
  vsam::CatalogAccess access(system.vsam().catalogs(), service.task());
  const bool is_new = std::ranges::count(TRY(access.names()), name) == 0;
  vsam::Catalog* catalog =
      TRY(is_new ? vsam::define_catalog(access, {.header = {.name = name},
                                                 .space = {.volser = own_volser, .dedicate = true}})
                 : access.open(name));
  for (const vsam::SpaceDefinition& space : spaces) TRY(define_space(access, *catalog, space));
  if (is_new) TRY(vsam::define_default_models(access, *catalog, {own_volser}));
  return access.commit();
}

Result<> define_sublibrary(System& system, const access::SublibraryName& name) {
  ServiceTask service(system);
  TRY(access::LibraryAccess::define(service.task(), system.vsam(), name.library, false));
  access::LibraryAccess libraries(service.task(), system.vsam());
  access::Library& library = *TRY(libraries.open(name.library));
  if (!library.has_sublibrary(name.sublibrary)) TRY(library.define_sublibrary(name.sublibrary));
  return libraries.commit();
}

// A procedure that contains a /* card is catalogued as with DATA=YES.
Result<> store_member(SiteSystem& site_system, const std::string& sublibrary,
                      const std::string& path) {
  std::string name = upper(file_name_of(path));
  if (name.ends_with(".CPY")) name.resize(name.size() - 2);
  Request request{
      "PUT", {"v1", "files", sublibrary + '.' + name}, {{"member", "1"}, {"replace", "1"}}};
  const std::string text = TRY(read_text_file(path));
  if (name.ends_with(".PROC") && text.find("\n/*") != std::string::npos)
    request.query.emplace("data", "1");
  request.body = source_of(text);
  return site_system.call(std::move(request));
}

Result<> set_up_library(SiteSystem& site_system, const std::string& name,
                        const std::string& folder) {
  TRY(define_sublibrary(site_system.system(), TRY(access::SublibraryName::parse(name))));
  if (folder.empty()) return {};
  for (const std::string& file : TRY(host_files().list(folder))) {
    if (!file.starts_with('.'))
      TRY(within(file, store_member(site_system, name, path_within(folder, file))));
  }
  return {};
}

Result<> run_setup(SiteSystem& site_system, const std::string& name, std::string_view deck) {
  for (const JobRun& job : TRY(site_system.run(name, deck))) {
    if (!job.cancelled && job.max_return_code <= setup_code_max) continue;
    std::vector<std::string_view> lines = split(job.listing, '\n');
    std::erase_if(lines, [](std::string_view line) { return trim(line).size() < 2; });
    const auto shown = std::span(lines).last(std::min(lines.size(), quoted_log_lines));
    return jcl::invalid("{} failed; its listing ends:\n{}", name, fmt::join(shown, "\n"));
  }
  return {};
}

// Phases go into the first sublibrary that every job searches.
Result<> compile_program(SiteSystem& site_system, const std::string& name,
                         const std::string& path) {
  const auto& search = site_system.system().shared().standard_search;
  if (search.empty()) return jcl::invalid("`programs` needs a sublibrary in library_search");
  std::string deck = fmt::format("// JOB {}\n// LIBDEF PHASE,CATALOG={}\n", name, search[0].text());
  if (!site_system.site().libraries.empty()) {
    deck += fmt::format("{:71}X\n", "// LIBDEF SOURCE,SEARCH=(" + search[0].text() + ',');
    for (const auto& [sublibrary, folder] : site_system.site().libraries)
      deck += fmt::format("{:15}{:56}X\n", "", sublibrary + ',');
    deck += fmt::format("{:15}{})\n", "", search[0].text());
  }
  deck += fmt::format("// OPTION CATAL\n PHASE {},*\n// EXEC IGYCRCTL\n{}/*\n// EXEC LNKEDT\n/&\n",
                      name, TRY(read_text_file(path)));
  return run_setup(site_system, "the compilation of " + file_name_of(path), deck);
}

Result<> define_cluster(SiteSystem& site_system, const std::string& name,
                        const conf::SiteFile& file) {
  std::string deck =
      fmt::format("// JOB DEFINE\n// EXEC IDCAMS\n DEFINE CLUSTER (NAME({}) -\n", name);
  std::string parameters = file.define;
  std::ranges::replace(parameters, '\n', ' ');
  for (std::string_view rest = trim(parameters); !rest.empty();)
    deck += fmt::format(" {} -\n", jcl::take_word(rest));
  deck += fmt::format(" ) CATALOG({})\n/*\n/&\n",
                      file.catalog.empty() ? vsam::default_user_catalog : file.catalog);
  return run_setup(site_system, "its DEFINE", deck);
}

Result<> store_map(SiteSystem& site_system, const std::string& name, const conf::SiteFile& file) {
  ByteSource body = source_of(TRY(read_bytes(file.copybook)));
  Request request{"PUT", {"v1", "maps", name}, {}, std::move(body)};
  for (const std::string& rule : file.record_types) request.query.emplace("type", rule);
  return site_system.call(std::move(request));
}

Result<> load_file(SiteSystem& site_system, const std::string& name, const conf::SiteFile& file) {
  ByteSource body = source_of(TRY(read_bytes(file.load.path)));
  Request request{"PUT",
                  {"v1", "files", name},
                  {{"as", file.load.form},
                   {"replace", "1"},
                   {"record-size", std::to_string(file.load.record_bytes)}},
                  std::move(body)};
  for (const auto& [key, value] :
       {std::pair{"catalog", &file.catalog}, {"volume", &file.volume}, {"extent", &file.extent}}) {
    if (!value->empty()) request.query.emplace(key, *value);
  }
  return within(file_name_of(file.load.path), site_system.call(std::move(request)));
}

}  // namespace

Result<> set_up_site(SiteSystem& site_system) {
  const conf::Site& site = site_system.site();
  std::size_t index = 0;
  for (const auto& [name, catalog] : site.catalogs) {
    TRY(within("catalog " + name,
               set_up_catalog(site_system.system(), name, catalog, catalog_volser(index++))));
  }
  for (const auto& [name, folder] : site.libraries)
    TRY(within("library " + name, set_up_library(site_system, name, folder)));
  for (const auto& [name, path] : site.programs) TRY(compile_program(site_system, name, path));
  for (const auto& [name, file] : site.files) {
    if (!file.define.empty()) TRY(within("file " + name, define_cluster(site_system, name, file)));
    if (!file.copybook.empty()) TRY(within("file " + name, store_map(site_system, name, file)));
  }
  for (const std::string& path : site.setup)
    TRY(run_setup(site_system, file_name_of(path), TRY(read_bytes(path))));
  for (const auto& [name, file] : site.files) {
    if (!file.load.path.empty()) TRY(within("file " + name, load_file(site_system, name, file)));
  }
  return {};
}

}  // namespace vse::daemon
