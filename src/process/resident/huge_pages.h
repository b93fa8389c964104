// A fork has to fault in each page of code that it runs, and for a large tool that takes as long as all the rest. So a
// copy moves the read-only parts of large files to huge pages, of which one takes the place of 512. This is part of
// library.c.
//
// A piece is as much memory as one huge page holds. The pieces are kept in CODE, so that copies with the same library
// share them. The room of the first piece holds a catalogue, which says where each of the others came from.

enum { HUGE_PAGE = 2 << 20, NEW_PIECES_AT_A_TIME = 8 };
enum { COLLAPSE = 25 }; // This kind of advice is newer than some headers.

// An entry of the catalogue. It is all zero for a piece that may differ from its file, as relocated tables do.
struct origin {
  struct stamp file;
  uint64_t offset;
};

// The stamp of a mapped file, or zeroes if the file at that path is not one that start-up has seen.
static struct stamp known_stamp(const char *path, const struct lookup *lookups, size_t count) {
  struct stamp stamp = stamp_of(path);
  for (size_t i = 0; i < count; i++) {
    if (memcmp(&stamp, &lookups[i].stamp, sizeof stamp) == 0) return stamp;
  }
  return (struct stamp){0};
}

// Whether each page of a piece is still its file's. `pages` is /proc/self/pagemap.
static int is_untouched(uintptr_t piece, int pages) {
  uint64_t entries[HUGE_PAGE / 4096];
  ssize_t count = HUGE_PAGE / getpagesize(), size = count * sizeof *entries;
  if (pread(pages, entries, size, piece / getpagesize() * sizeof *entries) != size) return 0;
  while (count > 0 && !is_written(entries[count - 1])) count--;
  return count == 0;
}

// The place in CODE of the piece with this origin, or 0 if there is none.
static off_t find_piece(const struct origin *catalogue, struct origin origin) {
  off_t count = origin.file.mode ? lseek(CODE, 0, SEEK_END) / HUGE_PAGE : 0;
  for (off_t i = 1; i < count; i++) {
    if (memcmp(&catalogue[i], &origin, sizeof origin) == 0) return i * HUGE_PAGE;
  }
  return 0;
}

// Makes an empty place in CODE a huge page. Linux does that only through a mapping that is aligned like one.
static int make_huge(off_t place) {
  char *space = mmap(NULL, 2 * HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (space == MAP_FAILED) return 0;
  char *window = space + -(uintptr_t)space % HUGE_PAGE;
  int is_huge = mmap(window, HUGE_PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, CODE, place) == window &&
                madvise(window, HUGE_PAGE, COLLAPSE) == 0;
  munmap(space, 2 * HUGE_PAGE);
  return is_huge;
}

// Adds a piece to CODE and gives its place, or 0 if that cannot be done. The catalogue names it only once it is whole.
static off_t add_piece(struct origin *catalogue, struct origin origin, const char *piece, off_t limit) {
  off_t place = lseek(CODE, 0, SEEK_END) / HUGE_PAGE * HUGE_PAGE;
  if (place + HUGE_PAGE > limit || pwrite(CODE, "", 1, place + HUGE_PAGE - 1) != 1) return 0;
  if (!make_huge(place) || pwrite(CODE, piece, HUGE_PAGE, place) != HUGE_PAGE) return 0;
  catalogue[place / HUGE_PAGE] = origin;
  return place;
}

// Does the work of `use_huge_pages`, with CODE locked.
static int move_pieces(struct origin *catalogue, off_t limit, const struct lookup *lookups, size_t lookup_count) {
  FILE *maps = fopen("/proc/self/maps", "r");
  int pages = open("/proc/self/pagemap", O_RDONLY), added = 0;
  for (struct mapping map; maps && added < NEW_PIECES_AT_A_TIME && next_mapping(maps, &map);) {
    if (map.mode[0] != 'r' || map.mode[1] == 'w' || map.name[0] != '/' || strstr(map.name, "/memfd:")) continue;
    int access = map.mode[2] == 'x' ? PROT_READ | PROT_EXEC : PROT_READ;
    uintptr_t at = map.start + -map.start % HUGE_PAGE;
    for (; at + HUGE_PAGE <= map.end && added < NEW_PIECES_AT_A_TIME; at += HUGE_PAGE) {
      struct origin origin = {known_stamp(map.name, lookups, lookup_count), map.offset + at - map.start};
      if (!is_untouched(at, pages)) origin = (struct origin){0};
      off_t place = find_piece(catalogue, origin);
      if (!place && limit > 0) {
        place = add_piece(catalogue, origin, (char *)at, limit);
        if (place) added++;
        else limit = 0;
      }
      if (place && mmap((char *)at, HUGE_PAGE, access, MAP_PRIVATE | MAP_FIXED, CODE, place) == MAP_FAILED) _exit(1);
    }
  }
  close(pages);
  if (maps) fclose(maps);
  return added == NEW_PIECES_AT_A_TIME;
}

// Takes each piece that CODE has already, and adds others as long as CODE stays within `limit` bytes. It adds only a few
// at a time, so that no call has to wait for long, and returns whether it should be called again.
static int use_huge_pages(off_t limit, const struct lookup *lookups, size_t lookup_count) {
  struct flock lock = {.l_type = F_WRLCK};
  if (fcntl(CODE, F_SETLK, &lock) < 0) return errno == EAGAIN;
  int has_room = lseek(CODE, 0, SEEK_END) > 0 || (limit > 0 && ftruncate(CODE, HUGE_PAGE) == 0);
  void *catalogue = has_room ? mmap(NULL, HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, CODE, 0) : MAP_FAILED;
  int has_more = catalogue != MAP_FAILED && move_pieces(catalogue, limit, lookups, lookup_count);
  if (catalogue != MAP_FAILED) munmap(catalogue, HUGE_PAGE);
  lock.l_type = F_UNLCK;
  fcntl(CODE, F_SETLK, &lock);
  return has_more;
}
