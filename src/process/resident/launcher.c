// The program that starts a resident copy. It becomes the tool, and leaves behind a watcher that follows the tool's
// start-up and ends it at the first step whose result could differ from one call to the next.

#include "common.h"

#include <sys/ioctl.h>
#include <sys/ptrace.h>
#include <sys/random.h>
#include <sys/wait.h>
#include <sys/xattr.h>

enum { MAX_START_UP_SECONDS = 60, CLOCK_TICK_NANOSECONDS = 20000000 };

static pid_t tool;
static const char *library;

// Tells dlit why the tool cannot be resident, and ends the tool before the step takes effect.
static _Noreturn void refuse(const char *word, const char *text) {
  tell(CONTROL, word, text);
  kill(tool, SIGKILL);
  _exit(0);
}

static uint64_t now(clockid_t clock) {
  struct timespec time = {0};
  clock_gettime(clock, &time);
  return nanoseconds(time);
}

static int starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

// Notes a path whose state each call has to check.
static void record(const char *path) {
  static struct lookup known[1024];
  static size_t count;
  if (strlen(path) >= sizeof known->path || count == sizeof known / sizeof *known) refuse("reads", path);
  tell(CONTROL, "path", path);

  struct lookup *next = &known[count];
  next->stamp = stamp_of(strcpy(next->path, path));
  // A second change within the same tick of the clock would leave the stamp as it is.
  if (now(CLOCK_REALTIME) - next->stamp.changed < CLOCK_TICK_NANOSECONDS) refuse("changed", path);
  if (next->stamp.mode && !S_ISREG(next->stamp.mode) && !S_ISDIR(next->stamp.mode)) refuse("reads", path);
  // The loader tries many names in folders that do not exist, and one check of such a folder covers them all.
  for (char *slash; !next->stamp.mode && (slash = strrchr(next->path, '/')) > next->path;) {
    *slash = 0;
    if (access(next->path, F_OK) < 0) continue;
    *slash = '/';
    break;
  }
  for (size_t i = 0; i < count; i++) {
    if (strcmp(known[i].path, next->path) == 0) return;
  }
  if (write(LOOKUPS, next, sizeof *next) != sizeof *next) refuse("failed", "cannot list the files of start-up");
  count++;
}

// Start-up may look at a descriptor that it opened. For one of the standard three, dlit has to match the kind of file.
static void judge_descriptor(int fd) {
  if (fd >= CONTROL && fd <= LOOKUPS) refuse("descriptors", "");
  if (fd >= 0 && fd <= 2) tell_number("descriptor", fd);
}

static void judge_path(int folder, uint64_t address) {
  char path[PATH_MAX] = "";
  struct iovec here = {path, sizeof path - 1}, there = {(void *)address, sizeof path - 1};
  if (process_vm_readv(tool, &here, 1, &there, 1, 0) < 0) refuse("arguments", "");

  // These are the same for every call, although they cannot be stamped.
  const char *constant[] = {
    "/proc/self/exe", "/proc/filesystems", "/proc/cpuinfo", "/sys/devices/system/", "/sys/kernel/mm/",
  };
  for (size_t i = 0; i < sizeof constant / sizeof *constant; i++) {
    if (starts_with(path, constant[i])) return;
  }
  int is_special = starts_with(path, "/proc/") || starts_with(path, "/dev/") || starts_with(path, "/sys/");
  if (path[0] == 0 && folder != AT_FDCWD) judge_descriptor(folder);
  else if (path[0] != '/') refuse("folder", "");
  else if (strstr(path, "san.so") || strstr(path, "libclang_rt.")) refuse("sanitised", "");
  else if (is_special) refuse("reads", path);
  else if (strcmp(path, library) != 0) record(path);
}

static void judge_open(int folder, uint64_t path, int flags) {
  if ((flags & O_ACCMODE) != O_RDONLY || flags & (O_CREAT | O_TRUNC)) refuse("writes", "");
  judge_path(folder, path);
}

// Returns if this system call of start-up gives every call the same, and leaves nothing that a fork would lose.
static void judge(long number, const uint64_t *argument) {
  static int has_seeded_malloc;
  int first = argument[0];
  switch (number) {
  case SYS_brk: case SYS_munmap: case SYS_mprotect: case SYS_mremap:
  case SYS_set_tid_address: case SYS_set_robust_list: case SYS_rseq:
  case SYS_rt_sigaction: case SYS_rt_sigprocmask: case SYS_sigaltstack:
  case SYS_getuid: case SYS_geteuid: case SYS_getgid: case SYS_getegid:
  case SYS_uname: case SYS_sysinfo: case SYS_sched_getaffinity: case SYS_sched_yield:
  case SYS_statfs:
  case SYS_clock_gettime: case SYS_clock_getres: case SYS_gettimeofday: case SYS_times: case SYS_getrusage:
  case SYS_nanosleep: case SYS_clock_nanosleep: case SYS_futex:
#ifdef SYS_arch_prctl
  case SYS_arch_prctl:
#endif
    return;
#ifdef SYS_open
  case SYS_open:
    judge_open(AT_FDCWD, argument[0], argument[1]);
    return;
  case SYS_access: case SYS_stat: case SYS_lstat: case SYS_readlink:
    judge_path(AT_FDCWD, argument[0]);
    return;
#endif
  case SYS_openat:
    judge_open(first, argument[1], argument[2]);
    return;
  case SYS_faccessat: case SYS_faccessat2: case SYS_newfstatat: case SYS_statx: case SYS_readlinkat:
    judge_path(first, argument[1]);
    return;
  case SYS_lseek:
    if (first <= 2 && (argument[1] != 0 || argument[2] != SEEK_CUR)) refuse("descriptors", "");
    judge_descriptor(first);
    return;
  case SYS_fstat:
    judge_descriptor(first);
    return;
  case SYS_ioctl:
    if (argument[1] != TCGETS) break;
    judge_descriptor(first);
    return;
  case SYS_read: case SYS_pread64: case SYS_close:
    if (first <= LOOKUPS) refuse("descriptors", "");
    return;
  case SYS_fcntl:
    if (first <= LOOKUPS) refuse("descriptors", "");
    if (argument[1] != F_GETFL && argument[1] != F_GETFD && argument[1] != F_SETFD) break;
    return;
  case SYS_prlimit64: // A call may have a limit of its own for core files.
    if (first != 0 || argument[1] == RLIMIT_CORE) break;
    return;
  case SYS_prctl: // libcap counts the kernel's capabilities.
    if (first != PR_CAPBSET_READ) break;
    return;
  case SYS_mmap:
    // A file that start-up has opened can only be read, so it does no harm to share that.
    if (argument[3] & MAP_ANONYMOUS && (argument[3] & MAP_TYPE) != MAP_PRIVATE) refuse("shares", "");
    if (!(argument[3] & MAP_ANONYMOUS) && (int)argument[4] <= LOOKUPS) refuse("descriptors", "");
    return;
  case SYS_madvise:
    if (argument[2] == MADV_DONTFORK || argument[2] == MADV_WIPEONFORK) break;
    return;
  case SYS_sendto: // This is the library, which names the variables that start-up reads.
    if (first != CONTROL) break;
    return;
  case SYS_getrandom:
    // malloc takes eight bytes, which only help it to notice a double free. GnuTLS takes one, to see that it can.
    if (argument[2] != GRND_NONBLOCK) refuse("random", "");
    if (argument[1] != 1 && (argument[1] != 8 || has_seeded_malloc)) refuse("random", "");
    has_seeded_malloc |= argument[1] == 8;
    return;
  case SYS_write: case SYS_writev:
    refuse("prints", "");
  case SYS_clone: case SYS_clone3:
    refuse("thread", "");
  case SYS_getcwd: case SYS_chdir:
    refuse("folder", "");
  case SYS_getpid: case SYS_gettid:
    refuse("identity", "");
  case SYS_exit_group:
    refuse("ends", "");
  }
  tell_number("system-call", number);
  kill(tool, SIGKILL);
  _exit(0);
}

static _Noreturn void refuse_signal(void) {
  siginfo_t signal = {0};
  ptrace(PTRACE_GETSIGINFO, tool, 0, &signal);
  uintptr_t page = (uintptr_t)signal.si_addr & ~0xfffffull;
  if (page == (uintptr_t)ARGUMENT_TRAP) refuse("arguments", "");
  refuse(page == (uintptr_t)VARIABLE_TRAP ? "environment" : "ends", "");
}

// Follows the tool from its exec to its main. If the watcher dies on the way, so does the tool.
static _Noreturn void watch(const char *program, int handshake) {
  char byte;
  alarm(MAX_START_UP_SECONDS);
  if (read(handshake, &byte, 1) != 1) _exit(0);
  long options = PTRACE_O_EXITKILL | PTRACE_O_TRACEEXEC | PTRACE_O_TRACESYSGOOD;
  if (ptrace(PTRACE_SEIZE, tool, 0, options) < 0) refuse("failed", "this system forbids ptrace");
  if (getxattr(program, "security.capability", NULL, 0) > 0) refuse("privileged", "");
  record(program);
  if (write(handshake, &byte, 1) != 1) _exit(0);

  clockid_t cpu;
  clock_getcpuclockid(tool, &cpu);
  uint64_t began = 0, slept = 0, fell_asleep = 0;
  for (int status; waitpid(tool, &status, 0) == tool && WIFSTOPPED(status); ptrace(PTRACE_SYSCALL, tool, 0, 0)) {
    struct __ptrace_syscall_info call;
    if (status >> 16 == PTRACE_EVENT_EXEC && !began) began = now(cpu);
    else if (WSTOPSIG(status) != (SIGTRAP | 0x80)) refuse_signal();
    else if (ptrace(PTRACE_GET_SYSCALL_INFO, tool, sizeof call, &call) < 0) refuse("failed", "it needs Linux 5.3");
    else if (call.op != PTRACE_SYSCALL_INFO_ENTRY) slept += fell_asleep ? now(CLOCK_MONOTONIC) - fell_asleep : 0;
    else if (call.entry.nr == SYS_close && (int)call.entry.args[0] == AT_MAIN) {
      tell_number("took", (now(cpu) - began + slept) / 1000);
      ptrace(PTRACE_DETACH, tool, 0, 0);
    } else {
      judge(call.entry.nr, call.entry.args);
      int sleeps = call.entry.nr == SYS_nanosleep || call.entry.nr == SYS_clock_nanosleep;
      fell_asleep = sleeps ? now(CLOCK_MONOTONIC) : 0;
    }
  }
  _exit(0);
}

// launcher LIBRARY PROGRAM ARGV0 [NAME=VALUE]...
int main(int argc, char **argv) {
  tool = getpid();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  int handshake[2];
  if (argc < 4 || memfd_create("lookups", 0) != LOOKUPS) return 2;
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, handshake) < 0) return 2;
  const char *program = argv[2];
  library = argv[1];
  // As a child of the tool, the watcher would give it a SIGCHLD.
  pid_t watcher = syscall(SYS_clone, CLONE_PARENT | SIGCHLD, NULL, NULL, NULL, NULL);
  if (watcher < 0) return 2;
  close(handshake[watcher ? 1 : 0]);
  if (watcher == 0) watch(program, handshake[1]);
  char byte = 0;
  prctl(PR_SET_PTRACER, watcher);
  if (write(handshake[0], &byte, 1) != 1 || read(handshake[0], &byte, 1) != 1) return 2;

  static char *arguments[FILLERS + 1];
  arguments[0] = argv[3];
  for (int i = 1; i < FILLERS; i++) arguments[i] = "(spare)";
  char **environment = argv + 4 - OWN_VARIABLES;
  if (asprintf(&environment[0], "LD_PRELOAD=%s", library) < 0) return 2;
  environment[1] = find_lazy_binding_flag(1) ? BIND_NOW : "LD_BIND_NOW=";
  execve(program, arguments, environment);
  return 2;
}
