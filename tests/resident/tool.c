// A tool that starts slowly. The name that it is called by chooses what else its start-up does.

#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define IS(name) (strcmp(program_invocation_short_name, name) == 0)
#define START_UP (CLOCKS_PER_SEC / 100)

// Large enough to be moved to huge pages.
#ifndef ENTRY
#define ENTRY 2
#endif
const char table[6 << 20] = {1, [3 << 20] = ENTRY};

char said[4096] = "nothing";
void *kept;
int kept_count;

static void *idle(void *unused) { return unused; }
static void at_exit(void) { puts("exit handler"); }
static void forked(void) { strcpy(said, "an atfork handler ran"); }
static void child_ended(int signal) { sprintf(said, "signal %d came", signal); }

__attribute__((constructor)) static void start_up(int argc, char **argv, char **envp) {
  while (!IS("quick") && clock() < START_UP) {}
  atexit(at_exit);
  pthread_atfork(NULL, NULL, forked);
  signal(SIGCHLD, child_ended);
  pthread_t thread;
  struct stat file;

  if (IS("variable")) kept = getenv("MODE"), strcpy(said, kept ? kept : "unset");
  if (IS("locale")) strcpy(said, setlocale(LC_CTYPE, ""));
  if (IS("stderr")) fstat(2, &file), sprintf(said, "%o %ld", file.st_mode & S_IFMT, lseek(2, 0, SEEK_CUR));
  if (IS("patches")) {
    // The whole table changes its protection, so that it stays one mapping.
    char *start = (char *)table - (unsigned long)table % getpagesize();
    mprotect(start, sizeof table, PROT_READ | PROT_WRITE);
    *(volatile char *)&table[3 << 20] = 9;
    mprotect(start, sizeof table, PROT_READ);
  }
  if (IS("data")) {
    FILE *data = fopen(getenv("DATA"), "r");
    if (data) fscanf(data, "%99s", said), fclose(data);
  }

  if (IS("argument")) strcpy(said, argv[argc - 1]);
  if (IS("argument-pointer")) kept = argv[1];
  if (IS("argument-count")) kept_count = argc;
  if (IS("cmdline")) close(open("/proc/self/cmdline", O_RDONLY));
  if (IS("environ")) strcpy(said, environ[0]);
  if (IS("environ-pointer")) kept = envp;
  if (IS("setenv")) setenv("ADDED", "1", 1);
  if (IS("getcwd")) getcwd(said, sizeof said);
  if (IS("relative")) access("here", F_OK);
  if (IS("getpid")) kept_count = getpid();
  if (IS("random")) getrandom(said, 4, 0);
  if (IS("prints")) write(1, "banner\n", 7);
  if (IS("stdin")) read(0, said, 3);
  if (IS("writes")) {
    int log = open(getenv("DATA"), O_WRONLY | O_CREAT | O_APPEND, 0600);
    write(log, "x", 1);
    close(log);
  }
  if (IS("keeps-file")) open("/etc/passwd", O_RDONLY);
  if (IS("thread")) pthread_create(&thread, NULL, idle, NULL);
  if (IS("shares")) mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (IS("umask")) umask(umask(0));
  if (IS("exits")) _exit(0);
}

static void print_file(const char *path) {
  FILE *file = fopen(path, "r");
  for (int c; (c = getc(file)) != EOF;) putchar(c ? c : '|');
  putchar('\n');
}

// Prints all that a process can learn of how it was started, but for ids and addresses.
static void describe(int argc, char **argv, char **envp) {
  for (int i = 0; i < argc; i++) printf("argument %s\n", argv[i]);
  char **entry = envp;
  for (; *entry; entry++) printf("variable %s\n", *entry);
  printf("vectors %d %d %lu\n", envp == argv + argc + 1, envp == environ, *(unsigned long *)(entry + 1));
  printf("names %s %s\n", program_invocation_name, (char *)getauxval(AT_EXECFN));
  printf("folder %s\n", getcwd(NULL, 0));
  printf("parent %d, leads its group %d\n", getppid(), getpgrp() == getpid());
  printf("scheduling policy %d\n", sched_getscheduler(0));
  print_file("/proc/self/cmdline");
  print_file("/proc/self/environ");
  print_file("/proc/self/limits");
  print_file("/proc/thread-self/children");
  char line[999];
  for (FILE *status = fopen("/proc/self/status", "r"); fgets(line, sizeof line, status);) {
    const char *wanted[] = {"Name", "Umask", "Tracer", "Threads", "SigPnd", "ShdPnd", "SigBlk", "SigIgn", "NoNew", "Secc"};
    for (int i = 0; i < 10; i++) {
      if (strstr(line, wanted[i]) == line) fputs(line, stdout);
    }
  }
  DIR *descriptors = opendir("/proc/self/fd");
  for (struct dirent *fd; (fd = readdir(descriptors));) printf("descriptor %s\n", fd->d_name);
  printf("signals itself %d\n", pthread_kill(pthread_self(), 0));
  clockid_t clock;
  printf("has a thread clock %d\n", pthread_getcpuclockid(pthread_self(), &clock) + clock_getres(clock, NULL));
  printf("table %d\n", ((volatile const char *)table)[3 << 20]);
  for (int c; (c = getchar()) != EOF;) putchar(c);
  fflush(stdout);
  system("env; ls /proc/self/fd");
}

int main(int argc, char **argv, char **envp) {
  // A fork's clock starts again at 0.
  int is_served = clock() < START_UP;
  const char *job = argc > 1 ? argv[1] : "";
  puts(said);
  if (strcmp(job, "describe") == 0) describe(argc, argv, envp);
  if (strcmp(job, "dlopen") == 0) puts(dlopen(argv[2], RTLD_LAZY) ? "loaded" : dlerror());
  if (strcmp(job, "maps") == 0) print_file("/proc/self/maps");
  if (strcmp(job, "abort") == 0) abort();
  if (strcmp(job, "leak") == 0 && fork() == 0) close(1), close(2), pause();
  if (strcmp(job, "served") == 0) return !is_served;
  if (strcmp(job, "ordinary") == 0) return is_served;
  return argc > 2 ? atoi(argv[2]) : 0;
}
