// Output goes to a draft beside its target, which then takes the target's name in one step. Where the file system
// allows it, the draft has no name until it is whole, so a killed process leaves nothing behind.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <filesystem>
#include <system_error>

#include "copic/error.hpp"
#include "copic/io.hpp"
#include "io/text/descriptor.hpp"
#include "io/text/output.hpp"

namespace copic {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_prefix = ".copic-";

[[noreturn]] void fail(const std::string& path, int error) { throw InputError(unwritable(path, error)); }

std::string draft_name(int process, int number) { return fmt::format("{}{}-{}.part", draft_prefix, process, number); }

/// The process whose draft has this name, or 0.
int author_of(std::string_view name) {
  if (!name.starts_with(draft_prefix)) return 0;
  int process = 0;
  int number = 0;
  const char* end = name.data() + name.size();
  const char* dash = std::from_chars(name.data() + draft_prefix.size(), end, process).ptr;
  if (dash != end) std::from_chars(dash + 1, end, number);
  return name == draft_name(process, number) ? process : 0;
}

/// A writer on another machine or in another container is known by its lock.
void remove_abandoned_drafts(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const int author = author_of(entry->path().filename().native());
    if (author <= 0 || kill(author, 0) == 0 || errno != ESRCH) continue;
    const Descriptor draft(open(entry->path().c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
    if (draft.is_open() && (flock(draft.number(), LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK))
      unlink(entry->path().c_str());
  }
}

class Draft final : public Output {
 public:
  explicit Draft(const std::string& path) : path_(path) {
    std::error_code error;
    struct stat status {};
    const bool exists = stat(path.c_str(), &status) == 0;
    if (exists && S_ISDIR(status.st_mode)) fail(path, EISDIR);
    if (exists && access(path.c_str(), W_OK) != 0) fail(path, errno);
    // A device or a pipe cannot be replaced, and holds nothing to lose.
    if (exists && !S_ISREG(status.st_mode)) return;
    target_ = exists ? fs::canonical(path, error) : fs::path(path);
    if (error || !target_.has_filename()) fail(path, error ? error.value() : ENOENT);
    if (!exists && errno != ENOENT) fail(path, errno);
    static std::atomic<int> drafts = 0;
    draft_ = folder() / draft_name(getpid(), drafts++);
    unlink(draft_.c_str());
    is_nameless_ = open_nameless();
    if (!is_nameless_) file_ = Descriptor(open(draft_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (!file_.is_open()) fail(path, errno);
    flock(file_.number(), LOCK_EX | LOCK_NB);
    if (exists) fchmod(file_.number(), status.st_mode & 0777);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() override {
    if (is_file()) unlink(draft_.c_str());
  }

  bool is_file() const { return !draft_.empty(); }
  fs::path folder() const { return target_.has_parent_path() ? target_.parent_path() : "."; }

  void write(std::string_view bytes) override {
    if (!file_.is_open()) file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file_.is_open() || !file_.write(bytes)) fail(path_, errno);
    size_ += bytes.size();
  }
  void prepend(std::string_view bytes) override {
    if (!is_file()) return;
    std::string piece;
    for (std::size_t start = size_; start > 0;) {
      piece.resize(std::min(start, output_piece_bytes));
      start -= piece.size();
      if (!file_.read_at(start, piece) || !file_.write_at(start + bytes.size(), piece)) fail(path_, errno);
    }
    size_ += bytes.size();
    if (!file_.write_at(0, bytes) || lseek(file_.number(), 0, SEEK_END) < 0) fail(path_, errno);
  }

  void publish() {
    if (!is_file()) return;
    if (fsync(file_.number()) != 0) fail(path_, errno);
    if (is_nameless_ && linkat(AT_FDCWD, handle().c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail(path_, errno);
    if (rename(draft_.c_str(), target_.c_str()) != 0) fail(path_, errno);
  }

 private:
  std::string handle() const { return fmt::format("/proc/self/fd/{}", file_.number()); }
  bool open_nameless() {
#ifdef O_TMPFILE
    file_ = Descriptor(open(folder().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
#endif
    return file_.is_open() && access(handle().c_str(), F_OK) == 0;
  }

  std::string path_;
  fs::path target_;
  fs::path draft_;
  Descriptor file_;
  bool is_nameless_ = false;
  std::size_t size_ = 0;
};

}  // namespace

void stream_file(const std::string& path, const Writing& writing) {
  Draft draft(path);
  // A checkpoint is saved over and over, and its folder may be large.
  thread_local fs::path last_folder;
  if (draft.is_file() && std::exchange(last_folder, draft.folder()) != draft.folder())
    remove_abandoned_drafts(last_folder);
  writing(draft);
  draft.publish();
}

void write_file(const std::string& path, const std::string& content) {
  stream_file(path, [&](Output& output) { output.write(content); });
}

void require_writable(const std::string& path) {
  const Draft probe(path);
  if (probe.is_file()) remove_abandoned_drafts(probe.folder());
}

}  // namespace copic
