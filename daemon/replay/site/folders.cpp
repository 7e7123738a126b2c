#include "daemon/replay/site/folders.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "jcl/cards/deck_decoder.h"
#include "jcl/cards/operands.h"
#include "jcl/cards/statement.h"

namespace vse::daemon {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t site_depth_max = 10;

std::string ending_of(const fs::path& path) { return upper(path.extension().string()); }

// Archived decks have arbitrary extensions, so an unknown file is judged by its first statement.
bool is_deck(const std::string& path) {
  if (jcl::is_one_of(ending_of(path), {".JCL", ".JOB", ".DECK"})) return true;
  if (path.ends_with('~') || jcl::is_one_of(ending_of(path), {".BAK", ".ORIG"})) return false;
  const auto file = host_files().open(path, OpenMode::read);
  const auto size = file ? (*file)->size() : file.error();
  ByteVector start(size ? std::min<std::uint64_t>(*size, 4000) : 0);
  if (!file || !(*file)->read(0, start)) return false;
  jcl::Cards cards;
  jcl::DeckDecoder decoder(CodePage::cp037());
  if (decoder.feed(chars_of(start), cards)) (void)decoder.finish(cards);
  for (const jcl::Card& card : cards) {
    const std::string text = card.text(CodePage::cp037());
    const jcl::CardKind kind = jcl::kind_of(text);
    if (kind == jcl::CardKind::blank || kind == jcl::CardKind::comment ||
        text.starts_with("USERID "))
      continue;
    return kind == jcl::CardKind::jecl || text.starts_with("$ $$ JOB") ||
           jcl::job_statement_name(text);
  }
  return false;
}

std::string nearest_site_file(fs::path folder) {
  for (;; folder = folder.parent_path()) {
    if (host_files().exists(folder / "site.yaml")) return folder / "site.yaml";
    if (host_files().exists(folder / ".git") || folder == folder.parent_path()) return {};
  }
}

Result<> add_site_file(const std::string& path, conf::Site& site, std::size_t depth = 0) {
  if (depth > site_depth_max) return jcl::invalid("the `site:` of {} leads in a circle", path);
  const std::string text = TRY(read_text_file(path));
  if (const std::string under = TRY(conf::site_named_in(text, path)); !under.empty())
    TRY(add_site_file(under, site, depth + 1));
  return conf::read_site(text, path, site);
}

Result<conf::Site> settings_of(const std::string& folder, std::string site_file) {
  const std::string own = fs::path(folder) / "replay.yaml";
  const std::string text = host_files().exists(own) ? TRY(read_text_file(own)) : "";
  if (site_file.empty()) site_file = TRY(conf::site_named_in(text, own));
  std::error_code ignored;
  if (site_file.empty()) site_file = nearest_site_file(fs::weakly_canonical(folder, ignored));
  conf::Site site;
  if (!site_file.empty()) TRY(add_site_file(site_file, site));
  TRY(conf::read_site(text, own, site));
  return site;
}

std::string real_path(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(path, ignored);
}

bool is_named_by(const Result<conf::Site>& settings, const fs::path& path) {
  return settings && std::ranges::count(settings->paths, real_path(path)) != 0;
}

// A file that a parent folder's settings name, such as a request body, is not a deck.
Result<> add_cases(const fs::path& path, const std::string& name, const std::string& site_file,
                   std::set<std::string> named_above, std::set<std::string>& seen,
                   std::vector<CaseFolder>& cases) {
  if (!seen.insert(real_path(path)).second) return {};
  CaseFolder folder = TRY(read_case_folder(path, site_file));
  if (!name.empty()) folder.name = name;
  std::erase_if(folder.decks,
                [&](const std::string& deck) { return named_above.contains(real_path(deck)); });
  if (folder.settings) {
    seen.insert(folder.settings->paths.begin(), folder.settings->paths.end());
    named_above.insert(folder.settings->paths.begin(), folder.settings->paths.end());
  }
  const bool is_case = !folder.decks.empty() || host_files().exists(path / "replay.yaml") ||
                       host_files().exists(path / "expected");
  if (is_case) cases.push_back(std::move(folder));
  for (const std::string& child : TRY(host_files().list(path))) {
    if (child.starts_with('.') || child == "expected" || !is_folder(path / child)) continue;
    TRY(add_cases(path / child, fs::path(name) / child, site_file, named_above, seen, cases));
  }
  return {};
}

}  // namespace

bool is_tape_name(const std::string& path) {
  const fs::path name(path);
  if (jcl::is_one_of(ending_of(name), {".GZ", ".ZIP"})) return is_tape_name(name.stem());
  return jcl::is_one_of(ending_of(name), {".AWS", ".HET", ".FKT", ".AWSTAPE"});
}

Result<conf::Site> load_site(const std::string& path) {
  conf::Site site;
  TRY(add_site_file(path, site));
  return site;
}

Result<CaseFolder> read_case_folder(const std::string& path, const std::string& site_file) {
  const std::vector<std::string> names = TRY(host_files().list(path));
  CaseFolder folder{path, file_name_of(real_path(path)), settings_of(path, site_file)};
  for (const std::string& name : names) {
    const std::string file = fs::path(path) / name;
    if (name.starts_with('.') || is_folder(file)) continue;
    if (is_tape_name(file)) {
      folder.tapes.push_back(real_path(file));
    } else if (!is_named_by(folder.settings, file) && is_deck(file)) {
      folder.decks.push_back(file);
    }
  }
  const fs::path tapes = fs::path(path) / "tapes";
  if (!is_folder(tapes)) return folder;
  for (const std::string& name : TRY(host_files().list(tapes))) {
    if (!name.starts_with('.') && !is_folder(tapes / name))
      folder.tapes.push_back(real_path(tapes / name));
  }
  return folder;
}

Result<std::vector<CaseFolder>> find_cases(const std::string& path, const std::string& site_file) {
  std::set<std::string> seen;
  std::vector<CaseFolder> cases;
  TRY(add_cases(path, "", site_file, {}, seen, cases));
  return cases;
}

}  // namespace vse::daemon
