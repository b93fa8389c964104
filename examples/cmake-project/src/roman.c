// Prints each argument as a Roman numeral.

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
  long value;
  const char *text;
} PARTS[] = {{1000, "M"}, {900, "CM"}, {500, "D"}, {400, "CD"}, {100, "C"}, {90, "XC"}, {50, "L"},
             {40, "XL"},  {10, "X"},   {9, "IX"},  {5, "V"},    {4, "IV"},  {1, "I"}};

static void print_numeral(long number, int lower) {
  for (int i = 0; number > 0; i++)
    for (; number >= PARTS[i].value; number -= PARTS[i].value)
      for (const char *letter = PARTS[i].text; *letter; letter++) putchar(lower ? tolower(*letter) : *letter);
  putchar('\n');
}

int main(int argc, char **argv) {
  int lower = 0;
  for (int i = 1; i < argc; i++) {
    char *end;
    long number = strtol(argv[i], &end, 10);
    if (strcmp(argv[i], "--version") == 0) {
      puts("roman " VERSION);
    } else if (LOWER_CASE && strcmp(argv[i], "--lower") == 0) {
      lower = 1;
    } else if (*end == '\0' && number >= 1 && number <= 3999) {
      print_numeral(number, lower);
    } else {
      fprintf(stderr, "roman: expected a number from 1 to 3999, found \"%s\"\n", argv[i]);
      return 1;
    }
  }
  return 0;
}
