#include "access/vsam/views/compression.h"

#include <zdict.h>
#include <zstd.h>

namespace vse::vsam {
namespace {

constexpr std::uint8_t compressed_flag = 0x40;
constexpr std::size_t magic_bytes = 4;
// About the two tracks that VSE samples.
constexpr std::size_t sample_bytes = 96 << 10;
constexpr std::size_t dictionary_bytes_max = 8 << 10;
constexpr int compression_level = 3;

}  // namespace

struct Compression::Zstd {
  explicit Zstd(Bytes dictionary) {
    ZSTD_CCtx_setParameter(compressor.get(), ZSTD_c_compressionLevel, compression_level);
    ZSTD_CCtx_setParameter(compressor.get(), ZSTD_c_dictIDFlag, 0);
    ZSTD_CCtx_loadDictionary(compressor.get(), dictionary.data(), dictionary.size());
    ZSTD_DCtx_loadDictionary(expander.get(), dictionary.data(), dictionary.size());
  }

  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> compressor{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> expander{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

Compression::Compression(Cluster& cluster)
    : cluster_(cluster),
      prefix_bytes_(cluster.compression_prefix_bytes()),
      plain_bytes_(
          cluster.organisation == Organisation::ksds ? cluster.key_offset + cluster.key_bytes : 0) {
  if (!cluster.dictionary.empty()) zstd_ = std::make_unique<Zstd>(cluster.dictionary);
}

Compression::~Compression() = default;

void Compression::sample(Bytes rest) {
  rest = rest.first(std::min(rest.size(), sample_bytes));
  append(samples_, rest);
  sample_lengths_.push_back(rest.size());
  if (samples_.size() < sample_bytes) return;
  ByteVector dictionary(dictionary_bytes_max);
  const std::size_t trained =
      ZDICT_trainFromBuffer(dictionary.data(), dictionary.size(), samples_.data(),
                            sample_lengths_.data(), narrow<unsigned>(sample_lengths_.size()));
  if (ZDICT_isError(trained) == 0) {
    dictionary.resize(trained);
  } else {
    // Too few records to train on. zstd accepts any bytes as a dictionary, unless they start with
    // its magic number.
    copy_bytes(Bytes(samples_).first(dictionary.size() - 1), Buffer(dictionary).subspan(1));
    dictionary[0] = 0;
  }
  cluster_.dictionary = std::move(dictionary);
  zstd_ = std::make_unique<Zstd>(cluster_.dictionary);
  samples_ = {};
  sample_lengths_ = {};
}

bool Compression::compress(Bytes rest) {
  if (!zstd_) return false;
  frame_.resize(ZSTD_compressBound(rest.size()));
  const std::size_t length = ZSTD_compress2(zstd_->compressor.get(), frame_.data(), frame_.size(),
                                            rest.data(), rest.size());
  if (ZSTD_isError(length) != 0 || length - magic_bytes >= rest.size()) return false;
  append(stored_, Bytes(frame_).first(length).subspan(magic_bytes));
  return true;
}

Result<Bytes> Compression::encode(Bytes /*key*/, Bytes record) {
  const Bytes rest = record.subspan(plain_bytes_);
  stored_.assign(prefix_bytes_, 0);
  store_be(stored_, 1, prefix_bytes_ - 1, record.size());
  append(stored_, record.first(plain_bytes_));
  if (compress(rest)) {
    stored_[0] = compressed_flag;
  } else {
    append(stored_, rest);
    if (!zstd_ && !rest.empty()) sample(rest);
  }
  return Bytes(stored_);
}

Result<> Compression::decode(Cursor& cursor) {
  const Bytes stored = cursor.record;
  if (stored.size() >= prefix_bytes_ + plain_bytes_) {
    const std::size_t length = load_be(stored, 1, prefix_bytes_ - 1);
    cursor.record = stored.subspan(prefix_bytes_);
    if (stored[0] == 0 && length == cursor.record.size()) return {};
    if (stored[0] == compressed_flag && zstd_ && length >= plain_bytes_ &&
        length <= cluster_.record_bytes_max) {
      frame_.resize(magic_bytes);
      store_le(frame_, 0, magic_bytes, ZSTD_MAGICNUMBER);
      append(frame_, cursor.record.subspan(plain_bytes_));
      cursor.expanded.resize(length);
      copy_bytes(cursor.record.first(plain_bytes_), cursor.expanded);
      cursor.record = cursor.expanded;
      const std::size_t rest =
          ZSTD_decompressDCtx(zstd_->expander.get(), cursor.expanded.data() + plain_bytes_,
                              length - plain_bytes_, frame_.data(), frame_.size());
      if (rest == length - plain_bytes_) return {};
    }
  }
  return refuse(Feedback::invalid_ci,
                fmt::format("the compressed record at RBA {} of {} cannot be expanded", cursor.rba,
                            cluster_.data.name));
}

}  // namespace vse::vsam
