/* A calculator for reverse Polish notation: one expression on each line of the standard input. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAPACITY = 64 };

static int fail(int line, const char *reason, const char *word) {
  fflush(stdout);
  fprintf(stderr, "calc: line %d: error: %s '%s'\n", line, reason, word);
  return 1;
}

int main(int argc, char **argv) {
  int hex = argc > 1 && strcmp(argv[1], "--hex") == 0;
  char text[1024];
  for (int line = 1; fgets(text, sizeof text, stdin); line++) {
    long stack[CAPACITY];
    int depth = 0;
    for (char *word = strtok(text, " \t\r\n"); word && *word != '#'; word = strtok(NULL, " \t\r\n")) {
      char *end;
      long value = strtol(word, &end, 0);
      if (*end != '\0') {
        if (word[1] != '\0' || !strchr("+-*/", *word)) return fail(line, "unknown word", word);
        if (depth < 2) return fail(line, "too few operands for", word);
        long b = stack[--depth], a = stack[--depth];
        if (*word == '/' && b == 0) return fail(line, "zero divisor for", word);
        value = *word == '+' ? a + b : *word == '-' ? a - b : *word == '*' ? a * b : a / b;
      }
      if (depth == CAPACITY) return fail(line, "no room for", word);
      stack[depth++] = value;
    }
    if (depth > 0) printf(hex ? "%d: 0x%lx\n" : "%d: %ld\n", line, stack[depth - 1]);
  }
  return 0;
}
