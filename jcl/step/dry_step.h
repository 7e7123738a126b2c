#pragma once

#include "access/library/names.h"
#include "jcl/step/step.h"

// How `vse check` asks a program what a step needs, without running it.
namespace vse::jcl {

// Records the resources that a deck uses, and those that it creates for later steps.
class Needs {
 public:
  // `cluster_output` is output through an ACB, whose OPEN never defines the file implicitly.
  enum class Use { input, output, cluster_output, unknown };

  virtual ~Needs() = default;
  // False if there is no such label.
  virtual bool labelled_file(const std::string& filename, Use use) = 0;
  // As labelled_file(), but a missing label is recorded as a need.
  virtual void required_file(const std::string& filename, Use use) = 0;
  virtual void unlabelled_tape(std::optional<access::LogicalUnit> unit, bool writes) = 0;
  virtual void disk_volume(const std::string& volser) = 0;
  // An empty name is the master catalog. It must have space on `volumes`.
  virtual void catalog(const std::string& name, const std::vector<std::string>& volumes) = 0;
  // Returns the name of the catalog with that DLBL. An empty filename means the job catalog.
  virtual std::string catalog_by_label(const std::string& filename) = 0;
  virtual void cluster(const std::string& name, const std::string& catalog) = 0;
  virtual void sublibrary(const access::SublibraryName& name) = 0;

  virtual void makes_file(const std::string& name) = 0;
  virtual void deletes_cluster(const std::string& name) = 0;
  // The step restores clusters, and the deck need not say which.
  virtual void restores_clusters() = 0;
  virtual void makes_catalog(const std::string& name) = 0;
  virtual void makes_library(const std::string& name) = 0;
};

// A step that is only checked. The program reads its cards as it would in a run, and job control
// skips those that it leaves. Cards are numbered from 0 as they are read, /* cards included.
class DryStep : public CardInput {
 public:
  // The card number that refers to the EXEC statement itself.
  static constexpr std::size_t exec_card = SIZE_MAX;

  DryStep(Needs& step_needs, const CodePage& system_code_page, std::string step_parm)
      : needs(step_needs), code_page(system_code_page), parm(std::move(step_parm)) {}

  // The text of the card that read() would take next; empty at the end of the deck.
  virtual std::string peek() = 0;
  virtual std::size_t cards_read() const = 0;
  // Columns count from 1. Column 0 means the column of the word that the message names.
  virtual void fault(std::size_t card, std::size_t column, const std::string& message) = 0;
  // The cards from `first` up to `end` become a library member, such as DAILY.PROC.
  virtual void makes_member(const std::string& name, std::size_t first, std::size_t end,
                            bool has_data) = 0;

  // Reads up to the next /* or /&.
  void skip_cards() {
    for (auto card = read(); card && *card;) card = read();
  }

  Needs& needs;
  const CodePage& code_page;
  const std::string parm;
};

}  // namespace vse::jcl
