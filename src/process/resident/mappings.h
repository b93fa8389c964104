// What /proc says of this process's memory. It is part of library.c.

struct mapping {
  uintptr_t start, end, offset;
  char mode[5], name[PATH_MAX];
};

// Reads one line of /proc/self/maps.
static int next_mapping(FILE *maps, struct mapping *map) {
  char line[PATH_MAX + 128];
  map->name[0] = 0;
  return fgets(line, sizeof line, maps) && sscanf(line, "%lx-%lx %4s %lx %*s %*s %4095[^\n]", &map->start, &map->end,
                                                  map->mode, &map->offset, map->name) >= 4;
}

// Whether the process has written to the page with this entry in /proc/self/pagemap. The top bits of an entry say: in
// memory, swapped out, still the file's.
static int is_written(uint64_t entry) {
  return entry >> 62 && !(entry >> 61 & 1);
}
