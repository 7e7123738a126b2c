#pragma once

#include <map>
#include <optional>
#include <vector>

#include "access/library/names.h"

namespace vse::access {

enum class ChainType { phase, object, source, procedure, dump };
enum class Lifetime { temporary, permanent };

// The LIBDEF chains of one partition.
class LibraryChains {
 public:
  struct Definition {
    std::vector<SublibraryName> search;
    std::optional<SublibraryName> catalog;
  };

  // `standard` is searched after the partition's own chains.
  explicit LibraryChains(std::vector<SublibraryName> standard) : standard_(std::move(standard)) {}

  Definition& definition(ChainType type, Lifetime lifetime) {
    return definitions_[{lifetime, type}];
  }
  void end_job();

  // The temporary chain, the permanent chain and then the standard one.
  std::vector<SublibraryName> search_order(ChainType type) const;
  std::optional<SublibraryName> catalog(ChainType type) const;

 private:
  std::vector<SublibraryName> standard_;
  std::map<std::pair<Lifetime, ChainType>, Definition> definitions_;
};

// "A.B, C.D"
std::string chain_text(const std::vector<SublibraryName>& chain);

}  // namespace vse::access
