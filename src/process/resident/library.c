// The library that the launcher preloads into a tool. It stops the tool just before main, and that process is the
// resident copy. On dlit's order the copy forks a spare, which waits for one call and then runs main.

#include "common.h"
#include "mappings.h"
#include "huge_pages.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>

#if defined __x86_64__
#define JUMP_TO_NEXT_WORD 0x90900000000225ff // jmp *2(%rip); nop; nop
#elif defined __aarch64__
#define JUMP_TO_NEXT_WORD 0xd61f020058000050 // ldr x16, .+8; br x16
#endif

enum { POPULATE_WRITE = 23 }; // This kind of advice is newer than some headers.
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
        if (!is_written(entries[i])) continue;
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
  // At first a copy takes only the huge pages that others have made.
  off_t code_limit = 0;
  int has_code_to_move = use_huge_pages(code_limit, lookups, lookup_count);
  // An order is 0 for a spare. Any other asks for new huge pages, and says how many megabytes CODE may grow to.
  for (int32_t order; read(CONTROL, &order, sizeof order) == sizeof order;) {
    if (order != 0) {
      code_limit = (off_t)order << 20;
      has_code_to_move = 1;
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
    if (has_code_to_move) has_code_to_move = use_huge_pages(code_limit, lookups, lookup_count);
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
