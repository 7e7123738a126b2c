#include "programs/native/c/c_files.h"

#include "access/piocs/excp.h"
#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/step/system_units.h"
#include "programs/native/interface/vse.h"

namespace vse::native {
namespace {

Result<std::optional<access::LogicalUnit>> unit_named(const std::string& name) {
  if (name.empty()) return std::nullopt;
  if (const auto unit = access::LogicalUnit::parse(upper(name))) return unit;
  return jcl::invalid("{} is not a logical unit", printable(name));
}

}  // namespace

Result<CFiles::File> CFiles::open(const CFileOpening& opening) {
  constexpr std::uint64_t known_options = VSE_ASA | VSE_UNLABELLED | VSE_NO_REWIND | VSE_BACKWARD;
  static_assert(static_cast<int>(access::RecordForm::undefined) + 1 == VSE_UNDEF &&
                static_cast<int>(access::FileUse::update) == VSE_UPDATE);
  TRY(files_.check_room());
  if (opening.use > VSE_UPDATE || opening.form > VSE_PHYSICAL || opening.options > known_options)
    return jcl::invalid("the DTF has a use, form or option that this system does not know");
  const auto unit = TRY(unit_named(opening.unit));
  if (opening.form == VSE_PHYSICAL) return open_physical(opening, unit);
  const auto has = [&](std::uint64_t option) { return (opening.options & option) != 0; };
  access::FileRequest request{
      .filename = opening.filename.empty() && unit ? unit->name() : upper(opening.filename),
      .unit = unit,
      .use = static_cast<access::FileUse>(opening.use),
      .device = access::DeviceChoice::by_unit,
      .as_cluster = access::ClusterChoice::never,
      .format = {std::nullopt, opening.record_bytes, opening.block_bytes},
      .control = has(VSE_ASA) ? access::ControlCharacter::asa : access::ControlCharacter::none,
      .tape = {
          .labels = has(VSE_UNLABELLED) ? access::TapeLabels::none : access::TapeLabels::standard,
          .at_open = has(VSE_NO_REWIND) ? access::TapeStart::stay : access::TapeStart::rewind,
          .at_close = has(VSE_NO_REWIND) ? access::Rewind::no_rewind : access::Rewind::rewind,
          .direction =
              has(VSE_BACKWARD) ? access::Direction::backward : access::Direction::forward}};
  if (opening.form != VSE_AS_LABELLED)
    request.format.form = static_cast<access::RecordForm>(opening.form - 1);
  auto records = TRY(access::open_file(jcl::file_environment(step_), request));
  return File{.records = std::move(records)};
}

Result<CFiles::File> CFiles::open_physical(const CFileOpening& opening,
                                           std::optional<access::LogicalUnit> unit) {
  const bool is_new = opening.use == VSE_OUTPUT;
  const access::OpenDialogue dialogue(
      step_.task, is_new ? access::OpenKind::direct_output : access::OpenKind::direct_input,
      upper(opening.filename));
  const access::DiskLabel label = TRY(dialogue.disk_label(std::nullopt));
  if (label.code == access::DiskFileCode::vsam)
    return dialogue.cancel(access::OpenCondition::invalid_function, "EXCP cannot reach VSAM space");
  auto space = std::make_unique<access::DiskSpace>(dialogue, label, unit);
  if (is_new) {
    TRY(space->create(
        {.organisation = access::Organisation::direct, .record_format = access::recfm::undefined}));
    while (TRY(space->add_extent())) {
    }
    TRY(space->close({space->track_count() - 1}));
  } else {
    using Purpose = access::FileClaim::Purpose;
    TRY(space->open_existing(opening.use == VSE_UPDATE ? Purpose::update : Purpose::read));
  }
  return File{.space = std::move(space), .is_written = opening.use != VSE_INPUT};
}

Result<> CFiles::close(File& file, access::StepEnd end) {
  if (file.records) return file.records->close(end);
  return file.is_written ? step_.task.storage_control.make_durable() : Result<>{};
}

Result<CExcp> CFiles::execute(CExcp request) {
  auto unit = TRY(unit_named(request.unit));
  const access::DiskSpace* space =
      request.file != 0 ? TRY(files_.find(request.file))->space.get() : nullptr;
  if (request.file != 0 && space == nullptr)
    return jcl::invalid("a CCB's file must be VSE_PHYSICAL");
  if (!unit && space == nullptr) return jcl::invalid("a CCB needs a unit or a file");
  if (!unit) unit = space->run_from(0).volume.unit;
  const channel::Cuu device = TRY(access::device_of(step_.task, *unit))->cuu();
  std::vector<channel::TrackRange> extents;
  for (std::uint32_t track = 0; space != nullptr && track < space->track_count();) {
    const auto [volume, tracks] = space->run_from(track);
    if (volume.cuu == device) extents.push_back(tracks);
    track += tracks.count;
  }
  channel::Storage storage;
  if (!request.storage.empty()) storage.map(excp_storage_address, request.storage);
  access::Ccb ccb(*unit, excp_storage_address, request.bits & access::Ccb::program_bits);
  request.sense = to_vector(TRY(access::excp(step_.task, ccb, storage, extents)));
  const channel::Csw csw = ccb.csw();
  request.bits = be16(ccb.bytes, 2);
  request.last_ccw =
      static_cast<std::uint32_t>((csw.next_ccw - excp_storage_address) / channel::ccw_bytes - 1);
  request.residual = csw.residual;
  request.unit_status = csw.unit;
  request.channel_status = csw.channel;
  return request;
}

Result<> CFiles::serve(Op op, Bytes data, ByteVector& answer) {
  if (op == Op::c_open) {
    auto file = open(TRY(request_in<CFileOpening>(data)));
    if (!file && file.error().fault == Fault::cancelled) return file.error();
    answer = encoded(file ? COpened{.handle = files_.add(std::move(*file))}
                          : COpened{.message = file.error().detail});
    return {};
  }
  if (op == Op::c_excp) {
    answer = encoded(TRY(execute(TRY(request_in<CExcp>(data)))));
    return {};
  }
  const auto request = take_raw<CFileRequest>(data);
  File& file = *TRY(files_.find(request.handle));
  if (op == Op::c_close)
    return close(files_.all().extract(request.handle).mapped(), access::StepEnd::normal);
  if ((op == Op::c_locate) != (file.space != nullptr))
    return jcl::invalid("vse_locate is for VSE_PHYSICAL files, and GET and PUT are for the others");
  if (op == Op::c_put) return file.records->put(data);
  if (op == Op::c_locate) {
    CTrack found{file.space->track_count()};
    if (request.track < found.track_count) {
      const auto [volume, tracks] = file.space->run_from(request.track);
      found.cchh = volume.geometry.cchh(tracks.first);
    }
    append(answer, raw_bytes(found));
  } else if (const auto record = TRY(file.records->get())) {
    answer.push_back(1);
    append(answer, *record);
  }
  return {};
}

Result<> CFiles::close_all(access::StepEnd end) {
  Result<> outcome;
  for (auto& [handle, file] : std::exchange(files_.all(), {})) {
    if (auto closed = close(file, end); !closed) outcome = std::move(closed);
  }
  return outcome;
}

}  // namespace vse::native
