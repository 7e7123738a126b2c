#include "daemon/replay/check/inventory.h"

#include "access/library/library_access.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vtoc/vtoc.h"
#include "base/paths.h"
#include "jcl/statements/statements.h"

namespace vse::daemon {
namespace {

// A deck does not say whether a user's program reads or writes a file. These are the only signs
// that count, because an input that is taken for an output lets a deck pass that cannot run.
bool looks_like_output(const std::string& filename, const std::optional<access::Expiry>& expiry) {
  const auto* retention = expiry ? std::get_if<access::RetentionDays>(&*expiry) : nullptr;
  const std::string stem = filename.substr(0, filename.find_last_not_of("0123456789") + 1);
  return (retention != nullptr && retention->days > 0) ||
         jcl::is_one_of(stem, {"OUT", "OUTFIL", "OUTFILE", "OUTPUT", "SORTOUT", "SORTWK", "WK",
                               "WORK", "WRK", "IJSYS", "IJSYSLN", "IJSYSLS", "IJSYSPH"});
}

// Empty if the Error only says that the object does not exist.
std::string cause_of(const Error& error) {
  const bool is_unreadable = error.fault != Fault::bad_request;
  return is_unreadable ? "it cannot be read: " + error.detail : "";
}

}  // namespace

void Inventory::makes(NeedKind kind, const std::string& name) {
  made_.makers.try_emplace({kind, name}, file_name_of(report_.deck));
  if (kind == NeedKind::file) made_.deleters.erase(name);
}

void Inventory::deletes_cluster(const std::string& name) {
  made_.deleters[name] = file_name_of(report_.deck);
}

void Inventory::makes_member(const std::string& name, jcl::Level member) {
  makes(NeedKind::member, name);
  if (name.ends_with(".PROC")) makes(NeedKind::procedure, name.substr(0, name.find('.')));
  made_.members[name] = std::move(member);
}

void Inventory::makes_phase(const std::string& name, bool is_foreign) {
  if (is_foreign) made_.foreign_phases.insert(name);
  if (!is_foreign) makes(NeedKind::program, name);
}

Need& Inventory::note(NeedKind kind, const std::string& name, bool is_there, std::string why_not) {
  const auto known = std::ranges::find_if(
      report_.needs, [&](const Need& need) { return need.kind == kind && need.name == name; });
  if (known != report_.needs.end()) return *known;
  const auto maker = made_.makers.find({kind, name});
  const bool is_made = maker != made_.makers.end();
  return report_.needs.emplace_back(
      Need{kind, name, is_there || is_made ? NeedStatus::present : NeedStatus::missing,
           is_made    ? "made by " + maker->second
           : is_there ? ""
                      : std::move(why_not),
           line_});
}

Need& Inventory::program(const std::string& name, const std::string& why_foreign) {
  if (site_system_.site().stand_ins.contains(name)) {
    Need& need = note(NeedKind::program, name, true);
    need.is_stood_in = true;
    need.note = "stood in";
    return need;
  }
  std::string why = why_foreign;
  if (const auto language = context_.shared.programs.unsupported_language(name))
    why = fmt::format("it translates {}", *language);
  if (made_.foreign_phases.contains(name)) why = "it is linked from S/390 code";
  bool is_there = context_.shared.programs.find_built_in(name) != nullptr;
  if (why.empty() && !is_there) {
    const auto phase =
        context_.shared.programs.find_phase(task_, context_.vsam, context_.libraries, name);
    is_there = phase && *phase;
    if (!phase && phase.error().fault == Fault::unsupported) why = phase.error().detail;
  }
  Need& need = note(NeedKind::program, name, is_there, "compile it, or give it a stand-in");
  if (!why.empty()) {
    need.status = NeedStatus::unsupported;
    need.note = why;
    need.is_consequence = name == "LNKEDT" || name == conf::linked_program_name;
  }
  return need;
}

std::optional<jcl::Level> Inventory::member(NeedKind kind, const access::MemberName& name,
                                            std::vector<access::SublibraryName> chain) {
  const std::string searched = access::chain_text(chain);
  std::erase_if(chain, [&](const access::SublibraryName& place) {
    return !access::LibraryAccess(task_, context_.vsam).open(place);
  });
  auto found = jcl::find_card_member(context_, chain, name);
  note(kind, kind == NeedKind::procedure ? name.name : name.text(), found && *found,
       "not in " + searched);
  const auto made = made_.members.find(name.text());
  if (made != made_.members.end()) return made->second;
  return found ? *std::move(found) : std::nullopt;
}

void Inventory::sublibrary(const access::SublibraryName& name) {
  access::LibraryAccess libraries(task_, context_.vsam);
  const auto opened = libraries.open(name);
  note(NeedKind::library, name.text(), bool(opened), opened ? "" : cause_of(opened.error()));
}

Need& Inventory::volume(const std::string& volser) {
  return note(NeedKind::volume, volser, bool(access::find_volume(task_, volser)));
}

std::optional<conf::DeviceKind> Inventory::device(channel::Cuu address,
                                                  std::optional<conf::DeviceKind> guess) {
  using enum channel::DeviceClass;
  const channel::Subchannel* found = site_system_.system().partitions()[0]->devices().find(address);
  Need& need = note(NeedKind::device, to_string(address), found != nullptr);
  if (guess) need.device_kind = guess;
  if (found == nullptr) return guess;
  constexpr std::array by_kind{tape, disk, reader, punch, printer};
  const auto* kind = std::ranges::find(by_kind, found->info().device_class);
  if (kind == by_kind.end()) return std::nullopt;
  return static_cast<conf::DeviceKind>(kind - by_kind.begin());
}

void Inventory::catalog(const std::string& name, const std::vector<std::string>& volumes) {
  std::set<std::string> lacking;
  for (const std::string& volser : volumes) {
    if (volume(volser).status != NeedStatus::present) lacking.insert(volser);
  }
  vsam::CatalogAccess access(context_.vsam.catalogs(), task_);
  const auto opened = access.open(name);
  Need& need = note(NeedKind::catalog, name.empty() ? "VSAM.MASTER.CATALOG" : name, bool(opened),
                    opened ? "" : cause_of(opened.error()));
  need.volumes.merge(lacking);
  if (need.status != NeedStatus::present) need.volumes.insert(volumes.begin(), volumes.end());
}

std::string Inventory::catalog_by_label(const std::string& filename) {
  if (const auto name = vsam::catalog_name_for(task_, filename)) {
    catalog(*name, {});
    return *name;
  }
  note(NeedKind::catalog, filename, false, "no DLBL has this filename").label = filename;
  return filename;
}

void Inventory::cluster(const std::string& name, const std::string& catalog) {
  bool is_there = false;
  {
    vsam::CatalogAccess access(context_.vsam.catalogs(), task_);
    const auto opened = access.open(catalog);
    is_there = opened && (*opened)->uses_name(vsam::expand_name(task_, name));
  }
  Need& need = note(NeedKind::file, name, is_there, "a cluster");
  if (const auto deleter = made_.deleters.find(name);
      deleter != made_.deleters.end() && need.status == NeedStatus::present) {
    need.status = NeedStatus::missing;
    need.note = "deleted by " + deleter->second;
    need.line = line_;
  }
  need.is_cluster = true;
  need.catalog = catalog.empty() ? "VSAM.MASTER.CATALOG" : catalog;
}

void Inventory::tape_volume(const std::string& volser) {
  note(NeedKind::tape, volser, site_system_.tapes().with_volser(volser) != nullptr,
       "a volume serial")
      .is_serial = true;
}

void Inventory::tape_image(const std::string& name) {
  note(NeedKind::tape, name, site_system_.tapes().with_image_name(name) != nullptr,
       "an image for VTAPE");
}

void Inventory::unlabelled_tape(std::optional<access::LogicalUnit> unit, bool writes) {
  const auto drive = unit ? units.find(*unit) : units.end();
  if (drive != units.end()) device(drive->second, conf::DeviceKind::tape);
  const std::string name = drive != units.end() ? "on " + to_string(drive->second)
                                                : "on " + (unit ? unit->name() : "a drive");
  if (writes) return makes(NeedKind::tape, name);
  note(NeedKind::tape, name, !site_system_.tapes().tapes().empty(), "it has no labels");
}

bool Inventory::is_on_volume(const std::string& file_id, const std::string& volser) const {
  const auto volumes = access::online_volumes(task_);
  return volumes && std::ranges::any_of(*volumes, [&](const access::Volume& each) {
           if (!volser.empty() && each.volser != volser) return false;
           const auto vtoc = access::Vtoc::open(task_, each);
           return vtoc && vtoc->find(file_id) != nullptr;
         });
}

void Inventory::guess_output(NeedKind kind, const std::string& name) {
  if (Need& need = note(kind, name, true); need.note.empty())
    need.note = "if the step writes it, as its label suggests";
  makes(kind, name);
}

bool Inventory::is_catalog_or_library(const access::DiskLabel& label) {
  if (made_.makers.contains({NeedKind::catalog, label.file_id}) ||
      vsam::CatalogAccess(context_.vsam.catalogs(), task_).open(label.file_id))
    return true;
  // One that the deck has asked for is a need already.
  const auto is_that = [&](NeedKind kind, const std::string& name) {
    return kind == NeedKind::library ? name.starts_with(label.filename + '.')
                                     : kind == NeedKind::catalog && name == label.file_id;
  };
  if (std::ranges::any_of(report_.needs,
                          [&](const Need& need) { return is_that(need.kind, need.name); }) ||
      std::ranges::any_of(made_.makers, [&](const auto& made) {
        return is_that(made.first.first, made.first.second);
      }))
    return true;
  return bool(access::LibraryAccess(task_, context_.vsam).open(label.filename));
}

void Inventory::disk_file(const access::DiskLabel& label, Use use) {
  const std::string& name = label.file_id.empty() ? label.filename : label.file_id;
  const access::ExtentInformation first =
      label.extents.empty() ? access::ExtentInformation{} : label.extents[0];
  const bool is_there = is_on_volume(name, first.volser);
  if (use == Use::unknown && first.tracks && !is_there &&
      !made_.makers.contains({NeedKind::file, name}) &&
      looks_like_output(label.filename, label.expiry))
    return guess_output(NeedKind::file, name);
  if (use == Use::output) return makes(NeedKind::file, name);
  Need& need = note(NeedKind::file, name, is_there,
                    use == Use::input ? "a disk file" : "a disk file, unless the step writes it");
  if (!first.volser.empty()) need.volumes.insert(first.volser);
}

void Inventory::vsam_file(const access::DiskLabel& label, Use use) {
  const std::string& name = label.file_id.empty() ? label.filename : label.file_id;
  const std::string catalog_name = catalog_by_label(label.catalog_filename);
  // With RECORDS=, OPEN defines the file.
  if (use == Use::output && label.primary_records) return makes(NeedKind::file, name);
  if (use == Use::unknown && label.primary_records &&
      (label.at_open ? label.at_open == access::OpenDisposition::new_file
                     : looks_like_output(label.filename, label.expiry)))
    return guess_output(NeedKind::file, name);
  cluster(name, catalog_name);
}

void Inventory::tape_file(const access::TapeLabel& label, Use use) {
  const bool is_there = label.file_id.empty()
                            ? !site_system_.tapes().tapes().empty()
                            : site_system_.tapes().with_file(label.file_id) != nullptr;
  const std::string& name = label.file_id.empty() ? label.filename : label.file_id;
  if (use == Use::output ||
      (use == Use::unknown && looks_like_output(label.filename, label.expiry))) {
    use == Use::output ? makes(NeedKind::tape, name) : guess_output(NeedKind::tape, name);
    return makes(NeedKind::tape, label.volser);
  }
  if (!label.volser.empty()) {
    tape_volume(label.volser);
    // The volume alone stands for its files only while it is missing.
    if (label.file_id.empty() || site_system_.tapes().with_volser(label.volser) == nullptr) return;
  }
  note(NeedKind::tape, name, is_there,
       use == Use::input ? "a file-id" : "a file-id, unless the step writes it");
}

void Inventory::required_file(const std::string& filename, Use use) {
  if (!labelled_file(filename, use))
    note(NeedKind::label, filename, false, "no DLBL or TLBL has this filename");
}

bool Inventory::labelled_file(const std::string& filename, Use use) {
  const auto label = task_.labels.find(filename);
  if (!label) return false;
  const Use sequential_use = use == Use::cluster_output ? Use::output : use;
  if (const auto* tape = std::get_if<access::TapeLabel>(&*label)) {
    tape_file(*tape, sequential_use);
    return true;
  }
  const auto& disk = std::get<access::DiskLabel>(*label);
  if (disk.code == access::DiskFileCode::vsam) {
    vsam_file(disk, use);
  } else {
    disk_file(disk, sequential_use);
  }
  return true;
}

}  // namespace vse::daemon
