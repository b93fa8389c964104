// The native part of --resident; docs/resident.md describes the whole. This file is compiled twice.
//
// With -DLAUNCHER it is a program. It becomes the tool, and leaves behind a watcher that follows the tool's start-up
// and ends it at the first step whose result could differ from one call to the next.
//
// Without, it is a library that the launcher preloads into the tool. It stops the tool just before main, and that
// process is the resident copy. On dlit's order the copy forks a spare, which waits for one call and then runs main.
//
// Each message to dlit is a word, a space and a text. copy.ts lists them.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>

#if !__GLIBC_PREREQ(2, 34)
#error "resident copies need glibc 2.34 or later"
#endif

enum {
  CONTROL = 3,       // The socket to dlit.
  CODE = 4,          // A file in memory that all copies share. It holds large pieces of their code.
  LOOKUPS = 5,       // A file in memory, in which the watcher lists the paths that start-up looked at.
  AT_MAIN = -2,      // Closing this descriptor tells the watcher that start-up is over.
  FILLERS = 8151,    // The copy's argc. Its arguments only keep room for those of a call.
  OWN_VARIABLES = 2, // The launcher puts this many before the tool's own environment.
};

// During start-up the arguments and the variables point to these addresses, so that reading one is a fault.
#define ARGUMENT_TRAP ((char *)0x3d1170000000)
#define VARIABLE_TRAP ((char *)0x3d1170100000)

#define BIND_NOW "LD_BIND_NOW=1"

// What tells one version of a file from the next. It is all zero for a file that is not there.
struct stamp {
  uint64_t device, inode, mode, size, changed;
};

struct lookup {
  struct stamp stamp;
  char path[472];
};

static uint64_t nanoseconds(struct timespec time) {
  return time.tv_sec * 1000000000ull + time.tv_nsec;
}

static struct stamp stamp_of(const char *path) {
  struct stat file;
  if (stat(path, &file) < 0) return (struct stamp){0};
  // Start-up may not list a folder, so what a folder holds does not matter.
  if (S_ISDIR(file.st_mode)) return (struct stamp){file.st_dev, file.st_ino, file.st_mode, 0, 0};
  return (struct stamp){file.st_dev, file.st_ino, file.st_mode, file.st_size, nanoseconds(file.st_ctim)};
}

static void tell(int socket, const char *word, const char *text) {
  char message[PATH_MAX];
  snprintf(message, sizeof message, "%s %s", word, text);
  send(socket, message, strlen(message), MSG_NOSIGNAL);
}

static void tell_number(const char *word, unsigned long long number) {
  char text[24];
  snprintf(text, sizeof text, "%llu", number);
  tell(CONTROL, word, text);
}

// The launcher sets LD_BIND_NOW, so that the loader binds each function once, and not again in every call. That would
// also make dlopen strict about missing functions, so the library has to undo it. The loader's flag has no name, and is
// found by its neighbours: the clock's rate, the flag for verbosity, and the descriptor for debugging.
static int *find_lazy_binding_flag(int expected) {
  int *settings = dlsym(RTLD_DEFAULT, "_rtld_global_ro");
  const int pattern[] = {sysconf(_SC_CLK_TCK), 0, STDERR_FILENO, expected};
  int *found = settings ? memmem(settings, 256, pattern, sizeof pattern) : NULL;
  return found ? found + 3 : NULL;
}

#ifdef LAUNCHER // ----------------------------------------------------------------------------------------------------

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

#else // The library ---------------------------------------------------------------------------------------------------

#if defined __x86_64__
#define JUMP_TO_NEXT_WORD 0x90900000000225ff // jmp *2(%rip); nop; nop
#elif defined __aarch64__
#define JUMP_TO_NEXT_WORD 0xd61f020058000050 // ldr x16, .+8; br x16
#endif

enum { HUGE_PAGE = 2 << 20, PIECES_AT_A_TIME = 8 };
enum { POPULATE_WRITE = 23, COLLAPSE = 25 }; // These kinds of advice are newer than some headers.
enum { MAX_STRETCHES = 256, MIN_STRETCH = 32 << 10, MAX_BYTES_COPIED_AHEAD = 4 << 20 };

typedef int main_function(int, char **, char **);
static main_function *tools_main;

// What the kernel laid out at exec: the pointers to the arguments, with those to the variables and the auxiliary
// vector behind them, and the fillers' text. A call's own strings and pointers go in the same places.
static char **arguments, **variables, **auxiliary;
static char *room, *room_end;

// The environment that getenv answers from until main.
static char *start_up_variables[4096];

static struct lookup *lookups;
static size_t lookup_count;
static size_t own_bytes;
static int *libc_argc;
static struct prctl_mm_map layout;

// The first stretches of pages that start-up has written to.
static struct stretch { char *start, *end; } written[MAX_STRETCHES];
static size_t written_count;

static _Noreturn void refuse(const char *word, const char *text) {
  tell(CONTROL, word, text);
  _exit(0);
}

// dlit hears of each variable that start-up asks for, and gives this copy only calls that have the same value.
static char *start_up_getenv(const char *name) {
  int error = errno;
  tell(CONTROL, "variable", name);
  errno = error;
  size_t length = strlen(name);
  for (char **entry = start_up_variables + OWN_VARIABLES; length && *entry; entry++) {
    if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return *entry + length + 1;
  }
  return NULL;
}

// Exchanges the first instructions of getenv with a jump to the function above, or back again. Defining a getenv here
// would not do, as the C library calls its own directly.
static void swap_getenv(void) {
  static struct { uint64_t instructions; char *(*target)(const char *); } other = {JUMP_TO_NEXT_WORD, start_up_getenv};
  char *code = dlsym(RTLD_NEXT, "getenv"), saved[sizeof other];
  char *page = code - (uintptr_t)code % getpagesize(), *end = code + sizeof other;
  if (mprotect(page, end - page, PROT_READ | PROT_WRITE | PROT_EXEC) < 0) refuse("failed", "cannot follow getenv");
  memcpy(saved, code, sizeof other);
  memcpy(code, &other, sizeof other);
  memcpy(&other, saved, sizeof other);
  mprotect(page, end - page, PROT_READ | PROT_EXEC);
  __builtin___clear_cache(code, end);
}

static void restore_lazy_binding(void) {
  if (strcmp(start_up_variables[1], BIND_NOW) != 0 || start_up_getenv("LD_BIND_NOW")) return;
  int *flag = find_lazy_binding_flag(0);
  char *page = (char *)flag - (uintptr_t)flag % getpagesize();
  if (!flag || mprotect(page, 1, PROT_READ | PROT_WRITE) < 0) refuse("failed", "cannot restore lazy binding");
  *flag = 1;
  mprotect(page, 1, PROT_READ);
}

// The library is linked with "-z initfirst", so this runs before all other constructors, even the C library's.
__attribute__((constructor)) static void set_traps(int argc, char **argv, char **envp) {
  if (environ) refuse("failed", "another library insists on starting first");
  arguments = argv;
  variables = envp;
  room = argv[1];
  room_end = envp[0];
  for (int i = 1; i < argc; i++) argv[i] = ARGUMENT_TRAP;
  size_t count = 0;
  for (; envp[count]; count++) {
    if (count + 1 == sizeof start_up_variables / sizeof *start_up_variables) refuse("environment", "");
    start_up_variables[count] = envp[count];
    envp[count] = VARIABLE_TRAP;
  }
  auxiliary = envp + count + 1;
  restore_lazy_binding();
  swap_getenv();
}

// Looks through one page for something that start-up has kept, and that would be wrong in a call.
static void check_page(char *page, size_t size, int is_libc) {
  for (int *word = (int *)page; word < (int *)(page + size); word++) {
    if (*word == FILLERS && is_libc) libc_argc = word;
    else if (*word == FILLERS) refuse("arguments", "");
  }
  for (char **word = (char **)page; !is_libc && word < (char **)(page + size); word++) {
    if (*word == ARGUMENT_TRAP) refuse("arguments", "");
    int is_exempt = word == (char **)&environ || word == (char **)&variables;
    if (*word == VARIABLE_TRAP || (*word == (char *)variables && !is_exempt)) refuse("environment", "");
  }
}

struct mapping {
  uintptr_t start, end;
  char mode[5], name[PATH_MAX];
};

// Reads one line of /proc/self/maps.
static int next_mapping(FILE *maps, struct mapping *map) {
  char line[PATH_MAX + 128];
  map->name[0] = 0;
  return fgets(line, sizeof line, maps) &&
         sscanf(line, "%lx-%lx %4s %*s %*s %*s %4095[^\n]", &map->start, &map->end, map->mode, map->name) >= 3;
}

static void note_written(char *page, size_t size) {
  own_bytes += size;
  if (written_count > 0 && written[written_count - 1].end == page) written[written_count - 1].end += size;
  else if (written_count < MAX_STRETCHES) written[written_count++] = (struct stretch){page, page + size};
}

// Checks each page that start-up has written to, outside the stack.
static void check_memory(void) {
  FILE *maps = fopen("/proc/self/maps", "r");
  int pages = open("/proc/self/pagemap", O_RDONLY);
  if (!maps || pages < 0) refuse("failed", "it needs /proc");
  size_t size = getpagesize();
  uintptr_t libc_end = 0;
  for (struct mapping map; next_mapping(maps, &map);) {
    uintptr_t start = map.start, end = map.end;
    // The zeroed part of a library's data has no name, and follows the part that has.
    int is_libc = strstr(map.name, "/libc.so") || strstr(map.name, "/ld-linux") || (start == libc_end && !map.name[0]);
    if (is_libc && map.name[0]) libc_end = end;
    if (map.mode[1] != 'w' || strcmp(map.name, "[stack]") == 0) continue;
    for (uint64_t entries[512]; start < end;) {
      ssize_t count = pread(pages, entries, sizeof entries, start / size * sizeof *entries) / (ssize_t)sizeof *entries;
      if (count <= 0) refuse("failed", "it needs /proc");
      for (ssize_t i = 0; i < count && start < end; i++, start += size) {
        // The top bits of an entry say: in memory, swapped out, still the file's.
        int is_written = entries[i] >> 62 && !(entries[i] >> 61 & 1);
        if (!is_written) continue;
        note_written((char *)start, size);
        check_page((char *)start, size, is_libc);
      }
    }
  }
  fclose(maps);
  close(pages);
}

// Tells the kernel where the arguments and the variables are, for /proc/PID/cmdline and /proc/PID/environ.
static int publish(char *first_argument, char *first_variable, char *end) {
  layout.brk = (uintptr_t)sbrk(0);
  layout.arg_start = (uintptr_t)first_argument;
  layout.arg_end = layout.env_start = (uintptr_t)first_variable;
  layout.env_end = (uintptr_t)end;
  layout.exe_fd = -1;
  return prctl(PR_SET_MM, PR_SET_MM_MAP, &layout, sizeof layout, 0);
}

static void read_layout(void) {
  char text[2048] = "";
  int fd = open("/proc/self/stat", O_RDONLY);
  if (read(fd, text, sizeof text - 1) <= 0) refuse("failed", "it needs /proc");
  close(fd);
  // proc(5) numbers the fields. The second is the program's name, which may hold anything.
  unsigned long long field[48] = {0};
  char *next = strrchr(text, ')');
  for (int i = 3; i < 48 && (next = strchr(next + 1, ' ')); i++) field[i] = strtoull(next, NULL, 10);
  layout = (struct prctl_mm_map){
    .start_code = field[26], .end_code = field[27], .start_stack = field[28],
    .start_data = field[45], .end_data = field[46], .start_brk = field[47],
  };
  if (publish(arguments[0], room, room) < 0) refuse("failed", "this kernel lacks PR_SET_MM_MAP");
}

static void read_lookups(void) {
  size_t size = lseek(LOOKUPS, 0, SEEK_END);
  lookups = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (lookups == MAP_FAILED || pread(LOOKUPS, lookups, size, 0) != (ssize_t)size) _exit(0);
  lookup_count = size / sizeof *lookups;
  close(LOOKUPS);
}

// Forks would share the offset of a file that start-up has left open.
static void check_descriptors(void) {
  for (int fd = LOOKUPS; fd < 256; fd++) {
    if (fcntl(fd, F_GETFD) >= 0) refuse("keeps-file", "");
  }
}

static int send_descriptor(int socket, const void *data, size_t size, int fd) {
  union { struct cmsghdr header; char bytes[CMSG_SPACE(sizeof fd)]; } rights = {
    .header = {.cmsg_len = CMSG_LEN(sizeof fd), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS},
  };
  memcpy(CMSG_DATA(&rights.header), &fd, sizeof fd);
  struct iovec part = {(void *)data, size};
  struct msghdr message = {.msg_iov = &part, .msg_iovlen = 1, .msg_control = &rights, .msg_controllen = sizeof rights};
  return sendmsg(socket, &message, MSG_NOSIGNAL);
}

// The place in CODE of a piece that equals this one, which is added if need be. It is negative if that cannot be done.
static off_t store(char *piece, char *stored, off_t limit) {
  off_t size = lseek(CODE, 0, SEEK_END) / HUGE_PAGE * HUGE_PAGE;
  for (off_t place = 0; place < size; place += HUGE_PAGE) {
    if (memcmp(stored + place, piece, HUGE_PAGE) == 0) return place;
  }
  // The place becomes a huge page while it is still empty, so that the piece is copied only once. If a step fails, what
  // is left there does no harm, since a copy takes only an equal piece.
  if (size + HUGE_PAGE > limit || pwrite(CODE, "", 1, size + HUGE_PAGE - 1) != 1) return -1;
  if (madvise(stored + size, HUGE_PAGE, COLLAPSE) < 0) return -1;
  return pwrite(CODE, piece, HUGE_PAGE, size) == HUGE_PAGE ? size : -1;
}

// Replaces a piece of the tool's memory with its equal in CODE, and returns whether that could be done.
static int move_piece(char *piece, int access, char *stored, off_t limit) {
  off_t place = store(piece, stored, limit);
  if (place < 0) return 0;
  if (mmap(piece, HUGE_PAGE, access, MAP_PRIVATE | MAP_FIXED, CODE, place) == MAP_FAILED) _exit(1);
  return 1;
}

// A fork has to fault in each page of code that it runs, and for a large tool that takes as long as all the rest. So
// this moves the read-only parts of large files to huge pages, of which one takes the place of 512. It moves only a
// few at a time, so that no call has to wait for long, and returns whether it should be called again.
static int use_huge_pages(off_t limit) {
  struct flock lock = {.l_type = F_WRLCK};
  if (fcntl(CODE, F_SETLK, &lock) < 0) return errno == EAGAIN;
  FILE *maps = fopen("/proc/self/maps", "r");
  char *space = mmap(NULL, limit + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  char *stored = space + -(uintptr_t)space % HUGE_PAGE;
  int is_mapped = space != MAP_FAILED && mmap(stored, limit, PROT_READ, MAP_SHARED | MAP_FIXED, CODE, 0) == stored;
  int left = maps && is_mapped ? PIECES_AT_A_TIME : -1;
  for (struct mapping map; left > 0 && next_mapping(maps, &map);) {
    if (map.mode[0] != 'r' || map.mode[1] == 'w' || map.name[0] != '/' || strstr(map.name, "/memfd:")) continue;
    int access = map.mode[2] == 'x' ? PROT_READ | PROT_EXEC : PROT_READ;
    for (uintptr_t at = map.start + -map.start % HUGE_PAGE; left > 0 && at + HUGE_PAGE <= map.end; at += HUGE_PAGE) {
      left = move_piece((char *)at, access, stored, limit) ? left - 1 : -1;
    }
  }
  if (space != MAP_FAILED) munmap(space, limit + HUGE_PAGE);
  if (maps) fclose(maps);
  lock.l_type = F_UNLCK;
  fcntl(CODE, F_SETLK, &lock);
  return left == 0;
}

// A call writes again to most pages that start-up has written to, if only in destructors. A spare takes its own copy of
// them while it waits, which costs less than a fault for each. Much memory is more likely a table that calls only read.
static void copy_pages_ahead(void) {
  for (size_t i = 0; own_bytes <= MAX_BYTES_COPIED_AHEAD && i < written_count; i++) {
    size_t size = written[i].end - written[i].start;
    if (size >= MIN_STRETCH) madvise(written[i].start, size, POPULATE_WRITE);
  }
}

// Forks a spare for each order from dlit. It returns only in a spare, and gives that spare's socket.
static int fork_spares(void) {
  // fork() would make the spare a child of the copy, and run the tool's atfork handlers. So the system call is made
  // directly, and the C library's record of the thread is kept right by hand.
  pid_t *thread_id;
  void *robust_list;
  size_t robust_size;
  if (prctl(PR_GET_TID_ADDRESS, &thread_id) < 0 || *thread_id != getpid()) {
    refuse("failed", "cannot find the thread's id");
  }
  syscall(SYS_get_robust_list, 0, &robust_list, &robust_size);
  long flags = CLONE_PARENT | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID | SIGCHLD;

  tell_number("ready", own_bytes);
  off_t code_limit = 0;
  // An order is 0 for a spare. Any other asks for huge pages, and says how many megabytes CODE may grow to.
  for (int32_t order; read(CONTROL, &order, sizeof order) == sizeof order;) {
    if (order != 0) {
      code_limit = (off_t)order << 20;
      continue;
    }
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) < 0) break;
    // The id's address is the fourth argument on x86-64, and the fifth elsewhere.
    pid_t spare = syscall(SYS_clone, flags, NULL, NULL, thread_id, thread_id);
    if (spare == 0) {
      syscall(SYS_set_robust_list, robust_list, robust_size);
      close(ends[0]);
      close(CONTROL);
      close(CODE);
      copy_pages_ahead();
      return ends[1];
    }
    char message[32];
    if (spare < 0 || send_descriptor(CONTROL, message, sprintf(message, "spare %d", spare), ends[0]) < 0) break;
    close(ends[0]);
    close(ends[1]);
    if (code_limit > 0 && !use_huge_pages(code_limit)) code_limit = 0;
  }
  _exit(0);
}

// The start of a call's message. The tracer's filter follows, if there is one, and then the folder, the arguments and
// the variables, each with a NUL at its end.
struct call {
  int32_t argument_count, variable_count, filter_size;
  int32_t umask; // It is negative if the call has none of its own.
  int32_t dumps_no_core;
};

// Puts this process under the seccomp filter of --cache, and hands the filter's listener to the tracer.
static int start_tracing(void *filter, size_t size, int tracer) {
  enum { WAIT_KILLABLE_RECV = 1 << 5 }; // Linux 5.19 has it.
  struct sock_fprog program = {size / sizeof(struct sock_filter), filter};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) < 0) return -1;
  long flags = SECCOMP_FILTER_FLAG_NEW_LISTENER;
  int listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags | WAIT_KILLABLE_RECV, &program);
  if (listener < 0) listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &program);
  if (listener < 0 || send_descriptor(tracer, "", 1, listener) < 0) return -1;
  close(listener);
  return close(tracer);
}

// Points `count` entries of `table` and a closing NULL at the strings from `text` on, and gives the end of those.
static char *point_at(char **table, int count, char *text) {
  for (int i = 0; i < count; i++, text += strlen(text) + 1) table[i] = text;
  table[count] = NULL;
  return text;
}

// Waits for a call and takes on its surroundings. A spare that exits before it says "started" has done nothing, and
// dlit then starts the program the ordinary way.
static int take_call(int socket) {
  struct call call;
  int given[4]; // The standard descriptors, and the tracer's socket if there is a filter.
  union { struct cmsghdr header; char bytes[CMSG_SPACE(sizeof given)]; } rights;
  struct iovec parts[] = {{&call, sizeof call}, {room, room_end - room}};
  struct msghdr message = {.msg_iov = parts, .msg_iovlen = 2, .msg_control = &rights, .msg_controllen = sizeof rights};
  if (recvmsg(socket, &message, 0) <= 0 || message.msg_flags & (MSG_TRUNC | MSG_CTRUNC)) _exit(1);
  memcpy(given, CMSG_DATA(&rights.header), sizeof given);
  char *folder = room + call.filter_size;

  for (struct lookup *lookup = lookups; lookup < lookups + lookup_count; lookup++) {
    struct stamp stamp = stamp_of(lookup->path);
    if (memcmp(&stamp, &lookup->stamp, sizeof stamp) == 0) continue;
    tell(socket, "changed", lookup->path);
    _exit(1);
  }

  size_t auxiliary_words = 2;
  while (auxiliary[auxiliary_words - 2]) auxiliary_words += 2;
  if (call.argument_count + call.variable_count + 2 + auxiliary_words > FILLERS || chdir(folder) < 0) _exit(1);
  environ = arguments + call.argument_count + 1;
  char *first_argument = folder + strlen(folder) + 1;
  char *first_variable = point_at(arguments, call.argument_count, first_argument);
  char *end = point_at(environ, call.variable_count, first_variable);
  memcpy(environ + call.variable_count + 1, auxiliary, auxiliary_words * sizeof *auxiliary);
  arguments[-1] = (char *)(intptr_t)call.argument_count;
  if (libc_argc) *libc_argc = call.argument_count;
  if (publish(first_argument, first_variable, end) < 0) _exit(1);

  if (call.umask >= 0) umask(call.umask);
  if (call.dumps_no_core && setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) < 0) _exit(1);
  for (int fd = 0; fd < 3; fd++) {
    if (dup2(given[fd], fd) < 0) _exit(1);
    close(given[fd]);
  }
  if (call.filter_size > 0 && start_tracing(room, call.filter_size, given[3]) < 0) _exit(1);
  tell(socket, "started", "");
  close(socket);
  return call.argument_count;
}

// Everything between the end of start-up and a call's main. It returns only in a spare, and gives the call's argc.
__attribute__((noinline)) static int serve(void) {
  int error = errno;
  close(AT_MAIN);
  swap_getenv();
  if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path")) refuse("sanitised", "");
  dlerror();
  if (environ != variables) refuse("environment", "");
  check_memory();
  read_lookups();
  read_layout();
  check_descriptors();

  // A process with the batch policy does not take the core of the one that wakes it. So dlit can start all of a
  // pipeline, and attend to other tests, before it has to give way. A call gets the usual policy back.
  const struct sched_param none = {0};
  int is_batch = sched_getscheduler(0) == SCHED_OTHER && sched_setscheduler(0, SCHED_BATCH, &none) == 0;
  int argc = take_call(fork_spares());
  if (is_batch) sched_setscheduler(0, SCHED_OTHER, &none);
  errno = error;
  return argc;
}

// The compiler makes the last call a jump, so a backtrace does not show this function.
static int before_main(int argc, char **argv, char **envp) {
  (void)envp;
  argc = serve();
  return tools_main(argc, argv, environ);
}

int __libc_start_main(main_function *main, int argc, char **argv, void *init, void *fini, void *unload, void *stack) {
  __typeof__(__libc_start_main) *start = dlsym(RTLD_NEXT, "__libc_start_main");
  tools_main = main;
  return start(before_main, argc, argv, init, fini, unload, stack);
}

#endif
