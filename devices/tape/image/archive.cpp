#define ZLIB_CONST
#include <zip.h>
#include <zlib.h>

#include <optional>

#include "base/text.h"
#include "channel/halt.h"
#include "devices/tape/image/tape_bytes.h"

namespace vse::devices {
namespace {

constexpr std::string_view gzip_signature = "\x1F\x8B\x08";
constexpr std::string_view zip_signature = "PK\x03\x04";

// Keeps the latest part of a stream that can only be unpacked from its start.
class Unpacked : public TapeBytes {
 public:
  Result<Bytes> at(std::uint64_t offset, std::size_t length) final {
    if (!started_ || offset < window_at_) {
      TRY(restart());
      started_ = true;
      ended_ = false;
      damage_.reset();
      window_.clear();
      window_at_ = 0;
    }
    while (!ended_ && window_at_ + window_.size() < offset + length) {
      // Going back means unpacking from the start, which may take minutes.
      TRY(channel::check_not_halted());
      fill(offset);
    }
    const std::size_t from = std::min<std::uint64_t>(offset - window_at_, window_.size());
    if (window_.size() - from < length && damage_) return *damage_;
    return Bytes(window_).subspan(from, std::min(length, window_.size() - from));
  }

 protected:
  virtual Result<> restart() = 0;
  // Gives no bytes only at the end.
  virtual Result<std::size_t> unpack(Buffer into) = 0;

 private:
  static constexpr std::size_t step_bytes = 16 << 10;
  static constexpr std::size_t window_bytes_max = 64 << 20;

  void fill(std::uint64_t needed_from) {
    if (window_.size() >= window_bytes_max) {
      const auto dropped = std::min<std::uint64_t>(window_.size() / 2, needed_from - window_at_);
      window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(dropped));
      window_at_ += dropped;
    }
    const std::size_t held = window_.size();
    window_.resize(held + step_bytes);
    const auto added = unpack(Buffer(window_).subspan(held));
    window_.resize(held + (added ? *added : 0));
    ended_ = window_.size() == held;
    if (!added) damage_ = added.error();
  }

  ByteVector window_;
  std::uint64_t window_at_ = 0;
  bool started_ = false;
  bool ended_ = false;
  std::optional<Error> damage_;  // the error that stopped unpacking just after the window
};

class Gunzipped final : public Unpacked {
 public:
  Gunzipped(std::string name, Bytes packed) : name_(std::move(name)), packed_(packed) {}
  Gunzipped(const Gunzipped&) = delete;
  Gunzipped& operator=(const Gunzipped&) = delete;
  ~Gunzipped() override { inflateEnd(&stream_); }

 private:
  Result<> restart() override {
    constexpr int gzip_window_bits = 16 + MAX_WBITS;
    inflateEnd(&stream_);
    stream_ = {};
    used_ = 0;
    status_ = inflateInit2(&stream_, gzip_window_bits);
    return {};
  }

  Result<std::size_t> unpack(Buffer into) override {
    stream_.next_out = into.data();
    stream_.avail_out = narrow<uInt>(into.size());
    while (stream_.avail_out == into.size()) {
      const Bytes rest = packed_.subspan(used_);
      if (status_ == Z_STREAM_END) {
        // A gzip file may hold several streams, and padding after them.
        if (!chars_of(rest).starts_with(gzip_signature)) break;
        status_ = inflateReset(&stream_);
      }
      if (status_ != Z_OK) {
        return fail(Fault::damaged, "{} is damaged at offset {}: {}", name_, used_,
                    stream_.msg != nullptr ? stream_.msg : "the compressed data ends early");
      }
      stream_.next_in = rest.data();
      stream_.avail_in = narrow<uInt>(std::min<std::size_t>(rest.size(), 1 << 30));
      status_ = inflate(&stream_, Z_NO_FLUSH);
      used_ = stream_.next_in - packed_.data();
    }
    return into.size() - stream_.avail_out;
  }

  std::string name_;
  Bytes packed_;
  std::size_t used_ = 0;
  z_stream stream_{};
  int status_ = Z_OK;
};

class Unzipped final : public Unpacked {
 public:
  explicit Unzipped(std::string name) : name_(std::move(name)) {}

  Result<> open(Bytes packed) {
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t* source = zip_source_buffer_create(packed.data(), packed.size(), 0, &error);
    if (source != nullptr) archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
    const std::string cause = zip_error_strerror(&error);
    zip_error_fini(&error);
    if (archive_) return choose_member();
    zip_source_free(source);
    return fail(Fault::damaged,
                "{} is damaged: the zip directory before offset {} is unusable ({})", name_,
                packed.size(), cause);
  }

 private:
  // Archives often hold a note beside the tape, and those made on a Mac a folder of attributes.
  Result<> choose_member() {
    std::vector<zip_uint64_t> files;
    std::vector<zip_uint64_t> tapes;
    for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
      const char* raw = zip_get_name(archive_.get(), index, ZIP_FL_ENC_RAW);
      const std::string member = upper(raw != nullptr ? raw : "/");
      if (member.ends_with('/') || member.starts_with("__MACOSX/")) continue;
      files.push_back(index);
      if (member.ends_with(".AWS") || member.ends_with(".HET")) tapes.push_back(index);
    }
    const std::vector<zip_uint64_t>& candidates = tapes.empty() ? files : tapes;
    if (candidates.size() != 1) {
      return fail(Fault::unsupported,
                  "{} holds {} files that could be the tape; unzip the one you want", name_,
                  candidates.size());
    }
    index_ = candidates.front();
    return {};
  }

  Result<> restart() override {
    unpacked_ = 0;
    member_.reset(zip_fopen_index(archive_.get(), index_, 0));
    if (member_) return {};
    return fail(Fault::unsupported, "{} cannot be unzipped: {}", name_,
                zip_strerror(archive_.get()));
  }

  Result<std::size_t> unpack(Buffer into) override {
    const zip_int64_t count = zip_fread(member_.get(), into.data(), into.size());
    if (count < 0) {
      return fail(Fault::damaged, "{} is damaged at offset {} of the tape in it: {}", name_,
                  unpacked_, zip_file_strerror(member_.get()));
    }
    unpacked_ += count;
    return static_cast<std::size_t>(count);
  }

  std::string name_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, zip_discard};
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member_{nullptr, zip_fclose};
  zip_uint64_t index_ = 0;
  std::uint64_t unpacked_ = 0;
};

}  // namespace

Result<std::unique_ptr<TapeBytes>> unwrap_archive(File& file) {
  const std::uint64_t size = TRY(file.size());
  if (size < zip_signature.size()) return std::unique_ptr<TapeBytes>();
  const std::string start(chars_of(TRY(file.view(0, zip_signature.size()))));
  if (start.starts_with(gzip_signature)) {
    return std::make_unique<Gunzipped>(file.name(), TRY(file.view(0, size)));
  }
  if (start != zip_signature) return std::unique_ptr<TapeBytes>();
  auto unzipped = std::make_unique<Unzipped>(file.name());
  TRY(unzipped->open(TRY(file.view(0, size))));
  return unzipped;
}

}  // namespace vse::devices
