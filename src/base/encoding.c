#include "base/encoding.h"

#include <stdint.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF };

typedef struct {
  const unsigned char *next, *end;
  int unit; /* bytes */
  bool big_endian;
} Decoder;

/* Any file of ours starts with a byte-order mark or an ASCII character, so its first bytes tell. */
static Decoder detect_encoding(const Text *content) {
  const unsigned char *bytes = (const unsigned char *)text_string(content);
  Decoder decoder = {bytes, bytes + content->length, 1, false};
  if (content->length < 2) return decoder;
  decoder.big_endian = bytes[0] == 0 || (bytes[0] == 0xFE && bytes[1] == 0xFF);
  bool little_endian = bytes[1] == 0 || (bytes[0] == 0xFF && bytes[1] == 0xFE);
  if (decoder.big_endian || little_endian) decoder.unit = 2;
  if (decoder.unit == 2 && content->length >= 4) {
    const unsigned char *high = decoder.big_endian ? bytes : bytes + 2;
    if (!high[0] && !high[1]) decoder.unit = 4;
  }
  return decoder;
}

static uint32_t read_unit(Decoder *decoder) {
  uint32_t unit = 0;
  for (int i = 0; i < decoder->unit && decoder->next < decoder->end; i++) {
    unit |= (uint32_t)*decoder->next++ << 8 * (decoder->big_endian ? decoder->unit - 1 - i : i);
  }
  return unit;
}

static uint32_t read_character(Decoder *decoder) {
  uint32_t first = read_unit(decoder);
  if (decoder->unit == 2 && (first & 0xFC00) == 0xD800) {
    return 0x10000 + ((first & 0x3FF) << 10) + (read_unit(decoder) & 0x3FF);
  }
  if (decoder->unit > 1 || first < 0xC2 || first > 0xF4) return first;
  int more = 1 + (first >= 0xE0) + (first >= 0xF0);
  uint32_t character = first & (0x3FU >> more);
  for (int i = 0; i < more; i++) {
    if (decoder->next + i >= decoder->end || (decoder->next[i] & 0xC0) != 0x80) return first;
    character = character << 6 | (decoder->next[i] & 0x3FU);
  }
  static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
  bool surrogate = (character & ~0x7FFU) == 0xD800;
  if (character < least[more] || character > 0x10FFFF || surrogate) return first;
  decoder->next += more;
  return character;
}

static uint32_t plain_form(uint32_t character) {
  switch (character) {
    case 0x2212: /* minus sign */
    case 0x2013: /* en dash, which word processors put for it */ return '-';
    case 0xA0: /* no-break, thin and narrow spaces */
    case 0x2009:
    case 0x202F: return ' ';
    case 0x201C: /* curly quotes */
    case 0x201D: return '"';
    case '\r': return '\n';
    default: return character;
  }
}

static void append_utf8(Text *text, uint32_t character) {
  int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
  unsigned char bytes[4] = {(unsigned char)((more ? 0xFF80U >> more : 0) | character >> 6 * more)};
  for (int i = 1; i <= more; i++) bytes[i] = (unsigned char)(0x80 | (character >> 6 * (more - i) & 0x3F));
  text_append_bytes(text, bytes, (size_t)more + 1);
}

CentraStatus encoding_normalise(Text *content, const char *name) {
  Decoder decoder = detect_encoding(content);
  Text plain = {0};
  text_resize(&plain, 0);
  bool binary = false;
  for (uint32_t previous = 0; decoder.next < decoder.end && !binary;) {
    uint32_t character = read_character(&decoder);
    bool end_of_file_mark = character == 0x1A && decoder.next == decoder.end;
    bool skip = character == BYTE_ORDER_MARK || (character == '\n' && previous == '\r') || end_of_file_mark;
    binary = !skip && ((character < ' ' && !is_space((char)character)) || character > 0x10FFFF);
    if (!skip) append_utf8(&plain, plain_form(character));
    previous = character;
  }
  text_free(content);
  *content = plain;
  REQUIRE(!binary, "%s is not a text file", name);
  return text_status(content);
}

void encoding_append(Text *text, const char *string) {
  const unsigned char *bytes = (const unsigned char *)string;
  Decoder decoder = {bytes, bytes + strlen(string), 1, false};
  while (decoder.next < decoder.end) append_utf8(text, read_character(&decoder));
}

int encoding_width(const char *string, size_t bytes) {
  int width = 0;
  for (size_t i = 0; i < bytes; i++) width += ((unsigned char)string[i] & 0xC0) != 0x80;
  return width;
}

char *next_line(char **rest) {
  char *line = *rest;
  if (!*line) return NULL;
  *rest += strcspn(line, "\n");
  if (**rest) *(*rest)++ = '\0';
  return line;
}
