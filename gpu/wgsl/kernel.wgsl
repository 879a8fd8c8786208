// Runs the emitted `simulate` once for each sample of a batch. src/compiler/device/kernel.ts has the layouts.

struct Batch { key: vec2u, count: u32, unused: u32, start: vec2u, fuel: i32 }
struct Output { status: atomic<u32>, unused: u32, words: array<u32> }

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> data: array<u32>;
@group(0) @binding(2) var<storage, read_write> output: Output;
@group(0) @binding(3) var<storage, read_write> scratch: array<u32>;

var<private> row: u32;
// Whether % or a bit operator has read digits that a number does not have.
var<private> hasLostDigits: bool;

fn fail(code: u32) { atomicMin(&output.status, (row << CODE_BITS) | code); }

// Where this sample keeps the word `slot` of its outputs or of its arrays.
fn place(slot: u32) -> u32 { return slot * batch.count + row; }

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= batch.count) { return; }
  row = id.x;
  sampleIndex = sum64(batch.start, vec2u(row, 0u));
  simulate();
  if (hasLostDigits) { fail(LOST_DIGITS); }
}
