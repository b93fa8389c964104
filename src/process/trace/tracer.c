// Logs the paths that a tree of processes uses. dlit loads this file as a library; tracer.ts is the other side.
//
// A traced process has a seccomp filter that stops it at each system call that takes a path. A thread of dlit, the
// supervisor, works out which file is meant, logs the state of that file, and lets the call go on unchanged. The
// supervisor is in dlit, and not in a process of its own, because Yama lets only an ancestor read a process's memory.

#define _GNU_SOURCE
#include <dirent.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

#if defined(__x86_64__)
#define NATIVE_ARCH AUDIT_ARCH_X86_64
#elif defined(__aarch64__)
#define NATIVE_ARCH AUDIT_ARCH_AARCH64
#else
#error "the tracer knows the system calls of x86-64 and AArch64 only"
#endif

// The headers may be older than the kernel.
#define FLAG_WAIT_KILLABLE (1UL << 5)
#define NOTIF_SET_FLAGS _IOW('!', 4, __u64)
#define SYNC_WAKE_UP 1UL
enum { NR_io_uring_setup = 425, NR_open_tree = 428, NR_move_mount = 429, NR_openat2 = 437, NR_faccessat2 = 439 };
enum { NR_fchmodat2 = 452, FIRST_UNKNOWN_CALL = 463 };

enum { MAX_LINKS = 40, MAX_INTERPRETERS = 5, MAX_LOG = 256 << 20, STAMP_SIZE = 128, RECENT_ENTRIES = 4096 };

// ---- The system calls that are traced

enum action {
  // These are logged as they are. access.ts says what each means.
  PROBE, STAT, READ, LIST, CREATE, REPLACE, MODIFY, REMOVE, NETWORK, OPAQUE, DISTURBED,
  // These are turned into the ones above.
  OPEN, OPEN_HOW, EXECUTE, MAKE, ALTER, MOVE, TRUNCATE, SOCKET, CONNECT, BIND, LISTEN, SHARE, FILTER,
};

static const char *const ACTION_NAMES[] = {
  "probe", "stat", "read", "list", "create", "replace", "modify", "remove", "network", "opaque", "disturbed",
};

enum { NONE = -1 };
enum links { FOLLOW, NOFOLLOW };

// One use of a path by a system call. `folder`, `path` and `flags` are the places of those arguments.
static const struct rule {
  int number;
  const char *name;
  enum action action;
  int folder, path, flags;
  enum links links;
} RULES[] = {
#define RULE(call, action, folder, path, flags, links) {SYS_##call, #call, action, folder, path, flags, links}
#define NEW_RULE(call, action, folder, path, flags, links) {NR_##call, #call, action, folder, path, flags, links}
#define PATHLESS(call, action) {SYS_##call, #call, action, NONE, NONE, NONE, FOLLOW}
  RULE(openat, OPEN, 0, 1, 2, FOLLOW),
  NEW_RULE(openat2, OPEN_HOW, 0, 1, 2, FOLLOW),
  RULE(newfstatat, STAT, 0, 1, 3, FOLLOW),
  RULE(statx, STAT, 0, 1, 2, FOLLOW),
  RULE(faccessat, PROBE, 0, 1, NONE, FOLLOW),
  NEW_RULE(faccessat2, PROBE, 0, 1, 3, FOLLOW),
  RULE(readlinkat, PROBE, 0, 1, NONE, NOFOLLOW),
  RULE(chdir, PROBE, NONE, 0, NONE, FOLLOW),
  RULE(statfs, PROBE, NONE, 0, NONE, FOLLOW),
  RULE(getxattr, PROBE, NONE, 0, NONE, FOLLOW),
  RULE(lgetxattr, PROBE, NONE, 0, NONE, NOFOLLOW),
  RULE(listxattr, PROBE, NONE, 0, NONE, FOLLOW),
  RULE(llistxattr, PROBE, NONE, 0, NONE, NOFOLLOW),
  RULE(inotify_add_watch, PROBE, NONE, 1, NONE, FOLLOW),
  RULE(name_to_handle_at, PROBE, 0, 1, NONE, FOLLOW),
  RULE(getdents64, LIST, 0, NONE, NONE, FOLLOW),
  RULE(execve, EXECUTE, NONE, 0, NONE, FOLLOW),
  RULE(execveat, EXECUTE, 0, 1, 4, FOLLOW),
  RULE(mkdirat, CREATE, 0, 1, NONE, NOFOLLOW),
  RULE(mknodat, MAKE, 0, 1, NONE, NOFOLLOW),
  RULE(symlinkat, MAKE, 1, 2, NONE, NOFOLLOW),
  RULE(linkat, READ, 0, 1, NONE, FOLLOW),
  RULE(linkat, MAKE, 2, 3, NONE, NOFOLLOW),
  RULE(unlinkat, REMOVE, 0, 1, NONE, NOFOLLOW),
  RULE(renameat, MOVE, 0, 1, NONE, NOFOLLOW),
  RULE(renameat, REPLACE, 2, 3, NONE, NOFOLLOW),
  RULE(renameat2, MOVE, 0, 1, NONE, NOFOLLOW),
  RULE(renameat2, REPLACE, 2, 3, NONE, NOFOLLOW),
  RULE(truncate, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(ftruncate, TRUNCATE, 0, NONE, NONE, FOLLOW),
  RULE(fchmod, ALTER, 0, NONE, NONE, FOLLOW),
  RULE(fchmodat, ALTER, 0, 1, NONE, FOLLOW),
  NEW_RULE(fchmodat2, ALTER, 0, 1, 3, FOLLOW),
  RULE(fchown, ALTER, 0, NONE, NONE, FOLLOW),
  RULE(fchownat, ALTER, 0, 1, 4, FOLLOW),
  RULE(utimensat, ALTER, 0, 1, 3, FOLLOW),
  RULE(setxattr, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(lsetxattr, ALTER, NONE, 0, NONE, NOFOLLOW),
  RULE(fsetxattr, ALTER, 0, NONE, NONE, FOLLOW),
  RULE(removexattr, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(lremovexattr, ALTER, NONE, 0, NONE, NOFOLLOW),
  RULE(fremovexattr, ALTER, 0, NONE, NONE, FOLLOW),
#ifdef __x86_64__
  RULE(open, OPEN, NONE, 0, 1, FOLLOW),
  RULE(creat, REPLACE, NONE, 0, NONE, FOLLOW),
  RULE(stat, STAT, NONE, 0, NONE, FOLLOW),
  RULE(lstat, STAT, NONE, 0, NONE, NOFOLLOW),
  RULE(access, PROBE, NONE, 0, NONE, FOLLOW),
  RULE(readlink, PROBE, NONE, 0, NONE, NOFOLLOW),
  RULE(getdents, LIST, 0, NONE, NONE, FOLLOW),
  RULE(mkdir, CREATE, NONE, 0, NONE, NOFOLLOW),
  RULE(mknod, MAKE, NONE, 0, NONE, NOFOLLOW),
  RULE(symlink, MAKE, NONE, 1, NONE, NOFOLLOW),
  RULE(link, READ, NONE, 0, NONE, FOLLOW),
  RULE(link, MAKE, NONE, 1, NONE, NOFOLLOW),
  RULE(unlink, REMOVE, NONE, 0, NONE, NOFOLLOW),
  RULE(rmdir, REMOVE, NONE, 0, NONE, NOFOLLOW),
  RULE(rename, MOVE, NONE, 0, NONE, NOFOLLOW),
  RULE(rename, REPLACE, NONE, 1, NONE, NOFOLLOW),
  RULE(chmod, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(chown, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(lchown, ALTER, NONE, 0, NONE, NOFOLLOW),
  RULE(utime, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(utimes, ALTER, NONE, 0, NONE, FOLLOW),
  RULE(futimesat, ALTER, 0, 1, NONE, FOLLOW),
#endif
  PATHLESS(socket, SOCKET),
  PATHLESS(connect, CONNECT),
  PATHLESS(bind, BIND),
  PATHLESS(listen, LISTEN),
  PATHLESS(shmget, SHARE),
  PATHLESS(semget, SHARE),
  PATHLESS(msgget, SHARE),
  PATHLESS(seccomp, FILTER),
  // After these, a path may mean another file to the process than to dlit, or files are reached without a path.
  PATHLESS(chroot, OPAQUE),
  PATHLESS(pivot_root, OPAQUE),
  PATHLESS(mount, OPAQUE),
  PATHLESS(umount2, OPAQUE),
  PATHLESS(setns, OPAQUE),
  PATHLESS(open_by_handle_at, OPAQUE),
  PATHLESS(mq_open, OPAQUE),
  NEW_RULE(open_tree, OPAQUE, NONE, NONE, NONE, FOLLOW),
  NEW_RULE(move_mount, OPAQUE, NONE, NONE, NONE, FOLLOW),
  NEW_RULE(io_uring_setup, OPAQUE, NONE, NONE, NONE, FOLLOW),
};

// With MSG_FASTOPEN among their flags, these calls connect a socket. They are stopped only then.
static const struct { int number, flags; } SENDS[] = {{SYS_sendto, 3}, {SYS_sendmsg, 2}, {SYS_sendmmsg, 3}};

enum { RULE_COUNT = sizeof RULES / sizeof *RULES, SEND_COUNT = sizeof SENDS / sizeof *SENDS };
enum { FILTER_LENGTH = RULE_COUNT + 3 * SEND_COUNT + 6 };

static struct sock_filter filter[FILTER_LENGTH];
static char own_program[PATH_MAX];

// The filter stops the calls of RULES and SENDS, those of another architecture, and those that are newer than this file.
__attribute__((constructor)) static void initialize(void) {
  const int stop = FILTER_LENGTH - 1;
  filter[0] = (struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, arch));
  filter[1] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, NATIVE_ARCH, 0, stop - 2);
  filter[2] = (struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr));
  filter[3] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, FIRST_UNKNOWN_CALL, stop - 4, 0);
  for (int i = 0; i < RULE_COUNT; i++) {
    filter[4 + i] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RULES[i].number, stop - 5 - i, 0);
  }
  for (int i = 0, at = 4 + RULE_COUNT; i < SEND_COUNT; i++, at += 3) {
    int flags = offsetof(struct seccomp_data, args) + SENDS[i].flags * sizeof(__u64);
    filter[at] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SENDS[i].number, 0, 2);
    filter[at + 1] = (struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, flags);
    filter[at + 2] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, MSG_FASTOPEN, stop - at - 3, stop - at - 4);
  }
  filter[stop - 1] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  filter[stop] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF);
  if (readlink("/proc/self/exe", own_program, sizeof own_program - 1) < 0) own_program[0] = 0;
}

// Copies the filter, and returns its size in bytes.
int trace_filter(void *into) {
  memcpy(into, filter, sizeof filter);
  return sizeof filter;
}

// ---- The log of one test

// Each entry is five strings that end in NUL: the action, the path, the file's stamp, the program, and a detail.
// For a change, the program is followed by those that started it, each after a slash.
struct log {
  pthread_mutex_t lock;
  pthread_cond_t supervisor_ended;
  char *bytes;
  size_t length, capacity;
  int supervisors, listeners;
  bool closed, overflowed;
  // The hashes of recent entries. An entry that is repeated says nothing new.
  uint64_t recent[RECENT_ENTRIES];
};

struct log *trace_open(void) {
  struct log *log = calloc(1, sizeof *log);
  if (!log) return NULL;
  pthread_mutex_init(&log->lock, NULL);
  pthread_cond_init(&log->supervisor_ended, NULL);
  return log;
}

// Unlocks the log, and frees it if neither dlit nor a supervisor needs it any more.
static void release(struct log *log) {
  bool unused = log->closed && log->supervisors == 0;
  pthread_mutex_unlock(&log->lock);
  if (!unused) return;
  free(log->bytes);
  free(log);
}

void trace_close(struct log *log) {
  pthread_mutex_lock(&log->lock);
  log->closed = true;
  release(log);
}

static bool reserve(struct log *log, size_t more) {
  size_t needed = log->length + more;
  if (needed <= log->capacity) return true;
  char *bytes = needed <= MAX_LOG ? realloc(log->bytes, 2 * needed) : NULL;
  if (!bytes) return false;
  log->bytes = bytes;
  log->capacity = 2 * needed;
  return true;
}

static void append(struct log *log, const char *const fields[5]) {
  uint64_t hash = 0xcbf29ce484222325;
  size_t size = 0;
  for (int i = 0; i < 5; i++) {
    size_t length = strlen(fields[i]) + 1;
    for (size_t at = 0; at < length; at++) hash = (hash ^ (unsigned char)fields[i][at]) * 0x100000001b3;
    size += length;
  }
  pthread_mutex_lock(&log->lock);
  uint64_t *slot = &log->recent[(hash >> 32) % RECENT_ENTRIES];
  if (*slot != hash && !log->closed) {
    *slot = hash;
    if (!reserve(log, size)) log->overflowed = true;
    else for (int i = 0; i < 5; i++) log->length = stpcpy(log->bytes + log->length, fields[i]) + 1 - log->bytes;
  }
  pthread_mutex_unlock(&log->lock);
}

// Moves the entries so far into a buffer if they fit, and returns their size; or -1 if some have been lost.
int trace_take(struct log *log, char *into, int capacity) {
  pthread_mutex_lock(&log->lock);
  int length = log->overflowed ? -1 : (int)log->length;
  if (length > 0 && length <= capacity) {
    memcpy(into, log->bytes, length);
    log->length = 0;
  }
  pthread_mutex_unlock(&log->lock);
  return length;
}

// Waits a moment for the traced processes to end. Returns how many trees were traced, or -1 if one is still alive.
int trace_wait(struct log *log, int milliseconds) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  long nanoseconds = until.tv_nsec + milliseconds * 1000000L;
  until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
  pthread_mutex_lock(&log->lock);
  while (log->supervisors > 0 && pthread_cond_timedwait(&log->supervisor_ended, &log->lock, &until) == 0) {}
  int result = log->supervisors > 0 ? -1 : log->listeners;
  pthread_mutex_unlock(&log->lock);
  return result;
}

// ---- Files

static int format_stamp(const struct stat *info, char *stamp) {
  return snprintf(stamp, STAMP_SIZE, "%u %ju %jd %jd.%09ld %jd.%09ld", info->st_mode, (uintmax_t)info->st_ino,
                  (intmax_t)info->st_size, (intmax_t)info->st_mtim.tv_sec, info->st_mtim.tv_nsec,
                  (intmax_t)info->st_ctim.tv_sec, info->st_ctim.tv_nsec);
}

// Writes a file's stamp, as stamps.ts describes it, and returns its length: 0 if there is no such file.
int trace_stamp(const char *path, char *stamp) {
  struct stat info;
  return lstat(path, &info) == 0 ? format_stamp(&info, stamp) : 0;
}

static bool read_link(const char *path, char target[PATH_MAX]) {
  ssize_t length = readlink(path, target, PATH_MAX - 1);
  target[length < 0 ? 0 : length] = 0;
  return length > 0;
}

// The thread whose system call is being looked at.
struct caller {
  struct log *log;
  pid_t id;
  // The name of its executable, or nothing if that is yet to be looked up.
  char program[NAME_MAX + 1];
  // The file that it has opened for reading, if that is the last thing that it did.
  char opened[PATH_MAX];
  // Whether any process of its tree has made a TCP socket.
  bool has_tcp;
};

static bool is_change(enum action action) {
  return action == CREATE || action == REPLACE || action == MODIFY;
}

// Reads the start of a process's file in /proc, puts a NUL after it, and returns its length.
static size_t read_about(pid_t id, const char *name, char *text, size_t size) {
  snprintf(text, size, "/proc/%d/%s", id, name);
  int fd = open(text, O_RDONLY | O_CLOEXEC);
  ssize_t length = read(fd, text, size - 1);
  close(fd);
  if (length < 0) length = 0;
  text[length] = 0;
  return length;
}

// The parent of a process or a thread, or 0 if it is gone.
static pid_t parent_of(pid_t id) {
  char text[512];
  read_about(id, "stat", text, sizeof text);
  const char *name_end = strrchr(text, ')');
  return name_end && strlen(name_end) > 4 ? atoi(name_end + 4) : 0;
}

// Adds the names of the executables of a process's ancestors, up to dlit.
static void add_callers(pid_t id, char *names, size_t size) {
  char link[64], program[PATH_MAX];
  for (pid_t parent = parent_of(id); parent > 1 && parent != getpid(); parent = parent_of(parent)) {
    sprintf(link, "/proc/%d/exe", parent);
    const char *name = read_link(link, program) ? strrchr(program, '/') : NULL;
    if (!name || strlen(names) + strlen(name) >= size) return;
    strcat(names, name);
  }
}

static void log_path(struct caller *caller, enum action action, const char *path, const struct stat *info,
                     const char *detail) {
  char stamp[STAMP_SIZE] = "", programs[1024];
  if (info) format_stamp(info, stamp);
  strcpy(programs, caller->program);
  if (is_change(action) || action == REMOVE) add_callers(caller->id, programs, sizeof programs);
  append(caller->log, (const char *[]){ACTION_NAMES[action], *path ? path : "/", stamp, programs, detail});
}

static void log_event(struct caller *caller, enum action action, const char *detail) {
  log_path(caller, action, "", NULL, detail);
}

// The detail of a listing is the names, each with a letter for its kind before it and a slash after it.
static void log_listing(struct caller *caller, const char *path, const struct stat *info) {
  char *names = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&names, &size);
  DIR *folder = opendir(*path ? path : "/");
  for (struct dirent *entry; stream && folder && (entry = readdir(folder));) {
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) continue;
    struct stat inner;
    int type = entry->d_type;
    if (type == DT_UNKNOWN && fstatat(dirfd(folder), entry->d_name, &inner, AT_SYMLINK_NOFOLLOW) == 0) {
      type = IFTODT(inner.st_mode);
    }
    fprintf(stream, "%c%s/", type == DT_DIR ? 'd' : type == DT_LNK ? 'l' : 'f', entry->d_name);
  }
  if (stream && fclose(stream) == 0 && folder) log_path(caller, LIST, path, info, names);
  else log_event(caller, OPAQUE, "a folder that dlit cannot list");
  if (folder) closedir(folder);
  free(names);
}

static bool in_proc(const char *path) {
  return strncmp(path, "/proc/", 6) == 0;
}

// Reads a link of /proc that stands for an open file. It fails if the file has no path, as a pipe has none.
static bool read_magic_link(const char *path, char target[PATH_MAX]) {
  static const char DELETED[] = " (deleted)";
  if (!read_link(path, target) || target[0] != '/') return false;
  size_t length = strlen(target), mark = sizeof DELETED - 1;
  return length < mark || strcmp(target + length - mark, DELETED) != 0 || access(target, F_OK) == 0;
}

// Whether the caller has just opened a file, and has read none of it. A linker does that with its old output before
// it removes the file, so that the blocks are freed later.
static bool holds_unread(struct caller *caller, const char *path) {
  char name[64], text[PATH_MAX];
  for (int fd = 3; fd < 256 && strcmp(path, caller->opened) == 0; fd++) {
    sprintf(name, "/proc/%d/fd/%d", caller->id, fd);
    if (!read_link(name, text) || strcmp(text, path) != 0) continue;
    sprintf(name, "/proc/%d/fdinfo/%d", caller->id, fd);
    int info = open(name, O_RDONLY | O_CLOEXEC);
    bool at_start = read(info, text, 7) == 7 && memcmp(text, "pos:\t0\n", 7) == 0;
    close(info);
    return at_start;
  }
  return false;
}

// Walks from the folder `real` along `path`, as the kernel is about to. It logs each link on the way, and then
// `action` for the file at the end. It leaves that file's path in `real`, and returns its mode, or 0 if there is none.
// The root folder is the empty string here.
static mode_t walk(struct caller *caller, char real[PATH_MAX], const char *path, enum links links, enum action action) {
  char pending[2 * PATH_MAX], target[PATH_MAX];
  char *rest = strcpy(pending, path);
  size_t length = path[0] == '/' || strcmp(real, "/") == 0 ? 0 : strlen(real);
  struct stat info;
  bool known = false;
  real[length] = 0;

  for (int followed = 0; *(rest += strspn(rest, "/"));) {
    const char *name = rest;
    size_t size = strcspn(name, "/");
    rest += size;
    bool last = rest[strspn(rest, "/")] == 0;
    if (size == 1 && name[0] == '.') continue;
    if (size == 2 && name[0] == '.' && name[1] == '.') {
      // Where this leads depends on the folder's being no link.
      if (known || lstat(real, &info) == 0) log_path(caller, PROBE, real, &info, "");
      if (length) length = strrchr(real, '/') - real;
      real[length] = 0;
      known = false;
      continue;
    }
    if (length + size + 32 > PATH_MAX) goto too_long;
    // A file can be made only if its folder is there.
    if (last && known && is_change(action)) log_path(caller, PROBE, real, &info, "");
    size_t parent = length;
    real[length] = '/';
    *(char *)mempcpy(real + length + 1, name, size) = 0;
    length += size + 1;
    if (strcmp(real, "/proc/self") == 0 || strcmp(real, "/proc/thread-self") == 0) {
      length = sprintf(real, "/proc/%d", caller->id);
    }

    known = lstat(real, &info) == 0;
    if (!known) {
      // The whole path is the more exact input, as long as it does not lead back out of the missing folder.
      bool whole = !last && !is_change(action) && !strstr(rest, "/.") && length + strlen(rest) < PATH_MAX;
      for (; whole && *rest; rest++) {
        if (rest[0] != '/' || (rest[1] && rest[1] != '/')) real[length++] = *rest;
      }
      real[length] = 0;
      log_path(caller, last || whole ? action : PROBE, real, NULL, "");
      return 0;
    }
    if (S_ISLNK(info.st_mode) && (*rest || links == FOLLOW)) {
      if (in_proc(real) && strchr(real + 6, '/') && !read_magic_link(real, target)) return 0;
      read_link(real, target);
      log_path(caller, PROBE, real, &info, target);
      if (++followed > MAX_LINKS) return 0;
      size_t target_size = strlen(target), rest_size = strlen(rest) + 1;
      if (target_size + rest_size > sizeof pending) goto too_long;
      memmove(pending + target_size, rest, rest_size);
      rest = memcpy(pending, target, target_size);
      length = target[0] == '/' ? 0 : parent;
      real[length] = 0;
      known = false;
    } else if (!last && !S_ISDIR(info.st_mode)) {
      log_path(caller, PROBE, real, &info, "");
      return 0;
    }
  }

  if (!known && lstat(length ? real : "/", &info) != 0) return 0;
  target[0] = 0;
  if (S_ISLNK(info.st_mode)) read_link(real, target);
  else if (action == REMOVE && holds_unread(caller, real)) strcpy(target, "unread");
  if (action == LIST && S_ISDIR(info.st_mode) && !in_proc(real)) log_listing(caller, real, &info);
  else log_path(caller, action, real, &info, target);
  return info.st_mode;

too_long:
  log_event(caller, OPAQUE, "a path that is too long");
  return 0;
}

// Logs a use of `path`, which starts at the caller's descriptor `folder` if it is relative. Otherwise it is as `walk`.
static mode_t use(struct caller *caller, int folder, const char *path, enum links links, enum action action,
                  char real[PATH_MAX]) {
  real[0] = 0;
  if (path[0] != '/') {
    char link[64];
    if (folder == AT_FDCWD) sprintf(link, "/proc/%d/cwd", caller->id);
    else sprintf(link, "/proc/%d/fd/%d", caller->id, folder);
    errno = 0;
    if (!read_magic_link(link, real)) {
      bool hidden = errno == EACCES || errno == ENAMETOOLONG || strstr(path, "..");
      if (hidden) log_event(caller, OPAQUE, "a folder that dlit cannot name");
      return 0;
    }
  }
  return walk(caller, real, path, links, action);
}

// Finds the program that the kernel loads in order to run a file: that of `#!`, or an ELF file's dynamic linker.
static bool interpreter_of(const char *file, char interpreter[PATH_MAX]) {
  union { char text[256]; Elf64_Ehdr elf; } head = {{0}};
  int fd = open(file, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return false;
  memset(interpreter, 0, PATH_MAX);
  ssize_t length = read(fd, head.text, sizeof head.text - 1);
  if (length > 2 && memcmp(head.text, "#!", 2) == 0) {
    const char *start = head.text + 2 + strspn(head.text + 2, " \t");
    memcpy(interpreter, start, strcspn(start, " \t\n"));
  } else if (memcmp(head.text, ELFMAG, SELFMAG) == 0 && head.elf.e_ident[EI_CLASS] == ELFCLASS64) {
    Elf64_Phdr segment;
    for (int i = 0; i < head.elf.e_phnum; i++) {
      if (pread(fd, &segment, sizeof segment, head.elf.e_phoff + i * sizeof segment) != sizeof segment) break;
      if (segment.p_type != PT_INTERP || segment.p_filesz >= PATH_MAX) continue;
      if (pread(fd, interpreter, segment.p_filesz, segment.p_offset) < 0) interpreter[0] = 0;
      break;
    }
  }
  close(fd);
  return interpreter[0] != 0;
}

// ---- System calls

// Copies as much of the caller's memory as is mapped, up to the end of a page, and returns how much that is.
static size_t peek(struct caller *caller, uint64_t address, void *into, size_t size) {
  size_t in_page = 4096 - address % 4096;
  struct iovec local = {into, size < in_page ? size : in_page}, remote = {(void *)address, local.iov_len};
  ssize_t count = process_vm_readv(caller->id, &local, 1, &remote, 1, 0);
  if (count < 0 && errno != EFAULT && errno != ESRCH) log_event(caller, OPAQUE, "memory that dlit may not read");
  return count < 0 ? 0 : count;
}

// Copies `size` bytes or, if it `is_string`, up to a NUL. Where this fails, so will the system call.
static bool copy_in(struct caller *caller, uint64_t address, void *into, size_t size, bool is_string) {
  for (size_t done = 0, count; done < size; done += count) {
    count = peek(caller, address + done, (char *)into + done, size - done);
    if (count == 0) return false;
    if (is_string && memchr((char *)into + done, 0, count)) return true;
  }
  return !is_string;
}

static void note_open(struct caller *caller, int folder, const char *path, uint64_t flags) {
  char real[PATH_MAX];
  bool exclusive = (flags & O_CREAT) && (flags & O_EXCL);
  bool writes = (flags & O_ACCMODE) != O_RDONLY || (flags & (O_CREAT | O_TRUNC));
  enum links links = exclusive || (flags & O_NOFOLLOW) ? NOFOLLOW : FOLLOW;
  enum action action = (flags & (O_PATH | O_DIRECTORY)) ? STAT
                       : exclusive                      ? CREATE
                       : !writes                        ? READ
                       : (flags & O_TRUNC)              ? REPLACE
                                                        : MODIFY;
  if (action == MODIFY && (flags & O_ACCMODE) != O_WRONLY) use(caller, folder, path, links, READ, real);
  // Without O_CREAT, the call also tells whether the file is there.
  if (is_change(action) && !(flags & O_CREAT)) use(caller, folder, path, links, PROBE, real);
  use(caller, folder, path, links, action, real);
  if (action == READ) strcpy(caller->opened, real);
}

static void note_execution(struct caller *caller, int folder, const char *path, enum links links) {
  char real[PATH_MAX], interpreter[PATH_MAX];
  mode_t mode = use(caller, folder, path, links, READ, real);
  for (int depth = 0; S_ISREG(mode) && depth < MAX_INTERPRETERS; depth++) {
    if (mode & (S_ISUID | S_ISGID)) log_event(caller, DISTURBED, "a set-uid program");
    if (!interpreter_of(real, interpreter)) break;
    mode = use(caller, AT_FDCWD, interpreter, FOLLOW, READ, real);
  }
  caller->program[0] = 0;
}

// A Unix socket that has a path is judged as a file. Any other address is on a network, or is the kernel's.
static void note_address(struct caller *caller, const __u64 *args, enum action action) {
  union { struct sockaddr_un un; char bytes[sizeof(struct sockaddr_un) + 1]; } address = {.bytes = {0}};
  char real[PATH_MAX];
  size_t size = (socklen_t)args[2] < sizeof address.un ? (socklen_t)args[2] : sizeof address.un;
  if (!copy_in(caller, args[1], &address, size, false) || address.un.sun_family == AF_NETLINK) return;
  bool has_path = address.un.sun_family == AF_UNIX && address.un.sun_path[0];
  if (has_path) use(caller, AT_FDCWD, address.un.sun_path, FOLLOW, action, real);
  else log_event(caller, NETWORK, "");
}

static void note_path(struct caller *caller, const struct rule *rule, const __u64 *args) {
  char path[PATH_MAX] = "", real[PATH_MAX];
  int folder = rule->folder == NONE ? AT_FDCWD : (int)args[rule->folder];
  uint64_t flags = rule->flags == NONE ? 0 : args[rule->flags];
  if (rule->path != NONE && args[rule->path] && !copy_in(caller, args[rule->path], path, sizeof path, true)) return;
  enum links links = flags & AT_SYMLINK_NOFOLLOW ? NOFOLLOW : rule->links;
  uint64_t how[3];

  switch (rule->action) {
  case OPEN:
    if (path[0]) note_open(caller, folder, path, flags);
    break;
  case OPEN_HOW:
    if (!copy_in(caller, flags, how, sizeof how, false)) break;
    if (how[2] & 0x10) log_event(caller, OPAQUE, "openat2 with RESOLVE_IN_ROOT");
    else note_open(caller, folder, path, how[0]);
    break;
  case EXECUTE:
    note_execution(caller, folder, path, links);
    break;
  case MAKE:
  case ALTER:
  case MOVE:
    // What these calls do depends on what is there already.
    use(caller, folder, path, links, READ, real);
    use(caller, folder, path, links, rule->action == MAKE ? CREATE : rule->action == ALTER ? MODIFY : REMOVE, real);
    break;
  case TRUNCATE:
    if (args[1] == 0) use(caller, folder, path, links, REPLACE, real);
    break;
  case PROBE:
  case STAT:
    // With no path, the call asks about an open file, which was logged when it was opened.
    if (path[0]) use(caller, folder, path, links, rule->action, real);
    break;
  default:
    use(caller, folder, path, links, rule->action, real);
  }
}

// A TCP socket reaches nobody until it connects or listens, and Java makes one at each start only to see whether it can.
// A datagram socket can send to any address without connecting.
static void note_socket(struct caller *caller, int family, int type, int protocol) {
  bool internet = family == AF_INET || family == AF_INET6;
  if (internet && type == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP)) caller->has_tcp = true;
  else if (family != AF_NETLINK && (family != AF_UNIX || type == SOCK_DGRAM)) log_event(caller, NETWORK, "");
}

static void note_rule(struct caller *caller, const struct rule *rule, const __u64 *args) {
  switch (rule->action) {
  case SOCKET:
    note_socket(caller, args[0], args[1] & 0xf, args[2]);
    break;
  case LISTEN:
    // A TCP socket can listen without having been bound.
    if (caller->has_tcp) log_event(caller, NETWORK, "");
    break;
  case CONNECT:
    note_address(caller, args, READ);
    break;
  case BIND:
    note_address(caller, args, CREATE);
    break;
  case SHARE:
    if ((int)args[0] != 0) log_event(caller, OPAQUE, rule->name); // 0 is IPC_PRIVATE.
    break;
  case FILTER:
    // A process can have only one listener.
    if (args[1] & SECCOMP_FILTER_FLAG_NEW_LISTENER) log_event(caller, DISTURBED, "a seccomp listener");
    break;
  case OPAQUE:
    log_event(caller, OPAQUE, rule->name);
    break;
  default:
    note_path(caller, rule, args);
  }
}

// Whether a process has an argument such as `-p`, `-vp` or `--parents`.
static bool has_option_p(pid_t id) {
  char text[PATH_MAX];
  size_t length = read_about(id, "cmdline", text, sizeof text);
  for (const char *word = text; word < text + length; word += strlen(word) + 1) {
    if (word[0] == '-' && strchr(word, 'p')) return true;
  }
  return false;
}

// Looks up the caller's executable. That is an input too, which matters where binfmt_misc has chosen it.
static void identify(struct caller *caller) {
  char link[64], program[PATH_MAX];
  struct stat info;
  sprintf(link, "/proc/%d/exe", caller->id);
  bool named = read_magic_link(link, program);
  snprintf(caller->program, sizeof caller->program, "%s", named ? strrchr(program, '/') + 1 : "?");
  // Unlike a plain mkdir, this one does not mind a folder that is there. writers.ts tells them apart by this name.
  if (strcmp(caller->program, "mkdir") == 0 && has_option_p(caller->id)) strcpy(caller->program, "mkdir -p");
  // Until its first exec, a process is a copy of dlit.
  if (named && strcmp(program, own_program) != 0 && lstat(program, &info) == 0) {
    log_path(caller, READ, program, &info, "");
  }
}

// Whether the call is one of those that may come between opening a file and removing it.
static bool stats_or_removes(int number) {
  for (int i = 0; i < RULE_COUNT; i++) {
    if (RULES[i].number == number) return RULES[i].action == STAT || RULES[i].action == REMOVE;
  }
  return false;
}

static bool is_send(int number) {
  for (int i = 0; i < SEND_COUNT; i++) {
    if (SENDS[i].number == number) return true;
  }
  return false;
}

static void note_call(struct caller *caller, const struct seccomp_notif *request) {
  const struct seccomp_data *call = &request->data;
  if (caller->id != (pid_t)request->pid || !caller->program[0]) {
    caller->id = request->pid;
    caller->opened[0] = 0;
    identify(caller);
  }
  if (!stats_or_removes(call->nr)) caller->opened[0] = 0;
  if (call->arch != NATIVE_ARCH) log_event(caller, OPAQUE, "the system calls of another architecture");
  else if (call->nr >= FIRST_UNKNOWN_CALL) log_event(caller, OPAQUE, "a system call that is newer than dlit");
  else if (is_send(call->nr)) log_event(caller, NETWORK, "");
  else for (int i = 0; i < RULE_COUNT; i++) {
    if (RULES[i].number == call->nr) note_rule(caller, &RULES[i], call->args);
  }
}

// ---- The supervisor

// Answers a listener until the last process that has its filter is gone.
static void answer(struct log *log, int listener) {
  struct caller caller = {.log = log};
  struct pollfd waiting = {.fd = listener, .events = POLLIN};
  uint64_t expected = 0;
  // The caller and the supervisor take turns, so they do best on one core.
  ioctl(listener, NOTIF_SET_FLAGS, SYNC_WAKE_UP);
  for (;;) {
    if (poll(&waiting, 1, -1) < 0) continue;
    if (!(waiting.revents & POLLIN)) return;
    struct seccomp_notif request = {0};
    if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request) != 0) {
      if (errno == ENOENT || errno == EINTR) continue;
      break;
    }
    // Requests are numbered in order. One that is missing was cut short by a signal, and may have failed with EINTR.
    if (expected && request.id != expected) log_event(&caller, DISTURBED, "a signal");
    expected = request.id + 1;
    note_call(&caller, &request);
    struct seccomp_notif_resp response = {.id = request.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
    if (ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response) == 0) continue;
    if (errno != ENOENT) break;
    log_event(&caller, DISTURBED, "a signal");
  }
  log_event(&caller, OPAQUE, "a kernel whose seccomp listeners do not work");
}

// A message of one byte that carries one descriptor.
struct envelope {
  char byte;
  struct iovec data;
  struct msghdr message;
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
};

static struct msghdr *prepare(struct envelope *envelope) {
  memset(envelope, 0, sizeof *envelope);
  envelope->data = (struct iovec){&envelope->byte, 1};
  envelope->message = (struct msghdr){.msg_iov = &envelope->data, .msg_iovlen = 1, .msg_control = envelope->control,
                                      .msg_controllen = sizeof envelope->control};
  return &envelope->message;
}

struct post {
  struct log *log;
  int socket;
};

static void *supervise(void *argument) {
  struct post post = *(struct post *)argument;
  free(argument);
  prctl(PR_SET_NAME, "dlit-tracer");
  struct envelope envelope;
  struct msghdr *message = prepare(&envelope);
  int listener = -1;
  if (recvmsg(post.socket, message, MSG_CMSG_CLOEXEC) > 0 && CMSG_FIRSTHDR(message)) {
    memcpy(&listener, CMSG_DATA(CMSG_FIRSTHDR(message)), sizeof listener);
  }
  close(post.socket);
  if (listener >= 0) {
    answer(post.log, listener);
    close(listener);
  }
  pthread_mutex_lock(&post.log->lock);
  post.log->listeners += listener >= 0;
  post.log->supervisors--;
  pthread_cond_broadcast(&post.log->supervisor_ended);
  release(post.log);
  return NULL;
}

// Starts a thread that takes none of dlit's signals.
static int start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  int error = pthread_create(thread, NULL, run, argument);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return error;
}

// Starts a supervisor, and returns the socket on which it waits for its listener; or -1.
int trace_supervise(struct log *log) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) return -1;
  struct post *post = malloc(sizeof *post);
  pthread_t thread;
  if (post) *post = (struct post){log, ends[0]};
  pthread_mutex_lock(&log->lock);
  bool started = post && start_thread(&thread, supervise, post) == 0;
  log->supervisors += started;
  pthread_mutex_unlock(&log->lock);
  if (started) {
    pthread_detach(thread);
    return ends[1];
  }
  free(post);
  close(ends[0]);
  close(ends[1]);
  return -1;
}

// ---- Starting a traced process

// Puts the filter on the calling thread alone, and returns its listener.
static int install_filter(void) {
  struct sock_fprog program = {FILTER_LENGTH, filter};
  unsigned long flags = SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW | FLAG_WAIT_KILLABLE;
  int listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &program);
  if (listener < 0 && errno == EINVAL) {
    flags &= ~FLAG_WAIT_KILLABLE;
    listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &program);
  }
  // Only an administrator may have a filter and still gain privileges.
  if (listener < 0 && errno == EACCES && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0) {
    listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &program);
  }
  return listener;
}

struct start {
  int socket;
  pid_t *pid;
  const char *path;
  const posix_spawn_file_actions_t *actions;
  const posix_spawnattr_t *attributes;
  char *const *argv, *const *envp;
  // Why the filter could not be set up, or else the result of posix_spawn.
  int trace_error, spawn_error;
};

static int spawn(const struct start *start) {
  return posix_spawn(start->pid, start->path, start->actions, start->attributes, start->argv, start->envp);
}

// A filter cannot be taken off, so a thread that ends at once takes it on and passes it to the child.
static void *start_filtered(void *argument) {
  struct start *start = argument;
  struct envelope envelope;
  struct msghdr *message = prepare(&envelope);
  struct cmsghdr *header = CMSG_FIRSTHDR(message);
  int listener = install_filter();
  *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof listener), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
  memcpy(CMSG_DATA(header), &listener, sizeof listener);
  start->trace_error = listener < 0 || sendmsg(start->socket, message, MSG_NOSIGNAL) < 0 ? errno : 0;
  if (listener >= 0) close(listener);
  if (start->trace_error) return NULL;
  start->spawn_error = spawn(start);
  return NULL;
}

static void start_traced(struct log *log, struct start *start) {
  pthread_t thread;
  start->socket = trace_supervise(log);
  int error = start->socket < 0 ? EMFILE : start_thread(&thread, start_filtered, start);
  if (error) start->trace_error = error;
  else pthread_join(thread, NULL);
  if (start->socket >= 0) close(start->socket);
}

// posix_spawn for a traced process. If it cannot be traced it still starts, and trace_wait does not count it.
int trace_spawn(struct log *log, pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                const posix_spawnattr_t *attributes, char *const *argv, char *const *envp) {
  struct start start = {.pid = pid, .path = path, .actions = actions, .attributes = attributes,
                        .argv = argv, .envp = envp};
  start_traced(log, &start);
  if (start.trace_error) return spawn(&start);
  // ENOSYS means that the supervisor had no descriptor left for the listener.
  return start.spawn_error == ENOSYS ? EMFILE : start.spawn_error;
}

// Tries all of the above on a process that fails to execute a folder. Returns nothing, or why tracing does not work.
const char *trace_problem(void) {
  struct log *log = trace_open();
  if (!log) return strerror(ENOMEM);
  pid_t pid;
  struct start start = {.pid = &pid, .path = "/", .argv = (char *[]){"/", NULL}, .envp = (char *[]){NULL}};
  start_traced(log, &start);
  bool works = trace_wait(log, 2000) == 1 && start.spawn_error == EACCES && log->length > 0 &&
               !memmem(log->bytes, log->length, "opaque", 7) && own_program[0];
  trace_close(log);
  if (start.trace_error == EBUSY) return "another tracer has one already";
  return start.trace_error ? strerror(start.trace_error) : works ? NULL : "it cannot see what a process does";
}
