#pragma once

#include "conf/site.h"

// Finds the decks, tapes and settings in the user's folders.
namespace vse::daemon {

bool is_tape_name(const std::string& path);

// Loads a site file on top of the one that its `site:` names.
Result<conf::Site> load_site(const std::string& path);

// A folder with decks or a replay.yaml.
struct CaseFolder {
  std::string path;
  std::string name;  // its path within the folder that was searched
  Result<conf::Site> settings = conf::Site{};
  // Paths, in the order of their names. Tapes may also lie in its tapes/.
  std::vector<std::string> decks;
  std::vector<std::string> tapes;
};

// The case's settings are its replay.yaml on top of a site file. That file is `site_file` if given,
// else the one that replay.yaml names, else the nearest site.yaml up to the top of the repository.
Result<CaseFolder> read_case_folder(const std::string& path, const std::string& site_file);
// `path` and the folders below it, in the order of their names.
Result<std::vector<CaseFolder>> find_cases(const std::string& path, const std::string& site_file);

}  // namespace vse::daemon
