// The Node-API addon around a kernel. It declares the few functions that it calls, so that a build needs no headers
// of Node's. src/backends/native/addon.ts describes its exports, and is the only caller.
typedef void *Env, *Value, *Call;
typedef __SIZE_TYPE__ Size;

int napi_get_cb_info(Env, Call, Size *count, Value *arguments, Value *self, void **data);
int napi_get_value_double(Env, Value, double *);
int napi_get_typedarray_info(Env, Value, int *type, Size *length, void **data, Value *buffer, Size *offset);
int napi_create_double(Env, double, Value *);
int napi_create_function(Env, const char *name, Size length, Value (*)(Env, Call), void *data, Value *);
int napi_set_named_property(Env, Value, const char *name, Value);
int napi_call_function(Env, Value self, Value function, Size count, const Value *arguments, Value *);

#define ARGUMENTS(most) Value given[most]; Size given_count = most; napi_get_cb_info(env, call, &given_count, given, 0, 0)

static double number_in(Env env, Value value) {
  double number = 0;
  napi_get_value_double(env, value, &number);
  return number;
}

static void *array_in(Env env, Value value, Size *length) {
  void *data = 0;
  napi_get_typedarray_info(env, value, 0, length, &data, 0, 0);
  return data;
}

static Value to_value(Env env, double number) {
  Value value;
  napi_create_double(env, number, &value);
  return value;
}

typedef struct { Env env; Value idle; } Host;

/** A call into JavaScript fails once its worker is being terminated. */
static int may_go_on(void *host) {
  Value idle = ((Host *)host)->idle, ignored;
  return napi_call_function(((Host *)host)->env, idle, idle, 0, 0, &ignored) == 0;
}

static Value run(Env env, Call call) {
  ARGUMENTS(9);
  double *memory = array_in(env, given[0], 0);
  Stream stream;
  Host host = {env, given[8]};
  stream.host = &host;
  stream.may_go_on = may_go_on;
  stream.sampling.mode = number_in(env, given[5]);
  if (stream.sampling.mode >= SOBOL) {
    stream.sampling.scrambles = array_in(env, given[6], 0);
    stream.sampling.directions = array_in(env, given[7], 0);
  }
  double key_low = number_in(env, given[1]), key_high = number_in(env, given[2]);
  open_stream(&stream, key_low, key_high, number_in(env, given[3]), number_in(env, given[4]));
  stream.usual_words = memory[USUAL_WORDS];
  int status = kernel(memory, &stream);
  memory[USUAL_WORDS] = stream.usual_words;
  return to_value(env, status);
}

static Grid grid_in(Env env, const Value *given) {
  return (Grid){number_in(env, given[0]), number_in(env, given[1]), number_in(env, given[2])};
}

static Value sum_leaf_of(Env env, Call call) {
  ARGUMENTS(2);
  Size length = 0;
  const double *values = array_in(env, given[0], &length);
  sum_leaf(values, length, array_in(env, given[1], 0));
  return 0;
}

static Value sift_of(Env env, Call call) {
  ARGUMENTS(6);
  Size length = 0, room = 0;
  const double *values = array_in(env, given[0], &length);
  double *near = array_in(env, given[5], &room);
  return to_value(env, sift(values, length, grid_in(env, given + 1), array_in(env, given[4], 0), near, room));
}

static Value count_bins_of(Env env, Call call) {
  ARGUMENTS(7);
  Size length = 0;
  const double *values = array_in(env, given[0], &length), *edges = array_in(env, given[5], 0);
  count_bins(values, length, grid_in(env, given + 1), array_in(env, given[4], 0), edges, array_in(env, given[6], 0));
  return 0;
}

static Value misalignment(Env env, Call call) {
  ARGUMENTS(1);
  return to_value(env, (u64)array_in(env, given[0], 0) % 64);
}

#ifdef __linux__
int madvise(void *start, Size length, int advice);
#endif

static Value use_huge_pages(Env env, Call call) {
#ifdef __linux__
  enum { MADV_HUGEPAGE = 14, HUGE_PAGE = 1 << 21 };
  ARGUMENTS(1);
  Size length = 0;
  u64 start = (u64)array_in(env, given[0], &length), end = (start + 8 * length) / HUGE_PAGE * HUGE_PAGE;
  start = (start + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
  // It is only advice, so a refusal does no harm.
  if (start < end) madvise((void *)start, end - start, MADV_HUGEPAGE);
#endif
  return 0;
}

static void add_export(Env env, Value exports, const char *name, Value (*function)(Env, Call)) {
  Value value;
  napi_create_function(env, name, (Size)-1, function, 0, &value);
  napi_set_named_property(env, exports, name, value);
}

__attribute__((visibility("default"))) Value napi_register_module_v1(Env env, Value exports) {
  add_export(env, exports, "run", run);
  add_export(env, exports, "sumLeaf", sum_leaf_of);
  add_export(env, exports, "sift", sift_of);
  add_export(env, exports, "countBins", count_bins_of);
  add_export(env, exports, "misalignment", misalignment);
  add_export(env, exports, "useHugePages", use_huge_pages);
  return exports;
}
