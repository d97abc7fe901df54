#include "io/results/batch_checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <zlib.h>

#include <filesystem>
#include <fstream>

#include "copic/error.hpp"

namespace copic {
namespace {

constexpr std::string_view batch_kind = R"({"kind": "copic steps", )";
constexpr std::string_view batch_version = R"("version": 1, )";
constexpr std::size_t checksum_length = 8;

std::string checksum_of(std::string_view line) {
  return fmt::format("{:08x}", crc32_z(0, reinterpret_cast<const Bytef*>(line.data()), line.size()));
}

std::string heading_of(const Batch& batch) {
  struct Digest final : Output {
    void write(std::string_view bytes) override {
      crc = crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
      adler = adler32_z(adler, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    }
    uLong crc = 0;
    uLong adler = 1;
  } digest;
  JsonWriter json(digest);
  batch.write_content(json);
  json.finish();
  return fmt::format("{}{}\"instance\": \"{:08x}{:08x}\"}}\n", batch_kind, batch_version, digest.crc, digest.adler);
}

}  // namespace

BatchCheckpoint::BatchCheckpoint(const Batch& batch, Checkpoint settings, StepLog& log)
    : settings_(std::move(settings)), heading_(heading_of(batch)) {
  if (!(settings_.interval > 0)) throw InputError("the checkpoint interval must be above 0");
  if (settings_.path.empty() || settings_.path == "-") throw InputError("a checkpoint needs the name of a file");
  require_writable(settings_.path);
  if (std::filesystem::exists(settings_.path)) load(batch.count(), log);
  open_for_adding();
}

void BatchCheckpoint::load(std::size_t count, StepLog& log) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}, and was left as it is", settings_.path, cause));
  };
  std::ifstream file(settings_.path, std::ios::binary);
  if (!file) refuse("the checkpoint cannot be read");
  std::string line(heading_.size(), '\0');
  file.read(line.data(), std::ssize(line));
  if (!line.starts_with(R"({"kind": "copic )")) refuse("is not a copic checkpoint");
  if (line.starts_with(batch_kind) && !file) refuse("the checkpoint is damaged");
  if (line.starts_with(batch_kind) && !line.substr(batch_kind.size()).starts_with(batch_version))
    refuse("the checkpoint is of another version of copic");
  if (line != heading_) refuse("the checkpoint belongs to another instance");
  size_ = heading_.size();
  // A kill may have cut the last line short. That step is solved again.
  while (std::getline(file, line) && !file.eof()) {
    const std::string_view text(line.data(), line.size() - std::min(line.size(), checksum_length));
    const auto step = line.ends_with(checksum_of(text)) ? parse_step_line(text) : std::nullopt;
    if (!step || step->first >= count) refuse("the checkpoint is damaged: a checksum does not match");
    log.put(step->first, step->second.result, text);
    size_ += line.size() + 1;
  }
  if (file.bad()) refuse("the checkpoint cannot be read");
}

bool BatchCheckpoint::open_for_adding() {
  if (file_.is_open()) return true;
  try {
    if (size_ == 0) write_file(settings_.path, heading_);
  } catch (const InputError& error) {
    note_failure(error.what());
    return false;
  }
  size_ = std::max(size_, heading_.size());
  Descriptor file(open(settings_.path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (file.is_open() && ftruncate(file.number(), static_cast<off_t>(size_)) == 0) {
    file_ = std::move(file);
  } else {
    note_failure(unwritable(settings_.path, errno));
  }
  return file_.is_open();
}

void BatchCheckpoint::add(std::string_view line) {
  if (!open_for_adding()) return;
  const std::string text = fmt::format("{}{}\n", line, checksum_of(line));
  if (!file_.write(text)) {
    note_failure(unwritable(settings_.path, errno));
    // Opening it again takes the broken line off.
    file_ = Descriptor();
    return;
  }
  size_ += text.size();
  const auto now = std::chrono::steady_clock::now();
  if (std::chrono::duration<double>(now - synced_).count() < settings_.interval) return;
  synced_ = now;
  if (fsync(file_.number()) != 0) note_failure(unwritable(settings_.path, errno));
}

std::vector<std::string> BatchCheckpoint::finish() {
  struct stat status {};
  if (open_for_adding() && fsync(file_.number()) != 0) note_failure(unwritable(settings_.path, errno));
  if (file_.is_open() && fstat(file_.number(), &status) == 0 && status.st_nlink == 0)
    note_failure(unwritable(settings_.path, ENOENT));
  return warnings_;
}

void BatchCheckpoint::note_failure(const std::string& cause) {
  if (warnings_.empty()) warnings_.push_back(cause + "; the run went on, but the checkpoint lacks some of its work");
}

}  // namespace copic
