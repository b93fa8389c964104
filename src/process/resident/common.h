// What the two native parts of --resident share: launcher.c and library.c. docs/resident.md describes the whole.
//
// Each message to dlit is a word, a space and a text. copy.ts lists them.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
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
