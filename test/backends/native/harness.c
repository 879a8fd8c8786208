// Runs a kernel without Node, so that it can run under an emulator or a sanitizer. It follows the kernel's source.
// Standard input has eight numbers, the scrambles, the directions and the memory. Standard output gets the memory.
#include <stdio.h>
#include <stdlib.h>

static void *take(size_t bytes) {
  void *data = malloc(bytes ? bytes : 1);
  if (fread(data, 1, bytes, stdin) != bytes) exit(99);
  return data;
}

static int always(void *host) { return 1; }

int main(void) {
  static Stream stream;
  double *given = take(8 * sizeof(double));
  u32 *scrambles = take(given[5]), *directions = take(given[6]);
  double *memory = take(given[7]);
  stream.may_go_on = always;
  stream.sampling = (Sampling){given[4], scrambles, directions};
  open_stream(&stream, given[0], given[1], given[2], given[3]);
  double status = kernel(memory, &stream);
  fwrite(&status, sizeof status, 1, stdout);
  fwrite(memory, 1, given[7], stdout);
  return 0;
}
