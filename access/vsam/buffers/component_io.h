#pragma once

#include <functional>

#include "access/vsam/buffers/request_context.h"
#include "access/vsam/model/cluster.h"
#include "access/vtoc/volume.h"
#include "channel/program.h"

namespace vse::vsam {

struct CiBuffer {
  CiNumber ci;
  std::uint8_t* bytes;
};

// The CAs of one component on their volumes, and the channel programs that reach them.
//
// A CA in use is unformatted, then formatted, then settled. It is settled once the catalog says
// that it is in use; until then nothing on disk points to it, and it is written outside the
// journal.
class ComponentIo {
 public:
  // Adds extents for a key range to the component, or refuses.
  using Extender = std::function<Result<>(std::uint32_t key_range)>;

  ComponentIo(RequestContext& context, Component& component, Extender extender);
  // Finds the volumes of extents that are new since the last call.
  Result<> find_volumes();

  const Component& component() const { return component_; }
  const CiGeometry& geometry() const { return component_.geometry; }
  std::uint32_t cis_per_ca() const { return cis_per_ca_; }
  CaNumber ca_of(CiNumber ci) const { return ci / cis_per_ca_; }
  // The number of CIs in all the CAs in use.
  std::uint64_t used_cis() const { return provided_cis_; }
  bool is_used(CaNumber ca) const;
  bool is_formatted(CaNumber ca) const;
  bool is_settled(CaNumber ca) const;
  std::uint32_t key_range_of(CaNumber ca) const {
    return component_.extents[extent_of(ca)].key_range;
  }
  bool is_read_only() const;
  // An Error if the image of one of its volumes has been changed by another program.
  Result<> check_volumes() const;

  Result<CaNumber> allocate_ca(std::uint32_t key_range = 0);
  // For a component that fills from its start: puts CAs to use until they hold `count` CIs.
  Result<> provide_cis(std::uint64_t count);
  std::vector<CaNumber> unformatted_cas() const;
  void settle();

  // Each call is one channel program. The CIs are ascending, and in one CA.
  Result<> read(std::span<const CiBuffer> cis) { return transfer(cis, Action::read); }
  Result<> update(std::span<const CiBuffer> cis) { return transfer(cis, Action::update); }
  // All the CIs of the extent's first unformatted CA.
  Result<> format(std::span<const CiBuffer> cis);

 private:
  enum class Action { read, update, format };
  struct Placement {
    access::Volume volume;
    CaNumber first_ca;
    CaNumber formatted_cas;
    CaNumber settled_cas;
  };
  struct Block {
    std::uint32_t cchh;
    std::uint8_t record;
    Buffer bytes;
    bool follows;  // it comes straight after the previous block
  };

  std::size_t extent_of(CaNumber ca) const;
  Result<> transfer(std::span<const CiBuffer> cis, Action action);
  void add_located(Action action);
  void add_searched(Action action);
  void add_data(const Block& block, Action action, std::uint8_t command);

  RequestContext& context_;
  Component& component_;
  Extender extender_;
  std::uint32_t cis_per_ca_;
  std::vector<Placement> placements_;
  std::uint64_t provided_cis_ = 0;
  std::vector<Block> blocks_;
  channel::Program program_;
};

}  // namespace vse::vsam
